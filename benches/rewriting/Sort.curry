-- Insertion sort with a conditional, on 600 numbers in falling order.
data Nat = Z | S Nat
data List = Nil | Cons Nat List

{-# STRATEGY choose (1 0) #-}
{-# STRATEGY both (1 0) #-}

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

atMost Z _ = True
atMost (S _) Z = False
atMost (S m) (S n) = atMost m n

choose True xs _ = xs
choose False _ ys = ys

both True b = b
both False _ = False

insert x Nil = Cons x Nil
insert x (Cons y ys) = choose (atMost x y) (Cons x (Cons y ys)) (Cons y (insert x ys))

sort Nil = Nil
sort (Cons x xs) = insert x (sort xs)

downFrom Z = Nil
downFrom (S n) = Cons n (downFrom n)

isSorted Nil = True
isSorted (Cons _ Nil) = True
isSorted (Cons x (Cons y ys)) = both (atMost x y) (isSorted (Cons y ys))

scale n = times (times n n) (times (S n) (S (S (S (S Z)))))

main = isSorted (sort (downFrom (scale (S (S (S (S (S Z))))))))
