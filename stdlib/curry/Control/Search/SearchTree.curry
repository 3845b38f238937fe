--- The choices of an expression as a lazy tree, and strategies to search it.
module Control.Search.SearchTree
  ( SearchTree (..), someSearchTree, getSearchTree
  , isDefined, showSearchTree, searchTreeSize, limitSearchTree
  , Strategy, dfsStrategy, bfsStrategy, idsStrategy, idsStrategyWith
  , diagStrategy
  , allValuesWith, allValuesDFS, allValuesBFS, allValuesIDS, allValuesIDSwith
  , allValuesDiag, getAllValuesWith, printAllValuesWith, printValuesWith
  , someValue, someValueWith
  , ValueSequence, emptyVS, addVS, failVS, (|++|), vsToList
  ) where

import Control.Search.Unsafe (isFail)
import Data.List (diagonal)
import System.IO (hFlush, stdout)

--- A value, a failure, or a choice. The number of a failure is 0, or -1 where
--- `limitSearchTree` has cut.
data SearchTree a = Value a | Fail Int | Or (SearchTree a) (SearchTree a)

--- An order in which to visit the values of a tree.
type Strategy a = SearchTree a -> ValueSequence a

--- The values that a strategy finds.
newtype ValueSequence a = ValueSequence [a]

--- The tree of an expression. It captures every choice that has not been made
--- yet, so it may depend on the order of evaluation.
someSearchTree :: a -> SearchTree a
someSearchTree expression = convert (primEncapsulateTree expression)
 where
  convert (Found x)         = Value x
  convert Failure           = Fail 0
  convert (Fork left right) = Or (convert left) (convert right)

--- The tree of an expression, as the result of an action.
getSearchTree :: a -> IO (SearchTree a)
getSearchTree expression = return (someSearchTree expression)

--- Whether an expression has a value.
isDefined :: a -> Bool
isDefined expression = not (isFail expression)

--- Draws a tree, with `?` for a choice and `!` for a failure.
showSearchTree :: Show a => SearchTree a -> String
showSearchTree tree = draw "" "" tree ""

-- With what stands before the first line, and before the others.
draw :: Show a => String -> String -> SearchTree a -> ShowS
draw first margin tree = showString first . case tree of
  Value x       -> showString (show x) . showChar '\n'
  Fail _        -> showString "!\n"
  Or left right ->
    showString "?\n"
      . draw (margin ++ "├─ ") (margin ++ "│  ") left
      . draw (margin ++ "└─ ") (margin ++ "   ") right

--- The numbers of values, failures and choices in a tree.
searchTreeSize :: SearchTree a -> (Int, Int, Int)
searchTreeSize tree = count 0 0 [tree]
 where
  count :: Int -> Int -> [SearchTree b] -> (Int, Int, Int)
  count values failures pending = case pending of
    []                   -> (values, failures, values + failures - 1)
    Value _ : rest       -> (count $! values + 1) failures rest
    Fail _ : rest        -> (count values $! failures + 1) rest
    Or left right : rest -> count values failures (left : right : rest)

--- Cuts off the choices that have more than so many choices above them.
limitSearchTree :: Int -> SearchTree a -> SearchTree a
limitSearchTree depth tree = case tree of
  Or left right
    | depth < 0 -> Fail (-1)
    | otherwise ->
        Or (limitSearchTree (depth - 1) left)
          (limitSearchTree (depth - 1) right)
  _ -> tree

--- Depth first, from left to right. It never gets past an endless branch.
dfsStrategy :: Strategy a
dfsStrategy tree = ValueSequence (visit tree [])
 where
  visit (Value x)       later = x : later
  visit (Fail _)        later = later
  visit (Or left right) later = visit left (visit right later)

--- Level by level. It finds every value, but keeps a whole level in memory.
bfsStrategy :: Strategy a
bfsStrategy tree = ValueSequence (visit [tree] [])
 where
  visit [] below = if null below then [] else visit (reverse below) []
  visit (node : rest) below = case node of
    Value x       -> x : visit rest below
    Fail _        -> visit rest below
    Or left right -> visit rest (right : left : below)

