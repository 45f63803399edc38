; halves (Theorem 1), goal goal-1
; sha256 a77ac3e6a4ee0ad073967076e81baafd1fab467ad6fab96a08cbc9ef5578075a
(set-logic ALL)
(declare-fun $a () Int)
(declare-fun $b () Int)
(assert (= $a $b))
(assert (>= $a 0))
; The conclusion, negated.
(assert (not (>= (+ $a $b) $a)))
(check-sat)
