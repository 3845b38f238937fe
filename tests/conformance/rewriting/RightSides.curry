-- Analysing the right-hand sides at compile time saves a rewrite.
data T = A | B T T

f _ A _ = A
f _ _ A = A
f x (B _ y) (B _ _) = h (B y A) (g x A)

g x A = x

h (B _ A) A = A
h x A = g A x

-- >>> f A (B A A) (B A A)
-- @command rewrite
-- @flags --strategy adaptive
-- @source Nedjah et al., section 5
-- @stat rewrites = 3
-- A

-- >>> f A (B A A) (B A A)
-- @command rewrite
-- @flags --strategy adaptive --analyse
-- @source Nedjah et al., section 5
-- @stat rewrites = 2
-- A
