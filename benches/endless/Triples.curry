-- Three unbounded generators, one inside the other.
from :: Int -> Int
from n = n ? from (n + 1)

main :: Bool
main = let a = from 11; b = from 11; c = from 11 in solve (a * a + b * b == c * c && odd c)

-- >>> main
-- @flags -n 1 --max-memory 400M
-- @source 15, 20, 25; breadth first makes 4,648 choices at -O1; at -O2 the innermost generator is a loop
-- True
