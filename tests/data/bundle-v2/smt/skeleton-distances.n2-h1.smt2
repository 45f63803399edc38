; skeleton-distances (Lemma 4.3), goal n2-h1
(set-logic QF_LRA)
; w_u_v: an edge's weight. d_u_v: the distance. dH_u_v: within H hops.
(declare-fun w_1_2 () Real)
(assert (> w_1_2 0))
(declare-fun d_1_2 () Real)
(assert (> d_1_2 0))
(assert (and (=> true (<= d_1_2 w_1_2)) (and true (>= d_1_2 w_1_2))))
(declare-fun marked_1 () Bool)
(declare-fun marked_2 () Bool)
; For each pair, a shortest path ends or meets a mark within h hops.
(assert (<= d_1_2 d_1_2))
(assert (<= d_1_2 d_1_2))
; S_u_v: the distance over skeleton edges, whose weights are d_h.
(declare-fun S_1_2 () Real)
(assert (> S_1_2 0))
(assert (and (=> true (<= S_1_2 d_1_2)) (and true (>= S_1_2 d_1_2))))
(assert marked_1)
(assert marked_2)
; Of all marked pairs that fail, 1 and 2 have the least min(S, d).
(declare-fun least () Real)
(assert (and (=> true (<= least S_1_2)) (=> true (<= least d_1_2)) (or (and true (>= least S_1_2)) (and true (>= least d_1_2)))))
(assert (=> (and marked_1 marked_2 (or (< S_1_2 least) (< d_1_2 least))) (= S_1_2 d_1_2)))
; The conclusion, negated.
(assert (not (= S_1_2 d_1_2)))
(check-sat)
