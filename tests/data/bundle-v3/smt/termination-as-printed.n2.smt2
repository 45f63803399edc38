; termination-as-printed (Lemma 5.3), goal n2
(set-logic QF_LRA)
; w_u_v: an edge's weight. d_u_v: the distance. dH_u_v: within H hops.
(declare-fun w_1_2 () Real)
(assert (> w_1_2 0))
(declare-fun d_1_2 () Real)
(assert (> d_1_2 0))
(assert (and (=> true (<= d_1_2 w_1_2)) (and true (>= d_1_2 w_1_2))))
; The conclusion, negated.
(assert (not (not (= w_1_2 d_1_2))))
(check-sat)
