; halves (Theorem 1), twin twin-1
; sha256 58e24bbf7b7287d285be6a03766bca1156f5c3beeefbbc749432955b665158ad
(set-logic ALL)
(declare-fun $a () Int)
(declare-fun $b () Int)
(assert (= $a $b))
(assert (>= $a 0))
; The conclusion, negated.
(assert (not (> (+ $a $b) $a)))
(check-sat)
