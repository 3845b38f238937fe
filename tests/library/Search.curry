-- Properties of encapsulated search.
import AllSolutions (getAllSolutions)
import Control.Search.SearchTree
import Control.Search.SetFunctions
import Control.Search.Unsafe (allValues)
import Data.List
import Findall (findall)
import Test.Prop

data Shape = Tip Bool | Dead | Branch Shape Shape
  deriving Show

choices :: Shape -> Bool
choices (Tip b)             = b
choices (Branch left right) = choices left ? choices right

strategiesFindTheSameValues :: Shape -> Prop
strategiesFindTheSameValues shape =
  [sort (allValuesWith strategy tree) | strategy <- strategies]
    -=- replicate 4 (sortValues (set1 choices shape))
 where
  tree       = someSearchTree (choices shape)
  strategies = [dfsStrategy, bfsStrategy, diagStrategy, idsStrategyWith 0 (+ 1)]

choosingSplitsASet :: [Ordering] -> Prop
choosingSplitsASet xs = not (null xs) ==>
  let (x, rest) = choose (set1 anyOf xs) in sort (x : sortValues rest) <~> sort xs

flipOrNot :: Bool -> Bool
flipOrNot = not ? id

choicesOfAConstantFunctionAreInside :: Prop
choicesOfAConstantFunctionAreInside =
  sortValues (set1 flipOrNot True) -=- [False, True]

generatedIntegersDiffer :: Prop
generatedIntegersDiffer = length (nub found) -=- 30
 where found = take 30 (allValuesBFS (someSearchTree (aValue :: Int)))

generatedFloatsDiffer :: Prop
generatedFloatsDiffer = length (nub found) -=- 30
 where found = take 30 (allValuesBFS (someSearchTree (aValue :: Float)))

listsRunBackwards :: Prop
listsRunBackwards =
  allValues (let xs, ys free in xs ++ ys =:= "ab" &> (xs, ys))
    -=- zip (inits "ab") (tails "ab")

olderNamesFindSolutions :: PropIO
olderNamesFindSolutions = getAllSolutions isMiddle `returns` (EQ : drop 1 (findall isMiddle))
 where isMiddle x = x > LT && x < GT
