-- What bubbling promises (Antoy et al., sections 2 and 5): call-time choice, no lost value, no wasted copy.

twice :: Bool -> (Bool, Bool)
twice x = (not x, not x)

-- >>> twice (True ? False)
-- (False,False)
-- (True,True)

-- >>> [(0 ? 1) + 0]
-- [0]
-- [1]

loop :: Int
loop = loop

grow :: Int -> Int
grow n = 1 + grow (n + 1)

nonzero :: Int -> Int
nonzero x | x /= 0 = x

-- 1 + (2 + (... + (n `div` x)))
context :: Int -> Int -> Int
context n x = go 1
  where go i | i == n    = n `div` nonzero x
             | otherwise = i + go (i + 1)

-- >>> context 100 (0 ? 1)
-- 5050

-- >>> loop ? 0
-- @flags -n 1
-- @source Antoy et al., Example 5.2: the search is complete
-- 0

-- >>> context 100 (loop ? 1)
-- @flags -n 1
-- @source Antoy et al., section 2: the search is complete
-- 5050

-- >>> context 100 (grow 0 ? 1)
-- @flags -n 1 -j 1
-- @source one worker is complete too
-- 5050

leftRecursive :: Int
leftRecursive = (leftRecursive + 1) ? 0

-- >>> let n = leftRecursive in n == 12 &> n
-- @flags -n 1
-- @source the search is complete
-- 12

-- >>> leftRecursive
-- @flags -n 4 --search bfs
-- @source shallow values come first
-- 0
-- 1
-- 2
-- 3

-- k zeros, then a one.
mostlyZero :: Int -> Int
mostlyZero k = if k == 0 then 1 else 0 ? mostlyZero (k - 1)

-- >>> context 100000 (mostlyZero 100000)
-- @flags -j 1
-- @stat clones <= 1000000
-- @source Antoy et al., section 2: an alternative that fails does not copy its context
-- 5000050000

count :: Int -> Int
count n = if n == 0 then 0 else 1 + count (n - 1)

-- The second component is first needed after the choice, and does not depend on it.
shared :: Int -> (Int, Int)
shared n = (anyOf [1 .. 100], count n)

-- >>> let (i, c) = shared 100000 in i > 0 && c > 0 && i == 100 &> c
-- @flags -j 1
-- @stat steps <= 2000000
-- @source a node that does not depend on a choice is evaluated once, not once in each alternative
-- 100000
