data Nat = Z | S Nat

{-# STRATEGY S (1) #-}
{-# STRATEGY minus (1 -2 0) #-}
{-# STRATEGY modulo (1 -2 0) #-}
{-# STRATEGY le (1 -2 0) #-}
{-# STRATEGY ifNat (1 0) #-}
{-# STRATEGY plus (1 2 0) #-}
{-# STRATEGY times (1 2 0) #-}
{-# STRATEGY fact (1 0) #-}

le Z _ = True
le (S _) Z = False
le (S m) (S n) = le m n

minus Z _ = Z
minus (S m) Z = S m
minus (S m) (S n) = minus m n

plus Z n = n
plus (S m) n = S (plus m n)

times Z _ = Z
times (S m) n = plus n (times m n)

ifNat True x _ = x
ifNat False _ y = y

modulo Z _ = Z
modulo (S _) Z = Z
modulo (S n) (S m) = ifNat (le m n) (modulo (minus n m) (S m)) (S n)

fact Z = S Z
fact (S n) = times (S n) (fact n)

-- >>> modulo (fact (fact (S (S (S Z))))) (S (S Z))
-- @command rewrite
-- @flags --strategy on-demand
-- @source Alpuente et al., Table 3
-- @stat rewrites = 3117
-- Z