--- Iterative deepening, from a depth of 100 that is doubled in each round.
idsStrategy :: Strategy a
idsStrategy tree = idsStrategyWith 100 (* 2) tree

--- Iterative deepening: depth first down to a limit, which a function raises
--- after each round. Each value is found once.
idsStrategyWith :: Int -> (Int -> Int) -> Strategy a
idsStrategyWith start deepen tree = ValueSequence (pass (-1) start)
 where
  pass covered limit = visit False [(0, tree)]
   where
    visit wasCut [] = if wasCut then pass limit (deepen limit) else []
    visit wasCut ((depth, node) : rest) = case node of
      Value x | depth > covered -> x : visit wasCut rest
      Or left right
        | depth >= limit -> visit True rest
        | otherwise      ->
            visit wasCut ((depth + 1, left) : (depth + 1, right) : rest)
      _ -> visit wasCut rest

--- Goes through the levels diagonally, which reaches deep values early.
diagStrategy :: Strategy a
diagStrategy tree = ValueSequence [x | Value x <- diagonal levels]
 where
  levels      = takeWhile (not . null) (iterate below [tree])
  below level = [child | Or left right <- level, child <- [left, right]]

--- The values of a tree, in the order of a strategy.
allValuesWith :: Strategy a -> SearchTree a -> [a]
allValuesWith strategy tree = vsToList (strategy tree)

--- The values of a tree by `dfsStrategy`.
allValuesDFS :: SearchTree a -> [a]
allValuesDFS tree = allValuesWith dfsStrategy tree

--- The values of a tree by `bfsStrategy`.
allValuesBFS :: SearchTree a -> [a]
allValuesBFS tree = allValuesWith bfsStrategy tree

--- The values of a tree by `idsStrategy`.
allValuesIDS :: SearchTree a -> [a]
allValuesIDS tree = allValuesWith idsStrategy tree

--- The values of a tree by `idsStrategyWith`.
allValuesIDSwith :: Int -> (Int -> Int) -> SearchTree a -> [a]
allValuesIDSwith start deepen tree =
  allValuesWith (idsStrategyWith start deepen) tree

--- The values of a tree by `diagStrategy`.
allValuesDiag :: SearchTree a -> [a]
allValuesDiag tree = allValuesWith diagStrategy tree

--- The values of an expression, in the order of a strategy.
getAllValuesWith :: Strategy a -> a -> IO [a]
getAllValuesWith strategy expression =
  allValuesWith strategy <$> getSearchTree expression

--- Prints the values of an expression, one a line.
printAllValuesWith :: Show a => Strategy a -> a -> IO ()
printAllValuesWith strategy expression =
  mapM_ print =<< getAllValuesWith strategy expression

--- Prints the values of an expression, and waits for a line of input after each.
printValuesWith :: Show a => Strategy a -> a -> IO ()
printValuesWith strategy expression =
  mapM_ offer =<< getAllValuesWith strategy expression
 where offer x = putStr (show x) >> hFlush stdout >> getLine

--- A value of an expression behind the fewest choices. It fails if there is none.
someValue :: a -> a
someValue expression = someValueWith bfsStrategy expression

--- The first value that a strategy finds. It fails if there is none.
someValueWith :: Strategy a -> a -> a
someValueWith strategy expression =
  head (allValuesWith strategy (someSearchTree expression))

--- No values.
emptyVS :: ValueSequence a
emptyVS = ValueSequence []

--- A value before others.
addVS :: a -> ValueSequence a -> ValueSequence a
addVS x values = ValueSequence (x : vsToList values)

--- What a strategy gives for `Fail`: no values.
failVS :: Int -> ValueSequence a
failVS _ = emptyVS

--- One sequence after the other.
(|++|) :: ValueSequence a -> ValueSequence a -> ValueSequence a
first |++| second = ValueSequence (vsToList first ++ vsToList second)

--- A sequence as a list.
vsToList :: ValueSequence a -> [a]
vsToList (ValueSequence xs) = xs
