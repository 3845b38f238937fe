--- Search trees of test inputs. `curry test` needs none. But if the module under test defines `genT :: SearchTree T`,
--- the inputs of type `T` are the values of that tree, those nearest to its root first:
---
---     data Digit = Digit Int
---
---     genDigit :: SearchTree Digit
---     genDigit = genCons1 Digit (foldr1 (|||) (map genCons0 [0 .. 9]))
module Control.Search.SearchTree.Generators
  ( (|||), genCons0, genCons1, genCons2, genCons3, genCons4, genCons5
  , genInt, genNat, genFloat, genChar, genBool, genOrdering, genUnit
  , genMaybe, genEither, genList, genPair, genTriple, genTuple4, genTuple5
  ) where

import Control.Search.SearchTree (SearchTree (..))
import Test.Prop.Inputs (characters, floats, integers, toTree)

--- The values of both trees.
(|||) :: SearchTree a -> SearchTree a -> SearchTree a
left ||| right = Or left right

--- One value.
genCons0 :: a -> SearchTree a
genCons0 x = Value x

--- A constructor applied to each value of a tree.
genCons1 :: (a -> b) -> SearchTree a -> SearchTree b
genCons1 c xs = Value c `with` xs

--- A constructor applied to all combinations of the values of two trees.
genCons2 :: (a -> b -> c) -> SearchTree a -> SearchTree b -> SearchTree c
genCons2 c xs ys = genCons1 c xs `with` ys

--- The same for three trees.
genCons3 :: (a -> b -> c -> d) -> SearchTree a -> SearchTree b -> SearchTree c
         -> SearchTree d
genCons3 c xs ys zs = genCons2 c xs ys `with` zs

--- The same for four trees.
genCons4 :: (a -> b -> c -> d -> e) -> SearchTree a -> SearchTree b
         -> SearchTree c -> SearchTree d -> SearchTree e
genCons4 c xs ys zs us = genCons3 c xs ys zs `with` us

--- The same for five trees.
genCons5
  :: (a -> b -> c -> d -> e -> f)
  -> SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d
  -> SearchTree e -> SearchTree f
genCons5 c xs ys zs us vs = genCons4 c xs ys zs us `with` vs

with :: SearchTree (a -> b) -> SearchTree a -> SearchTree b
with functions arguments =
  functions `graft` \f -> arguments `graft` \x -> Value (f x)

graft :: SearchTree a -> (a -> SearchTree b) -> SearchTree b
graft (Value x)       next = next x
graft (Fail depth)    _    = Fail depth
graft (Or left right) next = Or (graft left next) (graft right next)

--- All integers.
genInt :: SearchTree Int
genInt = toTree integers

--- The integers from 1 on.
genNat :: SearchTree Int
genNat = toTree (map (: []) [1 ..])

--- Whole numbers and their reciprocals.
genFloat :: SearchTree Float
genFloat = toTree floats

--- The characters of ASCII, and a few others.
genChar :: SearchTree Char
genChar = toTree characters

--- `False` and `True`.
genBool :: SearchTree Bool
genBool = Value False ||| Value True

--- `LT`, `EQ` and `GT`.
genOrdering :: SearchTree Ordering
genOrdering = Value LT ||| (Value EQ ||| Value GT)

--- `()`.
genUnit :: SearchTree ()
genUnit = Value ()

--- `Nothing`, and `Just` each value.
genMaybe :: SearchTree a -> SearchTree (Maybe a)
genMaybe xs = Value Nothing ||| genCons1 Just xs

--- The values of one tree on the left, and of the other on the right.
genEither :: SearchTree a -> SearchTree b -> SearchTree (Either a b)
genEither xs ys = genCons1 Left xs ||| genCons1 Right ys

--- All lists of the values.
genList :: SearchTree a -> SearchTree [a]
genList xs = Value [] ||| genCons2 (:) xs (genList xs)

--- All pairs.
genPair :: SearchTree a -> SearchTree b -> SearchTree (a, b)
genPair = genCons2 (,)

--- All triples.
genTriple :: SearchTree a -> SearchTree b -> SearchTree c
          -> SearchTree (a, b, c)
genTriple = genCons3 (,,)

--- All tuples of four.
genTuple4 :: SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d
          -> SearchTree (a, b, c, d)
genTuple4 = genCons4 (,,,)

--- All tuples of five.
genTuple5
  :: SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d
  -> SearchTree e -> SearchTree (a, b, c, d, e)
genTuple5 = genCons5 (,,,,)
