; sums (Lemma 7), goal goal-n3-1
; sha256 2cc833fcf501ae2d6868c42b4deb340297b4911d72823cfa2f72ecca59be4fee
(set-logic ALL)
(declare-fun $x0 () Int)
(declare-fun $x1 () Int)
(declare-fun $x2 () Int)
(assert (= $x0 1))
(assert (= $x1 1))
(assert (= $x2 1))
; The conclusion, negated.
(assert (not (>= (+ (+ (+ 0 $x0) $x1) $x2) 3)))
(check-sat)
