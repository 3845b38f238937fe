data Nat = Z | S Nat
data List = Nil | Cons Nat List

{-# STRATEGY S (1) #-}
{-# STRATEGY app (1 0) #-}
{-# STRATEGY ifList (1 0) #-}
{-# STRATEGY both (1 0) #-}
{-# STRATEGY normalList (1 0) #-}
{-# STRATEGY normalNat (1 0) #-}
{-# STRATEGY from (0) #-}
{-# STRATEGY Cons (1) #-}
{-# STRATEGY le (1 -2 0) #-}
{-# STRATEGY low (2 0) #-}
{-# STRATEGY high (2 0) #-}
{-# STRATEGY quicksort (1 0) #-}
{-# STRATEGY first (1 -2 0) #-}

le Z _ = True
le (S _) Z = False
le (S m) (S n) = le m n

from x = Cons x (from (S x))

first Z _ = Nil
first (S n) (Cons y ys) = Cons y (first n ys)

app Nil ys = ys
app (Cons x xs) ys = Cons x (app xs ys)

ifList True xs _ = xs
ifList False _ ys = ys

both True b = b
both False _ = False

normalNat Z = True
normalNat (S n) = normalNat n

normalList Nil = True
normalList (Cons x xs) = both (normalNat x) (normalList xs)

low _ Nil = Nil
low x (Cons y ys) = ifList (le y x) (Cons y (low x ys)) (low x ys)

high _ Nil = Nil
high x (Cons y ys) = ifList (le y x) (high x ys) (Cons y (high x ys))

quicksort Nil = Nil
quicksort (Cons x xs) = app (quicksort (low x xs)) (Cons x (quicksort (high x xs)))

-- >>> normalList (quicksort (first (S (S (S (S (S (S (S (S (S (S Z)))))))))) (from Z)))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 3
-- @stat rewrites = 1373
-- True
