--- Arrays of a fixed length, whose elements are read in constant time. The
--- elements are lazy, so they may refer to each other, as in dynamic programming.
--- Some names are the Prelude's too, so import it qualified.
module Data.Vector
  (Vector, fromList, generate, toList, length, (!), (!?), (//), accum) where

import Data.Map.Balanced (enterAll, entries, Map (Tip))
import Prelude hiding (length)
import qualified Prelude

infixl 9 !, !?, //

--- The number of elements, and their array.
data Vector a = Vector Int (Array a)

external data Array a

-- Of a list with the last element first, whose cells are built already.
primNewArray :: [a] -> Array a
primNewArray external

-- The index must be in range.
primIndexArray :: Array a -> Int -> Done a
primIndexArray external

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
fromList elements = gather 0 [] elements
 where
  gather count before rest = case rest of
    []        -> Vector count $! primNewArray before
    x : later -> (gather $! count + 1) (x : before) later

--- The vector of so many elements, which a function gives for the indices from 0 on.
generate :: Int -> (Int -> a) -> Vector a
generate count element = fromList (map element [0 .. count - 1])

--- The elements, from the first on.
toList :: Vector a -> [a]
toList (Vector count array) = from 0
 where
  from index
    | index >= count = []
    | otherwise      = case primIndexArray array index of
        Done x -> x : from (index + 1)

--- The number of elements.
length :: Vector a -> Int
length (Vector count _) = count

--- The element at an index. One that is out of range is an error.
(!) :: Vector a -> Int -> a
Vector count array ! index
  | 0 <= index && index < count = case primIndexArray array index of Done x -> x
  | otherwise                   = outOfRange count index

--- The element at an index, if there is one.
(!?) :: Vector a -> Int -> Maybe a
vector !? index
  | 0 <= index && index < length vector = Just (vector ! index)
  | otherwise = Nothing

outOfRange :: Int -> Int -> a
outOfRange count index =
  error ("a vector of length " ++ show count ++ " has no index " ++ show index)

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
