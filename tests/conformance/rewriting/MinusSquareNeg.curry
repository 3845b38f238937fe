data Nat = Z | S Nat

{-# STRATEGY S (1) #-}
{-# STRATEGY plus (1 0) #-}
{-# STRATEGY times (1 0) #-}
{-# STRATEGY square (0) #-}
{-# STRATEGY minus (1 -2 0) #-}
{-# STRATEGY nonzero (1 0) #-}

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

square n = times n n

minus Z _ = Z
minus (S m) Z = S m
minus (S m) (S n) = minus m n

nonzero (S _) = True

-- >>> minus Z (square (square (S (S (S (S (S Z)))))))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 2
-- @stat rewrites = 1
-- Z

-- >>> nonzero (minus (square (square (S (S (S (S (S Z))))))) (square (square (S (S (S Z))))))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 2 (1992, and one step of nonzero)
-- @stat rewrites = 1993
-- True
