--- Values by keys, in balanced trees that hold the order of their keys. The
--- interface is that of the package `finite-map`; new programs use Data.Map.
module Data.FiniteMap
  ( FM, emptyFM, unitFM, listToFM
  , addToFM, addToFM_C, addListToFM, addListToFM_C, delFromFM, delListFromFM
  , updFM, splitFM, plusFM, plusFM_C, minusFM, intersectFM, intersectFM_C
  , foldFM, mapFM, filterFM
  , sizeFM, eqFM, isEmptyFM, elemFM, lookupFM, lookupWithDefaultFM, keyOrder
  , minFM, maxFM, fmToList, keysFM, eltsFM, fmToListPreOrder, fmSortBy
  , showFM, readFM
  ) where

import Data.Map.Balanced
import Data.Maybe (fromMaybe, isJust)

--- A map, with the predicate that says whether a key comes before another.
data FM k a = FM (k -> k -> Bool) (Map k a)

orderBy :: Eq k => (k -> k -> Bool) -> Order k
orderBy before x y = if x == y then EQ else if before x y then LT else GT

changed :: Eq k => (Order k -> Map k a -> Map k b) -> FM k a -> FM k b
changed change (FM before tree) = FM before $! change (orderBy before) tree

treeOf :: FM k a -> Map k a
treeOf (FM _ tree) = tree

--- The map without entries, for an order such as `(<)`.
emptyFM :: (k -> k -> Bool) -> FM k a
emptyFM before = FM before Tip

--- The map with one entry.
unitFM :: (k -> k -> Bool) -> k -> a -> FM k a
unitFM before key value = FM before (Bin key value 1 Tip Tip)

--- The map of some entries. Of those with the same key, the last counts.
listToFM :: Eq k => (k -> k -> Bool) -> [(k, a)] -> FM k a
listToFM before = addListToFM (emptyFM before)

--- Gives a key a value, in the place of any that it had.
addToFM :: Eq k => FM k a -> k -> a -> FM k a
addToFM table key value = addToFM_C (\_ new -> new) table key value

--- As `addToFM`, but a key that has a value gets `combine old new`.
addToFM_C :: Eq k => (a -> a -> a) -> FM k a -> k -> a -> FM k a
addToFM_C combine table key value =
  changed (\order -> enter order key value (`combine` value)) table

--- Adds entries, from left to right.
addListToFM :: Eq k => FM k a -> [(k, a)] -> FM k a
addListToFM table pairs = addListToFM_C (\_ new -> new) table pairs

--- Adds entries as `addToFM_C` does, from left to right.
addListToFM_C :: Eq k => (a -> a -> a) -> FM k a -> [(k, a)] -> FM k a
addListToFM_C combine table pairs =
  changed (\order -> enterAll order combine pairs) table

--- Takes a key out, if it is there.
delFromFM :: Eq k => FM k a -> k -> FM k a
delFromFM table key = changed (`without` key) table

--- Takes some keys out.
delListFromFM :: Eq k => FM k a -> [k] -> FM k a
delListFromFM table doomed = foldl delFromFM table doomed

--- Changes the value of a key, if it has one.
updFM :: Eq k => FM k a -> k -> (a -> a) -> FM k a
updFM table key change = changed (\order -> changeAt order key change) table

--- The map without a key, and the entry of that key.
splitFM :: Eq k => FM k a -> k -> Maybe (FM k a, (k, a))
splitFM table key =
  fmap (\value -> (delFromFM table key, (key, value))) (lookupFM table key)

--- The entries of two maps with the same order. For a key in both, the second
--- map's counts.
plusFM :: Eq k => FM k a -> FM k a -> FM k a
plusFM first second = plusFM_C (\_ value -> value) first second

--- As `plusFM`, but a key in both gets `combine ofFirst ofSecond`.
plusFM_C :: Eq k => (a -> a -> a) -> FM k a -> FM k a -> FM k a
plusFM_C combine first second =
  changed (\order tree -> unite order combine tree (treeOf second)) first

