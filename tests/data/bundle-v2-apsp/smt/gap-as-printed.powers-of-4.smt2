; gap-as-printed (Theorem 2.5), goal powers-of-4
(set-logic QF_LIA)
(declare-fun n () Int)
(declare-fun L () Int)
(declare-fun x () Int)
(declare-fun alpha () Int)
(assert (= (* 2 x) (+ n (* 2 L))))
; The conclusion, negated.
(assert (not (not (or (and (= n 16) (<= (* 4 L) 4) (< 4 (* 4 (+ L 1))) (= alpha 8) (<= (+ x 1) (* 8 (+ L 1)))) (and (= n 64) (<= (* 6 L) 8) (< 8 (* 6 (+ L 1))) (= alpha 24) (<= (+ x 1) (* 24 (+ L 1)))) (and (= n 256) (<= (* 8 L) 16) (< 16 (* 8 (+ L 1))) (= alpha 64) (<= (+ x 1) (* 64 (+ L 1)))) (and (= n 1024) (<= (* 10 L) 32) (< 32 (* 10 (+ L 1))) (= alpha 160) (<= (+ x 1) (* 160 (+ L 1))))))))
(check-sat)
