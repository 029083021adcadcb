; The sums of fours and sixes.
; Safety: UNSAFE
(set-logic HORN)
(declare-fun sum (Int) Bool)
(assert (forall ((x Int)) (=> (or (= x 4) (= x 6)) (sum x))))
(assert (forall ((x Int) (y Int)) (=> (and (sum x) (sum y)) (sum (+ x y)))))
(assert (forall ((x Int)) (=> (and (sum x) (or (= x 14) (= x 1001))) false)))
(check-sat)
