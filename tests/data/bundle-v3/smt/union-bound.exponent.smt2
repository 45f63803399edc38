; union-bound (Lemma A.2), goal exponent
(set-logic QF_NRA)
(declare-fun k () Real)
(declare-fun p () Real)
(declare-fun n_d () Real)
(declare-fun n_c () Real)
(assert (and (>= p 0) (>= n_c 1) (<= 1 k n_d)))
(assert (<= (* p n_d n_c) 1))
; The conclusion, negated.
(assert (not (<= (* k p n_c) 1)))
(check-sat)
