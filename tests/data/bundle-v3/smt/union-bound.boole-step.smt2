; union-bound (Lemma A.2), goal boole-step
(set-logic QF_LRA)
(declare-fun old () Real)
(declare-fun both () Real)
(declare-fun new () Real)
(declare-fun sum () Real)
(declare-fun p () Real)
(assert (and (>= old 0) (>= both 0) (>= new 0)))
(assert (<= (+ old both) sum))
(assert (<= (+ both new) p))
; The conclusion, negated.
(assert (not (<= (+ old both new) (+ sum p))))
(check-sat)
