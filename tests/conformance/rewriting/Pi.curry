-- The series for pi/4: it ends, and is complete, only with the tail of Cons evaluated on demand.
data Nat = Z | S Nat
data List = Nil | Cons Nat List
data Recip = Pos Nat | Neg Nat
data Series = RNil | RCons Recip Series

{-# STRATEGY S (1) #-}
{-# STRATEGY Pos (1) #-}
{-# STRATEGY Neg (1) #-}
{-# STRATEGY Cons (1 -2) #-}
{-# STRATEGY RCons (1 2) #-}
{-# STRATEGY from (1 0) #-}
{-# STRATEGY positive (1 2 0) #-}
{-# STRATEGY negative (1 2 0) #-}
{-# STRATEGY series (1 0) #-}
{-# STRATEGY plus (1 2 0) #-}
{-# STRATEGY times (1 2 0) #-}
{-# STRATEGY square (1 0) #-}
{-# STRATEGY done (1 0) #-}

from x = Cons x (from (S x))

positive Z _ = RNil
positive (S n) (Cons _ (Cons y ys)) = RCons (Pos y) (negative n ys)

negative Z _ = RNil
negative (S n) (Cons _ (Cons y ys)) = RCons (Neg y) (positive n ys)

series n = positive n (from Z)

done (RCons _ _) = True

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

square n = times n n

-- >>> series (S (S Z))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Example 3
-- RCons (Pos (S Z)) (RCons (Neg (S (S (S Z)))) RNil)

-- >>> done (series (square (square (S (S (S Z))))))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 1 (364, and one step of done)
-- @stat rewrites = 365
-- True
