-- A goal that ends in a `case`, and then declares its variables.

-- ??? fcase b of True -> 1; False -> 0 where b free
-- @source a goal may end in `where x, y free`, and PAKCS cuts that clause off before parsing
-- {b=True} 1
-- {b=False} 0

-- >>> case n =:= 5 of True -> n + 1 where n free
-- @source a goal may end in `where x, y free`, and PAKCS cuts that clause off before parsing
-- {n=5} 6

-- >>> (case n =:= 5 of True -> n + 1) where n free
-- @source a goal may end in `where x, y free`, and PAKCS cuts that clause off before parsing
-- {n=5} 6

-- >>> case 1 of m -> n =:= m &> k where k = n + 1 where n free
-- @source likewise
-- {n=1} 2

-- >>> case 1 of m -> k where k = m + 1
-- @source any other `where` belongs to the last alternative
-- 2

-- >>> f 3 where f m = n =:= m &> n where n free
-- @source after the goal's own `where`, a second one belongs to its rule
-- 3
