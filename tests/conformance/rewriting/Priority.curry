-- Overlapping rules in textual order, under three strategies.
data T = A | B T T

f _ A y = y
f _ _ A = A

c = c

k _ A _ = A

g _ _ = A

-- >>> f c (f A A A) A
-- @command rewrite
-- @flags --strategy outermost
-- @source Nedjah et al., section 4
-- @stat rewrites = 1
-- A

-- >>> f c (f A A A) A
-- @command rewrite
-- @flags --strategy adaptive
-- @source Nedjah et al., section 4
-- @stat rewrites = 2
-- A

-- >>> f c (f A A A) A
-- @command rewrite
-- @flags --strategy innermost --max-steps 1000
-- @source Nedjah et al., section 4
-- !! error steps

-- >>> k c (g A A) c
-- @command rewrite
-- @flags --strategy adaptive
-- @source Nedjah et al., section 4
-- @stat rewrites = 2
-- A

-- >>> k c (g A A) c
-- @command rewrite
-- @flags --strategy outermost --max-steps 1000
-- @source Nedjah et al., section 4
-- !! error steps