--- The entries of the first map whose keys are not in the second.
minusFM :: Eq k => FM k a -> FM k a -> FM k a
minusFM first second =
  changed (\order tree -> remainder order tree (treeOf second)) first

--- The entries of the second map whose keys are in the first.
intersectFM :: Eq k => FM k a -> FM k a -> FM k a
intersectFM first second = intersectFM_C (\_ value -> value) first second

--- The keys that are in both maps, each with `combine ofFirst ofSecond`.
intersectFM_C :: Eq k => (a -> b -> c) -> FM k a -> FM k b -> FM k c
intersectFM_C combine first second =
  changed (\order tree -> common order combine tree (treeOf second)) first

--- As `foldr`, over the entries in the order of their keys.
foldFM :: (k -> a -> b -> b) -> b -> FM k a -> b
foldFM step end table = foldEntries step end (treeOf table)

--- Changes every value.
mapFM :: (k -> a -> b) -> FM k a -> FM k b
mapFM change (FM before tree) = FM before (mapEntries change tree)

--- The entries for which a predicate holds.
filterFM :: Eq k => (k -> a -> Bool) -> FM k a -> FM k a
filterFM keep (FM before tree) = FM before (filterEntries keep tree)

--- The number of entries.
sizeFM :: FM k a -> Int
sizeFM table = weight (treeOf table)

--- Whether two maps with the same order have the same entries.
eqFM :: (Eq k, Eq a) => FM k a -> FM k a -> Bool
eqFM first second = treeOf first == treeOf second

--- Whether there is no entry.
isEmptyFM :: FM k a -> Bool
isEmptyFM table = sizeFM table == 0

--- Whether a key has a value.
elemFM :: Eq k => k -> FM k a -> Bool
elemFM key table = isJust (lookupFM table key)

--- The value of a key.
lookupFM :: Eq k => FM k a -> k -> Maybe a
lookupFM (FM before tree) key = search (orderBy before) key tree

--- The value of a key, or else the given one.
lookupWithDefaultFM :: Eq k => FM k a -> a -> k -> a
lookupWithDefaultFM table fallback key = fromMaybe fallback (lookupFM table key)

--- The order that the map was made with.
keyOrder :: FM k a -> k -> k -> Bool
keyOrder (FM before _) = before

--- The first entry in that order, and the last.
minFM, maxFM :: FM k a -> Maybe (k, a)
minFM table = least (treeOf table)
maxFM table = greatest (treeOf table)

--- The entries, in the order of their keys.
fmToList :: FM k a -> [(k, a)]
fmToList table = entries (treeOf table)

--- The keys, in their order.
keysFM :: FM k a -> [k]
keysFM table = map fst (fmToList table)

--- The values, in the order of their keys.
eltsFM :: FM k a -> [a]
eltsFM table = map snd (fmToList table)

--- The entries, each before those below it in the tree.
fmToListPreOrder :: FM k a -> [(k, a)]
fmToListPreOrder table = entriesFromTop (treeOf table)

--- Sorts a list, and drops its duplicates.
fmSortBy :: Eq k => (k -> k -> Bool) -> [k] -> [k]
fmSortBy before items = keysFM (listToFM before [(item, ()) | item <- items])

-- The text of a map is the package's, so that stored ones can be read.
data Stored k a = EmptyFM | BranchFM k a Int (Stored k a) (Stored k a)
  deriving (Show, Read)

--- A map as text, without its order.
showFM :: (Show k, Show a) => FM k a -> String
showFM table = show (stored (treeOf table))
 where
  stored Tip = EmptyFM
  stored (Bin key value count left right) =
    BranchFM key value count (stored left) (stored right)

--- Undoes `showFM`, given the order.
readFM :: (Read k, Read a) => (k -> k -> Bool) -> String -> FM k a
readFM before text = FM before (restored (read text))
 where
  restored EmptyFM = Tip
  restored (BranchFM key value _ left right) =
    link key value (restored left) (restored right)
