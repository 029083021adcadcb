; The sums of fours and sixes.
; Safety: SAFE
(set-logic HORN)
(declare-fun sum (Int) Bool)
(assert (forall ((x Int)) (=> (or (= x 4) (= x 6)) (sum x))))
(assert (forall ((x Int) (y Int)) (=> (and (sum x) (sum y)) (sum (+ x y)))))
(assert (forall ((x Int)) (=> (and (sum x) (or (= x 9) (= x 1001))) false)))
(check-sat)
