-- A constructor that clashes with every rule stops all demand.
data Nat = Z | S Nat
data List = Nil | Cons Nat List

{-# STRATEGY S (1) #-}
{-# STRATEGY Cons (1) #-}
{-# STRATEGY from (1 0) #-}
{-# STRATEGY len (1 0) #-}
{-# STRATEGY len' (-1 0) #-}
{-# STRATEGY lt (-1 -2 0) #-}

from x = Cons x (from (S x))

len Nil = Z
len (Cons _ xs) = S (len' xs)

len' xs = len xs

lt Z (S _) = True
lt (S x) (S y) = lt x y

-- >>> lt (len (from Z)) Z
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Examples 8 and 11
-- @stat rewrites = 0
-- lt (len (from Z)) Z
