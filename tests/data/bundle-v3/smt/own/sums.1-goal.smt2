; sums (Lemma 7), goal goal-n2-1
; sha256 f274d90bb87dff03e6c41a544f417f148815d03350a19f891c12ddd28da4dc50
(set-logic ALL)
(declare-fun $x0 () Int)
(declare-fun $x1 () Int)
(assert (= $x0 1))
(assert (= $x1 1))
; The conclusion, negated.
(assert (not (>= (+ (+ 0 $x0) $x1) 2)))
(check-sat)
