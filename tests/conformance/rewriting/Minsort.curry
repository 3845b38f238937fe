data Nat = Z | S Nat
data List = Nil | Cons Nat List

{-# STRATEGY S (1) #-}
{-# STRATEGY app (1 0) #-}
{-# STRATEGY ifList (1 0) #-}
{-# STRATEGY both (1 0) #-}
{-# STRATEGY normalList (1 0) #-}
{-# STRATEGY normalNat (1 0) #-}
{-# STRATEGY from (0) #-}
{-# STRATEGY Cons (1 -2) #-}
{-# STRATEGY le (1 2 0) #-}
{-# STRATEGY remove (2 0) #-}
{-# STRATEGY least (1 0) #-}
{-# STRATEGY same (1 2 0) #-}
{-# STRATEGY ifNat (1 0) #-}
{-# STRATEGY minsort (1 2 0) #-}
{-# STRATEGY first (1 2 0) #-}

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

ifNat True x _ = x
ifNat False _ y = y

same Z Z = True
same (S _) Z = False
same Z (S _) = False
same (S m) (S n) = same m n

remove _ Nil = Nil
remove x (Cons y ys) = ifList (same x y) (remove x ys) (Cons y (remove x ys))

least (Cons x Nil) = x
least (Cons x (Cons y ys)) = ifNat (le y x) (least (Cons y ys)) (least (Cons x ys))

minsort Nil Nil = Nil
minsort (Cons x xs) ys =
  ifList (same x (least (Cons x xs)))
         (Cons x (minsort (app (remove x xs) ys) Nil))
         (minsort xs (Cons x ys))

-- >>> normalList (minsort (first (S (S (S (S (S (S (S (S (S (S Z)))))))))) (from Z)) Nil)
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 3
-- @stat rewrites = 1649
-- True
