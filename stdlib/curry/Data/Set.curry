--- Sets of ordered elements, in balanced trees. Some names are the Prelude's too,
--- so import it qualified. The interface is that of the package `containers`.
module Data.Set
  ( Set, empty, singleton, fromList, insert, delete, deleteAll, union
  , difference
  , null, size, member, toList
  ) where

import Data.Map.Balanced
import Data.Maybe (isJust)
import Prelude hiding (empty, null)

--- A map whose values say nothing.
type Set a = Map a ()

--- The set without elements.
empty :: Set a
empty = Tip

--- The set with one element.
singleton :: a -> Set a
singleton element = Bin element () 1 Tip Tip

--- The set of a list's elements.
fromList :: Ord a => [a] -> Set a
fromList elements =
  enterAll compare const [(element, ()) | element <- elements] Tip

--- Adds an element.
insert :: Ord a => a -> Set a -> Set a
insert element set = enter compare element () id set

--- Takes an element out, if it is there.
delete :: Ord a => a -> Set a -> Set a
delete element set = without compare element set

--- Takes some elements out.
deleteAll :: Ord a => [a] -> Set a -> Set a
deleteAll doomed set = foldl (flip delete) set doomed

--- The elements of both sets.
union :: Ord a => Set a -> Set a -> Set a
union first second = unite compare const first second

--- The elements of the first set that are not in the second.
difference :: Ord a => Set a -> Set a -> Set a
difference first second = remainder compare first second

--- Whether there is no element.
null :: Set a -> Bool
null set = weight set == 0

--- The number of elements, in constant time.
size :: Set a -> Int
size set = weight set

--- Whether a value is an element.
member :: Ord a => a -> Set a -> Bool
member element set = isJust (search compare element set)

--- The elements, in their order.
toList :: Set a -> [a]
toList set = foldEntries (\element _ rest -> element : rest) [] set
