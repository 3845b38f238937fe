-- The second rule of nth is the more specific one, so it has priority.
data Nat = Z | S Nat
data Stream = Cons Nat Stream
data Letter = B | C

{-# STRATEGY Cons (1) #-}
{-# STRATEGY f (0) #-}

inf x = Cons x (inf (S x))

nth _ (Cons y _) = y
nth (S x) (Cons _ ys) = nth x ys

a = B

f B = C

-- >>> nth (S Z) (inf Z)
-- @command rewrite
-- @flags --strategy lazy
-- @source Fokkink et al., section 4.8
-- @stat rewrites = 4
-- S Z

-- >>> inf Z
-- @command rewrite
-- @flags --strategy lazy
-- @source Fokkink et al., section 1: a lazy normal form
-- @stat rewrites = 1
-- Cons Z (inf (S Z))

-- >>> f a
-- @command rewrite
-- @flags --strategy lazy
-- @source Fokkink et al., Example 3.2.4
-- @stat rewrites = 2
-- C

-- >>> nth Z (inf Z)
-- @command rewrite
-- @flags --strategy innermost --max-steps 1000
-- @source Fokkink et al., section 1
-- !! error steps
