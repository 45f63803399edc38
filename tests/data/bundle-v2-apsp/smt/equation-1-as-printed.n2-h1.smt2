; equation-1-as-printed (Equation 1), goal n2-h1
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
(declare-fun estimate () Real)
(assert (and (=> true (<= estimate d_1_2)) (=> (and marked_1 marked_1) (<= estimate (+ (ite marked_1 0 0) 0 (ite marked_2 0 d_1_2)))) (=> (and marked_1 marked_2) (<= estimate (+ (ite marked_1 0 0) d_1_2 (ite marked_2 0 0)))) (=> (and marked_2 marked_1) (<= estimate (+ (ite marked_1 0 d_1_2) d_1_2 (ite marked_2 0 d_1_2)))) (=> (and marked_2 marked_2) (<= estimate (+ (ite marked_1 0 d_1_2) 0 (ite marked_2 0 0)))) (or (and true (>= estimate d_1_2)) (and (and marked_1 marked_1) (>= estimate (+ (ite marked_1 0 0) 0 (ite marked_2 0 d_1_2)))) (and (and marked_1 marked_2) (>= estimate (+ (ite marked_1 0 0) d_1_2 (ite marked_2 0 0)))) (and (and marked_2 marked_1) (>= estimate (+ (ite marked_1 0 d_1_2) d_1_2 (ite marked_2 0 d_1_2)))) (and (and marked_2 marked_2) (>= estimate (+ (ite marked_1 0 d_1_2) 0 (ite marked_2 0 0)))))))
; The conclusion, negated.
(assert (not (and (<= d_1_2 estimate) (<= (* 10 estimate) (* 10 d_1_2)))))
(check-sat)
