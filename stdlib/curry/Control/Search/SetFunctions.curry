--- Set functions, after "Set Functions for Functional Logic Programming" by
--- Antoy and Hanus: the values of a call as one multiset.
---
--- The choices and failures of the function are inside the set, and those of
--- its arguments stay outside: `set1 f (0 ? 1)` is one of two sets. Arguments
--- and elements are evaluated only as far as they are needed.
module Control.Search.SetFunctions
  ( Values, set0, set1, set2, set3, set4, set5, set6, set7
  , isEmpty, notEmpty, valueOf, choose, chooseValue, select, selectValue
  , getSome, getSomeValue, mapValues, filterValues, foldValues
  , minValue, minValueBy, maxValue, maxValueBy
  , values2list, printValues, sortValues, sortValuesBy
  ) where

import Data.List (delete, maximum, maximumBy, minimum, minimumBy, sortBy)
import Data.Maybe (listToMaybe)

--- A multiset of values.
newtype Values a = Values [a]

--- The values of a constant.
set0 :: a -> Values a
set0 constant = Values (primEncapsulateEverything constant)

--- The values of a function of one argument.
set1 :: (a -> r) -> a -> Values r
set1 function a = Values (primEncapsulateSet (\_ -> function a))

--- The values of a function of two arguments.
set2 :: (a -> b -> r) -> a -> b -> Values r
set2 function a b = Values (primEncapsulateSet (\_ -> function a b))

--- The values of a function of three arguments.
set3 :: (a -> b -> c -> r) -> a -> b -> c -> Values r
set3 function a b c = Values (primEncapsulateSet (\_ -> function a b c))

--- The values of a function of four arguments.
set4 :: (a -> b -> c -> d -> r) -> a -> b -> c -> d -> Values r
set4 function a b c d = Values (primEncapsulateSet (\_ -> function a b c d))

--- The values of a function of five arguments.
set5 :: (a -> b -> c -> d -> e -> r) -> a -> b -> c -> d -> e -> Values r
set5 function a b c d e = Values (primEncapsulateSet (\_ -> function a b c d e))

--- The values of a function of six arguments.
set6 :: (a -> b -> c -> d -> e -> f -> r)
     -> a -> b -> c -> d -> e -> f -> Values r
set6 function a b c d e f =
  Values (primEncapsulateSet (\_ -> function a b c d e f))

--- The values of a function of seven arguments.
set7 :: (a -> b -> c -> d -> e -> f -> g -> r)
     -> a -> b -> c -> d -> e -> f -> g -> Values r
set7 function a b c d e f g =
  Values (primEncapsulateSet (\_ -> function a b c d e f g))

--- Whether a set has no element.
isEmpty :: Values a -> Bool
isEmpty (Values xs) = null xs

--- Whether a set has an element.
notEmpty :: Values a -> Bool
notEmpty set = not (isEmpty set)

--- Whether a set holds a value.
valueOf :: Eq a => a -> Values a -> Bool
valueOf x (Values xs) = x `elem` xs

--- Any element of a set, with the others.
choose :: Eq a => Values a -> (a, Values a)
choose set@(Values xs) = (chosen, Values (delete chosen xs))
 where chosen = chooseValue set

--- Any element of a set.
chooseValue :: Eq a => Values a -> a
chooseValue (Values xs) = case xs of
  []       -> failed
  x : rest -> x ? chooseValue (Values rest)

--- One element of a set, with the others; which one is not specified. It fails
--- on the empty set.
select :: Values a -> (a, Values a)
select (Values xs) = case xs of
  []       -> failed
  x : rest -> (x, Values rest)

--- The element that `select` takes.
selectValue :: Values a -> a
selectValue set = fst (select set)

--- As `select`, with `Nothing` for the empty set.
getSome :: Values a -> IO (Maybe (a, Values a))
getSome set = return (if isEmpty set then Nothing else Just (select set))

--- As `selectValue`, with `Nothing` for the empty set.
getSomeValue :: Values a -> IO (Maybe a)
getSomeValue (Values xs) = return (listToMaybe xs)

--- Applies a function to each element.
mapValues :: (a -> b) -> Values a -> Values b
mapValues f (Values xs) = Values (map f xs)

--- The elements that pass a test.
filterValues :: (a -> Bool) -> Values a -> Values a
filterValues keep (Values xs) = Values (filter keep xs)

--- Combines the elements by an operation, which should be associative and
--- commutative, since they come in no particular order.
foldValues :: (a -> a -> a) -> a -> Values a -> a
foldValues combine start (Values xs) = foldr combine start xs

--- The least element. It fails on the empty set.
minValue :: Ord a => Values a -> a
minValue (Values xs) = minimum xs

--- The least element by a comparison. It fails on the empty set.
minValueBy :: (a -> a -> Ordering) -> Values a -> a
minValueBy comparison (Values xs) = minimumBy comparison xs

--- The greatest element. It fails on the empty set.
maxValue :: Ord a => Values a -> a
maxValue (Values xs) = maximum xs

--- The greatest element by a comparison. It fails on the empty set.
maxValueBy :: (a -> a -> Ordering) -> Values a -> a
maxValueBy comparison (Values xs) = maximumBy comparison xs

--- The elements, in the order in which the search finds them.
values2list :: Values a -> IO [a]
values2list (Values xs) = return xs

--- Prints the elements, one a line.
printValues :: Show a => Values a -> IO ()
printValues (Values xs) = mapM_ print xs

--- The elements in ascending order.
sortValues :: Ord a => Values a -> [a]
sortValues set = sortValuesBy (<=) set

--- The elements in the order of a relation such as `<=`.
sortValuesBy :: (a -> a -> Bool) -> Values a -> [a]
sortValuesBy precedes (Values xs) = sortBy precedes xs
