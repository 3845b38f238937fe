-- The elements of a vector are lazy and shared, and may choose, fail and be free.
import Control.Search.SetFunctions
import Control.Search.Unsafe (allValues)
import qualified Data.Vector as V

fibonacci :: Int -> Int
fibonacci n = table V.! n
 where table = V.generate (n + 1) (\i -> if i < 2 then i else table V.! (i - 1) + table V.! (i - 2))

coins :: V.Vector Int
coins = V.fromList [0 ? 1, 2]

-- >>> fibonacci 90
-- 2880067194370816120

-- >>> V.fromList [failed, 1, error "no"] V.! 1 :: Int
-- 1

-- >>> let v = coins in (v V.! 0, v V.! 0)
-- (0,0)
-- (1,1)

-- >>> V.length (V.fromList ('a' : ([] ? "bc")))
-- 1
-- 3

-- >>> map V.toList (allValues coins)
-- [[0,2],[1,2]]

-- >>> sortValues (set1 (V.! 0) coins)
-- [0]
-- [1]

-- >>> let x free in (V.fromList [x, False] V.! 0 =:= True) &> x
-- True

-- >>> let i free in (V.fromList "abc" V.! i =:= 'c' & i =:= 2) &> i
-- 2

-- >>> V.toList (fmap (* 1.5) (V.fromList [1, 2, 3 :: Float]))
-- [1.5,3.0,4.5]

-- >>> V.toList (V.fromList [(+ 1), negate] V.// [(0, (* 2))]) <*> [3 :: Int]
-- [6,-3]

-- >>> V.fromList "" V.!? 0
-- Nothing
