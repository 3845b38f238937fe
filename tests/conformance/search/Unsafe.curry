-- Control.Search.Unsafe: strong encapsulation, in the cases that do not depend on the order of evaluation.
import Control.Search.Unsafe
import Data.List

data Colour = Red | Green | Blue
  deriving (Eq, Ord, Show)

coin :: Int
coin = 0 ? 1

next :: Colour -> Colour
next Red   = Green
next Green = Blue

-- The variable is made inside the search.
before :: Colour -> Colour
before c | next x =:= c = x
  where x free

from :: Int -> Int
from n = n ? from (n + 1)

both :: Int -> [Int]
both x = allValues (x ? x + 10)

-- >>> (allValues (3 ? 1 ? 3), allValues (failed :: Int), allValues "one", sort (allValues (coin, coin)))
-- ([3,1,3],[],["one"],[(0,0),(0,1),(1,0),(1,1)])

-- >>> (oneValue (failed ? 'a'), oneValue (next Blue), someValue (from 5), map isFail [next Red, next Blue, next Blue ? Red], isFail [next Blue])
-- (Just 'a',Nothing,5,[False,True,False],True)

-- >>> someValue (next Blue)
-- !! no value

-- >>> (map (allValues . before) [Red, Blue], sort (allValues (aValue :: Maybe Colour)))
-- ([[],[Green]],[Nothing,Just Red,Just Green,Just Blue])

-- Unlike a set function, allValues captures the choices and failures of an argument too.

-- >>> (sort (both coin), both failed)
-- ([0,1,10,11],[])

-- >>> allValues (allValues coin ? allValues (failed :: Int) ? [length (allValues (coin + coin))])
-- [[0,1],[],[4]]

-- ??? anyOf (allValues coin) + anyOf (allValues (10 ? 20))
-- 10
-- 20
-- 11
-- 21

-- A choice that is made before the search starts stays made.

-- ??? let x = coin in x `seq` (x, allValues (x ? x + 10))
-- (0,[0,10])
-- (1,[1,11])

-- >>> let c free in c =:= Red &> allValues (c ? next c)
-- [Red,Green]

-- >>> (rewriteAll (1 ? 2), rewriteSome (next Red), rewriteSome (next Blue))
-- ([1,2],Just Green,Nothing)

-- Rewriting leaves out what would bind a variable from outside.

-- >>> let c free in (rewriteAll (next c ? Red), rewriteSome (next c))
-- ([Red],Nothing)

-- The choices and bindings of a search stay inside it, those of its last alternative too.
-- ??? let x = coin in (allValues x, x)
-- ([0,1],0)
-- ([0,1],1)

-- ??? let c free in (allValues (c =:= Red), next c)
-- @source the language: allValues binds no variable outside; PAKCS suspends
-- ([True],Green)
-- ([True],Blue)
