--- Values by ordered keys, in balanced trees. Some names are the Prelude's too, so
--- import it qualified. The interface is that of the package `containers`.
module Data.Map
  ( Map (..), empty, singleton, fromList
  , insert, insertWith, insertList, insertListWith, delete, deleteAll, adjust
  , splitLookup, union, unionWith, difference, intersection, intersectionWith
  , foldrWithKey, mapWithKey, filterWithKey
  , size, null, member, lookup, findWithDefault, lookupMin, lookupMax
  , toList, keys, elems, toPreOrderList, sortWithMap
  ) where

import Data.Map.Balanced
import Data.Maybe (fromMaybe, isJust)
import Prelude hiding (empty, lookup, null)

--- The map without entries.
empty :: Map k a
empty = Tip

--- The map with one entry.
singleton :: k -> a -> Map k a
singleton key value = Bin key value 1 Tip Tip

--- The map of some entries. Of those with the same key, the last counts.
fromList :: Ord k => [(k, a)] -> Map k a
fromList pairs = insertList pairs Tip

--- Gives a key a value, in the place of any that it had.
insert :: Ord k => k -> a -> Map k a -> Map k a
insert key value tree = enter compare key value (const value) tree

--- As `insert`, but a key that has a value gets `combine old new`. Haskell's takes
--- them in the other order.
insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith combine key value tree =
  enter compare key value (`combine` value) tree

--- Inserts entries, from left to right.
insertList :: Ord k => [(k, a)] -> Map k a -> Map k a
insertList pairs tree = insertListWith (\_ new -> new) pairs tree

--- Inserts entries as `insertWith` does, from left to right.
insertListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a -> Map k a
insertListWith combine pairs tree = enterAll compare combine pairs tree

--- Takes a key out, if it is there.
delete :: Ord k => k -> Map k a -> Map k a
delete key tree = without compare key tree

--- Takes some keys out.
deleteAll :: Ord k => [k] -> Map k a -> Map k a
deleteAll doomed tree = foldl (flip delete) tree doomed

--- Changes the value of a key, if it has one.
adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust change key tree = changeAt compare key change tree

--- The entries below a key, its value, and the entries above it.
splitLookup :: Ord k => k -> Map k a -> (Map k a, Maybe a, Map k a)
splitLookup key tree = splitAround compare key tree

--- The entries of both maps. For a key in both, the first map's counts.
union :: Ord k => Map k a -> Map k a -> Map k a
union first second = unite compare const first second

--- As `union`, but a key in both gets `combine ofSecond ofFirst`. Haskell's takes
--- them in the other order.
unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith combine first second = unite compare (flip combine) first second

--- The entries of the first map whose keys are not in the second.
difference :: Ord k => Map k a -> Map k b -> Map k a
difference first second = remainder compare first second

--- The entries of the first map whose keys are in the second.
intersection :: Ord k => Map k a -> Map k a -> Map k a
intersection first second = intersectionWith const first second

--- The keys that are in both maps, each with `combine ofFirst ofSecond`.
intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith combine first second = common compare combine first second

--- As `foldr`, over the entries in the order of their keys.
foldrWithKey :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey step end tree = foldEntries step end tree

--- Changes every value.
mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey change tree = mapEntries change tree

--- The entries for which a predicate holds.
filterWithKey :: Ord k => (k -> a -> Bool) -> Map k a -> Map k a
filterWithKey keep tree = filterEntries keep tree

--- The number of entries, in constant time.
size :: Map k a -> Int
size tree = weight tree

--- Whether there is no entry.
null :: Map k a -> Bool
null tree = weight tree == 0

--- Whether a key has a value.
member :: Ord k => k -> Map k a -> Bool
member key tree = isJust (lookup key tree)

--- The value of a key.
lookup :: Ord k => k -> Map k a -> Maybe a
lookup key tree = search compare key tree

--- The value of a key, or else the given one.
findWithDefault :: Ord k => a -> k -> Map k a -> a
findWithDefault fallback key tree = fromMaybe fallback (lookup key tree)

--- The entry with the least key, and that with the greatest.
lookupMin, lookupMax :: Map k a -> Maybe (k, a)
lookupMin tree = least tree
lookupMax tree = greatest tree

--- The entries, in the order of their keys.
toList :: Map k a -> [(k, a)]
toList tree = entries tree

--- The keys, in their order.
keys :: Map k a -> [k]
keys tree = foldEntries (\key _ rest -> key : rest) [] tree

--- The values, in the order of their keys.
elems :: Map k a -> [a]
elems tree = foldEntries (\_ value rest -> value : rest) [] tree

--- The entries, each before those below it in the tree.
toPreOrderList :: Map k a -> [(k, a)]
toPreOrderList tree = entriesFromTop tree

--- Sorts a list, and drops its duplicates.
sortWithMap :: Ord k => [k] -> [k]
sortWithMap items = keys (fromList [(item, ()) | item <- items])
