-- A `where` in the column of its block, and the next `where` just a little to the right of it.

total :: Int
total = outer
  where outer = middle + 1
        where middle = inner + 10
            where inner = 100

-- >>> total
-- @source in curry-frontend's lexSemiOrWhere such a `where` takes up no columns, so its block starts five columns further left
-- 111

shifted :: Int
shifted = outer
  where outer = first + second
        where first = 1
         second = 2

-- >>> shifted
-- @source likewise
-- 3

aligned :: Int
aligned = outer
  where outer = first + second
        where first = 1
              second = 2

-- >>> aligned
-- @source the layout of Haskell holds too
-- 3

guarded :: Int
guarded = outer
  where outer = sign 2
        where sign n
              | n > 0 = 1
              | otherwise = 0

-- >>> guarded
-- @source as for `total`
-- 1
