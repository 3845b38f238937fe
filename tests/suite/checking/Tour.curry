{-# OPTIONS_FRONTEND -Wnone #-}
{-# LANGUAGE FunctionalDependencies, FlexibleInstances, FlexibleContexts #-}
{-# STRATEGY Tally (2) #-}
module Main (module Main, L.nub) where

import Prelude hiding (lookup)
import qualified Data.List as L (nub, sum)
import Data.Maybe (Maybe (..), fromMaybe)

infixr 5 :+, +++

data Wrap f a = Wrap (f a) deriving (Eq, Show)
data Nest a = Nil | Cons a (Nest [a]) deriving (Eq, Ord, Show)
data Phantom a = Phantom deriving Show
data Talk a = Ask (Talk a) | Answer a (Talk a) | Stop deriving Eq
data Tally a = Tally { item :: a, count :: Int } | Empty { count :: Int } deriving Show
data Chain = Int :+ Chain | End deriving Show
data Colour = Red | Green deriving (Eq, Ord, Enum, Bounded)
newtype Parser a = Parser { parse :: String -> [(a, String)] }

type Const a b = a
type List = []
type From a = (->) a

default (Int, Float)

class Monad m => Talker m where
  say :: Show a => a -> m ()
  sayAll :: Show a => [a] -> m ()
  sayAll = mapM_ say

instance Talker IO where
  say x = print x

instance Functor Parser where
  fmap f p = Parser (\s -> [(f x, rest) | (x, rest) <- parse p s])

class Collection c e | c -> e where
  put :: e -> c -> c
  toList :: c -> [e]

instance Collection [a] a where
  put = (:)
  toList = id

putTwo x y c = put x (put y c)

ignore :: Const Int a -> a -> Int
ignore x _ = x

plus :: List Int -> From Int Int
plus xs n = L.sum xs + n

isEven 0 = True
isEven n | n > 0 = isOdd (n - 1)
isOdd n = n /= 0 && isEven (n - 1)

ping x n | n <= 0 = show x
         | otherwise = pong x (n - 1)
pong x n = ping x (n - 1)

nested :: Show a => Nest a -> String
nested Nil = ""
nested (Cons x rest) = show x ++ nested rest

twice z = (first (1 :: Int), first (2.5 :: Float), snd (both (3 :: Int)))
  where both x = (x + 1, z * 2)
        first y = fst (both y)

stream n = take 3 xs
  where xs = 1 : map next xs
        next y = y + head xs + n

labelled x = tag True ++ tag 'c'
  where tag :: Show b => b -> String
        tag y = show x ++ show y

twin x x@(Just _) = x

half :: Float -> Int
half 0 = 0
half 1.5 = 1
half (-2) = 2

End +++ ys = ys
(x :+ xs) +++ ys = x :+ (xs +++ ys)

lookup :: (Data k, Data v) => k -> [(k, v)] -> Maybe v
lookup key (_ ++ [(key, value)] ++ _) = Just value
lookup'default _ _ = Nothing

suffix xs | front ++ [end] =:= xs = end where front, end free

report :: Tally Colour -> IO ()
report Tally { item = colour } = do
  let (low, high) = (minBound, maxBound)
      step = (`div` 2) . (-1 +)
  (line : _) <- fmap lines getLine
  case lookup colour (zip [low .. high] [1, 3 ..]) of
    Just n | n > 1 -> say (step n)
    other -> if null line then say (fromMaybe 0 other) else return ()
