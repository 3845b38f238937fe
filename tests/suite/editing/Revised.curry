--- Declarations that depend on each other in every way.
module Revised (Tree (..), Sized (..), total, final, isEven, (+++)) where

import Data.List (nub)

infixr 5 +++

{-# STRATEGY total (1 0) #-}

type Forest a = [Tree a]

--- A tree.
data Tree a = Leaf | Node { label :: a, children :: Forest a }
  deriving Eq

class Sized a where
  size :: a -> Int
  size _ = 1

instance Sized (Tree a) where
  size Leaf        = 0
  size (Node _ ts) = 1 + total ts

total :: Sized a => [a] -> Int
total xs = foldr (+) 0 (map size xs)

newtype Wrap = Wrap (Tree Int)
  deriving Eq

unit = Wrap (Node 1 [])

same = nub [unit, unit]

isEven n = n == 0 || isOdd (n - 1)

isOdd n = n /= 0 && isEven (n - 1)

(+++) :: [a] -> [a] -> [a]
[]       +++ ys = ys
(x : xs) +++ ys = x : xs +++ ys

final (_ +++ [x]) = x

first :: Tree a -> a
first (Node unit _) = unit

pick 0 = "zero"
pick'default _ = "other"

count :: Int
count = length same + size Leaf
