-- The last two rules of average overlap; the first in the text is applied.
data Nat = Z | S Nat

{-# STRATEGY S (1) #-}
{-# STRATEGY average (-1 -2 0) #-}
{-# STRATEGY plus (1 0) #-}
{-# STRATEGY times (1 0) #-}
{-# STRATEGY square (1 0) #-}
{-# STRATEGY nonzero (1 0) #-}

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

square n = times n n

average Z Z = Z
average Z (S Z) = Z
average Z (S (S Z)) = S Z
average (S m) n = average m (S n)
average m (S (S (S n))) = S (average (S m) n)

nonzero (S _) = True

-- >>> nonzero (average (square (square (S (S (S (S Z)))))) (square (square (S (S (S (S Z)))))))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 3 (1399, and one step of nonzero)
-- @stat rewrites = 1400
-- True
