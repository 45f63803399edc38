; phase-count (Lemma 5.4, Theorem 2.6), twin enough-twin
(set-logic QF_NRA)
(declare-fun spd () Real)
(declare-fun root () Real)
(declare-fun i () Real)
(declare-fun t () Real)
(assert (>= root 1))
(assert (= (* root root) spd))
(assert (> i (- (* 2 root) 1)))
(assert (= (* 2 t) (* i (+ i 1))))
; The conclusion, negated.
(assert (not (>= t (* 3 spd))))
(check-sat)
