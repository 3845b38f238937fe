--- Arrays of a fixed length that are quick to read. The elements are lazy, so they
--- may refer to each other, as in dynamic programming. Some names are the
--- Prelude's too, so import it qualified.
---
--- A vector is a tree with 16 branches at each node: reading takes the same time
--- for every index, and five steps among a million elements.
{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}
module Data.Vector
  (Vector, fromList, generate, toList, length, (!), (!?), (//), accum) where

import Data.Map.Balanced (enterAll, entries, Map (Tip))
import Prelude hiding (length)
import qualified Prelude

infixl 9 !, !?, //

--- The number of elements, how many lie below each branch of the root, and the root.
data Vector a = Vector Int Int (Tree a)

data Tree a = Leaves (Sixteen a) | Branches (Sixteen (Tree a))

data Sixteen a = Sixteen a a a a a a a a a a a a a a a a

instance Eq a => Eq (Vector a) where
  left == right = toList left == toList right

instance Ord a => Ord (Vector a) where
  compare left right = compare (toList left) (toList right)

instance Show a => Show (Vector a) where
  showsPrec context vector =
    showParen (context > 10) (showString "fromList " . shows (toList vector))

instance Functor Vector where
  fmap change vector = fromList (map change (toList vector))

--- The vector of a list's elements.
fromList :: [a] -> Vector a
fromList elements = grow 1 (groups Leaves elements)
 where
  grow width trees = case trees of
    []     -> Vector 0 1 (Leaves (sixteen (repeat failed)))
    [root] -> Vector (Prelude.length elements) width root
    _      -> grow (16 * width) (groups Branches trees)

-- The last group is filled up with copies that are never read.
groups :: (Sixteen a -> Tree b) -> [a] -> [Tree b]
groups _    []                = []
groups wrap items@(first : _) =
  ((:) $! wrap $! sixteen (items ++ repeat first)) (groups wrap (drop 16 items))

sixteen :: [a] -> Sixteen a
sixteen (a : b : c : d : e : f : g : h : i : j : k : l : m : n : o : p : _) =
  Sixteen a b c d e f g h i j k l m n o p

--- The vector of so many elements, which a function gives for the indices from 0 on.
generate :: Int -> (Int -> a) -> Vector a
generate count element = fromList (map element [0 .. count - 1])

--- The elements, from the first on.
toList :: Vector a -> [a]
toList (Vector count _ root) = take count (before root [])
 where
  before (Leaves group)   rest = members group ++ rest
  before (Branches group) rest = foldr before rest (members group)

  members (Sixteen a b c d e f g h i j k l m n o p) =
    [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p]

--- The number of elements.
length :: Vector a -> Int
length (Vector count _ _) = count

--- The element at an index. One that is out of range is an error.
(!) :: Vector a -> Int -> a
Vector count width root ! index
  | 0 <= index && index < count = descend width index root
  | otherwise                   = outOfRange count index

--- The element at an index, if there is one.
(!?) :: Vector a -> Int -> Maybe a
vector !? index
  | 0 <= index && index < length vector = Just (vector ! index)
  | otherwise = Nothing

outOfRange :: Int -> Int -> a
outOfRange count index =
  error ("a vector of length " ++ show count ++ " has no index " ++ show index)

descend :: Int -> Int -> Tree a -> a
descend _     index (Leaves group)   = member index group
descend width index (Branches group) =
  descend (width `quot` 16) (index `rem` width)
    (member (index `quot` width) group)

member :: Int -> Sixteen a -> a
member place (Sixteen a b c d e f g h i j k l m n o p) = case place of
  0  -> a
  1  -> b
  2  -> c
  3  -> d
  4  -> e
  5  -> f
  6  -> g
  7  -> h
  8  -> i
  9  -> j
  10 -> k
  11 -> l
  12 -> m
  13 -> n
  14 -> o
  _  -> p

--- A copy with other elements at some indices. For an index, the last counts.
(//) :: Vector a -> [(Int, a)] -> Vector a
vector // changes = accum (\_ new -> new) vector changes

--- A copy in which each of the values is combined into the element at its index,
--- from left to right.
accum :: (a -> b -> a) -> Vector a -> [(Int, b)] -> Vector a
accum combine vector changes =
  fromList (merge 0 (toList vector) (entries pending))
 where
  pending =
    enterAll compare (flip (++)) [(at, [value]) | (at, value) <- changes] Tip

  merge _ elements []            = elements
  merge _ []       ((at, _) : _) = outOfRange (length vector) at
  merge index (x : xs) waiting@((at, values) : later)
    | at == index = foldr (flip combine) x values : merge (index + 1) xs later
    | otherwise   = x : merge (index + 1) xs waiting
