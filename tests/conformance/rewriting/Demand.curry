-- A demand belongs to the symbol whose annotation made it.
data Nat = Z | S Nat
data List = Nil | Cons Nat List

{-# STRATEGY S (1) #-}
{-# STRATEGY Cons (1) #-}
{-# STRATEGY from (1 0) #-}
{-# STRATEGY second (1 0) #-}
{-# STRATEGY len (0) #-}
{-# STRATEGY len' (-1 0) #-}

from x = Cons x (from (S x))

len Nil = Z
len (Cons _ xs) = S (len' xs)

len' xs = len xs

second (Cons _ (Cons y _)) = y

-- >>> second (from Z)
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Example 4
-- @stat rewrites = 1
-- second (Cons Z (from (S Z)))

-- >>> len' (from Z)
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Example 14
-- @stat rewrites = 1
-- len (from Z)

-- >>> len' (from Z)
-- @command rewrite
-- @flags --strategy lazy --max-steps 1000
-- @source Alpuente et al., Example 19: lazy rewriting does not end here
-- !! error steps
