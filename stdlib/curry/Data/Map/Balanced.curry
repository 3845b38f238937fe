-- The search trees below Data.Map and Data.FiniteMap, balanced by weight (Adams:
-- Efficient Sets, a Balancing Act), with the factors 3 and 2 that Hirai and
-- Yamamoto have proved right. All that takes two trees rests on `link`, which
-- joins trees of any sizes. Keys are compared by a given function.
{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}
module Data.Map.Balanced where

--- Values by their keys. A node has a key, its value, the number of entries, and
--- the trees of the smaller and the greater keys.
data Map k a = Tip | Bin k a Int (Map k a) (Map k a)
  deriving (Show, Read)

instance (Eq k, Eq a) => Eq (Map k a) where
  left == right = weight left == weight right && entries left == entries right

type Order k = k -> k -> Ordering

weight :: Map k a -> Int
weight Tip                 = 0
weight (Bin _ _ count _ _) = count

foldEntries :: (k -> a -> b -> b) -> b -> Map k a -> b
foldEntries _ end Tip = end
foldEntries step end (Bin key value _ left right) =
  foldEntries step (step key value (foldEntries step end right)) left

entries :: Map k a -> [(k, a)]
entries tree = foldEntries (\key value rest -> (key, value) : rest) [] tree

entriesFromTop :: Map k a -> [(k, a)]
entriesFromTop tree = before tree []
 where
  before Tip rest = rest
  before (Bin key value _ left right) rest =
    (key, value) : before left (before right rest)

mapEntries :: (k -> a -> b) -> Map k a -> Map k b
mapEntries _ Tip = Tip
mapEntries change (Bin key value count left right) =
  Bin key (change key value) count (mapEntries change left)
    (mapEntries change right)

filterEntries :: (k -> a -> Bool) -> Map k a -> Map k a
filterEntries _ Tip = Tip
filterEntries keep (Bin key value _ left right) =
  (if keep key value then link key value else concatenate)
    (filterEntries keep left) (filterEntries keep right)

search :: Order k -> k -> Map k a -> Maybe a
search _ _ Tip = Nothing
search order wanted (Bin key value _ left right) = case order wanted key of
  LT -> search order wanted left
  EQ -> Just value
  GT -> search order wanted right

least, greatest :: Map k a -> Maybe (k, a)
least Tip = Nothing
least (Bin key value _ left _) = case left of
  Tip -> Just (key, value)
  _   -> least left
greatest Tip = Nothing
greatest (Bin key value _ _ right) = case right of
  Tip -> Just (key, value)
  _   -> greatest right

-- Adds an entry. If the key is there, the function is given its old value.
enter :: Order k -> k -> a -> (a -> a) -> Map k a -> Map k a
enter _ new value _ Tip = Bin new value 1 Tip Tip
enter order new value replace (Bin key old count left right) =
  case order new key of
    LT -> balance key old (enter order new value replace left) right
    EQ -> Bin new (replace old) count left right
    GT -> balance key old left (enter order new value replace right)

-- The function is given the old value of a key, and the new one.
enterAll :: Order k -> (a -> a -> a) -> [(k, a)] -> Map k a -> Map k a
enterAll _ _ [] tree = tree
enterAll order combine ((key, value) : rest) tree =
  enterAll order combine rest $! enter order key value (`combine` value) tree

changeAt :: Order k -> k -> (a -> a) -> Map k a -> Map k a
changeAt _ _ _ Tip = Tip
changeAt order wanted change (Bin key value count left right) =
  case order wanted key of
    LT -> node key value (changeAt order wanted change left) right
    EQ -> Bin key (change value) count left right
    GT -> node key value left (changeAt order wanted change right)

without :: Order k -> k -> Map k a -> Map k a
without _ _ Tip = Tip
without order doomed (Bin key value _ left right) = case order doomed key of
  LT -> balance key value (without order doomed left) right
  EQ -> concatenate left right
  GT -> balance key value left (without order doomed right)

-- The entries below a key, its value, and the entries above it.
splitAround :: Order k -> k -> Map k a -> (Map k a, Maybe a, Map k a)
splitAround _ _ Tip = (Tip, Nothing, Tip)
splitAround order pivot (Bin key value _ left right) = case order pivot key of
  LT -> case splitAround order pivot left of
    (below, found, above) -> (below, found, link key value above right)
  EQ -> (left, Just value, right)
  GT -> case splitAround order pivot right of
    (below, found, above) -> (link key value left below, found, above)

unite :: Order k -> (a -> a -> a) -> Map k a -> Map k a -> Map k a
unite order combine first second = case (first, second) of
  (Tip, _) -> second
  (_, Tip) -> first
  (Bin key value _ left right, _) -> case splitAround order key second of
    (below, found, above) ->
      link key (maybe value (combine value) found)
        (unite order combine left below) (unite order combine right above)

common :: Order k -> (a -> b -> c) -> Map k a -> Map k b -> Map k c
common order combine first second = case (first, second) of
  (Tip, _) -> Tip
  (_, Tip) -> Tip
  (Bin key value _ left right, _) -> case splitAround order key second of
    (below, found, above) ->
      maybe concatenate (link key . combine value) found
        (common order combine left below) (common order combine right above)

remainder :: Order k -> Map k a -> Map k b -> Map k a
remainder order first second = case (first, second) of
  (Tip, _)                    -> Tip
  (_, Tip)                    -> first
  (_, Bin key _ _ left right) -> case splitAround order key first of
    (below, _, above) ->
      concatenate (remainder order below left) (remainder order above right)

-- For trees that are in balance with each other.
node :: k -> a -> Map k a -> Map k a -> Map k a
node key value left right = count `seq` Bin key value count left right
 where count = weight left + weight right + 1

outweighs :: Map k a -> Map k a -> Bool
outweighs heavy light = weight heavy + 1 > 3 * (weight light + 1)

-- For trees that were in balance before one step changed one of them.
balance :: k -> a -> Map k a -> Map k a -> Map k a
balance key value left right
  | right `outweighs` left = case right of
      Bin k v _ inner outer
        | isLight inner outer -> node k v (node key value left inner) outer
      Bin k v _ (Bin top topValue _ first second) outer ->
        node top topValue (node key value left first) (node k v second outer)
  | left `outweighs` right = case left of
      Bin k v _ outer inner
        | isLight inner outer -> node k v outer (node key value inner right)
      Bin k v _ outer (Bin top topValue _ first second) ->
        node top topValue (node k v outer first) (node key value second right)
  | otherwise = node key value left right

-- Whether a single rotation will do.
isLight :: Map k a -> Map k a -> Bool
isLight inner outer = weight inner + 1 < 2 * (weight outer + 1)

link :: k -> a -> Map k a -> Map k a -> Map k a
link key value left right
  | right `outweighs` left = case right of
      Bin k v _ inner outer -> balance k v (link key value left inner) outer
  | left `outweighs` right = case left of
      Bin k v _ outer inner -> balance k v outer (link key value inner right)
  | otherwise = node key value left right

concatenate :: Map k a -> Map k a -> Map k a
concatenate left right = case least right of
  Nothing           -> left
  Just (key, value) -> link key value left (withoutLeast right)

withoutLeast :: Map k a -> Map k a
withoutLeast (Bin key value _ left right) = case left of
  Tip -> right
  _   -> balance key value (withoutLeast left) right
