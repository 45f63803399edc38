; sums (Lemma 7), twin twin-n3-1
; sha256 a9ac930178811ef9bce77f7a67b61e3cd31b64e99af3d0338af1fca5e52225ec
(set-logic ALL)
(declare-fun $x0 () Int)
(declare-fun $x1 () Int)
(declare-fun $x2 () Int)
(assert (= $x0 1))
(assert (= $x1 1))
(assert (= $x2 1))
; The conclusion, negated.
(assert (not (> (+ (+ (+ 0 $x0) $x1) $x2) 3)))
(check-sat)
