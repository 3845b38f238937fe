--- Values of one of two types.
{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}
module Data.Either
  ( Either (..), either, isLeft, isRight, fromLeft, fromRight
  , lefts, rights, partitionEithers
  ) where

--- Whether a value is a `Left`.
isLeft :: Either a b -> Bool
isLeft value = either (const True) (const False) value

--- Whether a value is a `Right`.
isRight :: Either a b -> Bool
isRight value = not (isLeft value)

--- What a `Left` holds. It fails on a `Right`.
fromLeft :: Either a b -> a
fromLeft (Left x) = x

--- What a `Right` holds. It fails on a `Left`.
fromRight :: Either a b -> b
fromRight (Right y) = y

--- What the `Left`s of a list hold.
lefts :: [Either a b] -> [a]
lefts values = [x | Left x <- values]

--- What the `Right`s of a list hold.
rights :: [Either a b] -> [b]
rights values = [y | Right y <- values]

--- `lefts` and `rights` together.
partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers []             = ([], [])
partitionEithers (value : rest) = fcase value of
  Left x  -> (x : fst others, snd others)
  Right y -> (fst others, y : snd others)
 where others = partitionEithers rest
