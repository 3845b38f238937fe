--- The inputs of properties. `curry test` calls these functions without regard
--- to types: the fields of a constructor stand in one list.
---
--- It sends each input as a code: a number and the codes of the parts. The
--- number -1 stands for `failed`.
module Test.Prop.Inputs
  ( literal, constructed, generated, function
  , Sized, integers, floats, characters, variants, toTree, fromTree
  ) where

import Control.Search.SearchTree (SearchTree (..))

--- A number or a character, which is the one part of its code.
literal :: (Int, [a]) -> a
literal code = head (snd code)

--- A value of a data type, given the decoders of the fields and the constructor
--- of each variant.
constructed :: [([c -> a], [a] -> a)] -> (Int, [c]) -> a
constructed alternatives (tag, parts) = case drop tag alternatives of
  (decoders, construct) : _ | tag >= 0 -> construct (zipWith ($) decoders parts)
  _ -> failed

--- A value of a generator, by its place.
generated :: Sized a -> (Int, [c]) -> a
generated values (place, _) =
  if place < 0 then failed else concat values !! place

--- A function that takes one of its results by a hash of its argument. With one
--- result, it does not evaluate that.
function :: (c -> b) -> (Int, [c]) -> a -> b
function decode (label, results) x = decode $ case results of
  []     -> failed
  [only] -> only
  _      -> results !! choose label (length results) x

choose :: Int -> Int -> a -> Int
choose label count x =
  label `seq` count `seq` (hostTestChoice label count $!! x)

hostTestChoice :: Int -> Int -> a -> Int
hostTestChoice external

-- What the generators of a module are given for the parameters of their types

--- The values of a type, by their size. The list of sizes has no end.
type Sized a = [[a]]

--- 0, 1, -1, 2, -2, ...
integers :: Sized Int
integers = [0] : [[n, negate n] | n <- [1 ..]]

--- Whole numbers and their reciprocals.
floats :: Sized Float
floats =
  [0] : [1, -1]
    : [[x, negate x, 1 / x, negate (1 / x)] | x <- map fromInt [2 ..]]

--- One of each kind comes early.
characters :: Sized Char
characters =
  early ++ map (: []) (filter (`notElem` concat early) [' ' .. '~']) ++ repeat
    []
 where early = ["a", "b ", "A0", "c\n", "\"\\", "\t\228", "\NUL\8364"]

--- The values of a data type, from the fields and the constructor of each variant. A constructor with fields adds
--- one to the size.
variants :: [([Sized a], [a] -> a)] -> Sized a
variants = foldr (zipWith (++) . variant) (repeat [])
 where
  variant (fields, construct) =
    map (map construct) (if null fields then tuples [] else [] : tuples fields)

--- The values of a tree, whose depth counts as their size.
fromTree :: SearchTree a -> Sized a
fromTree tree = levels [tree]
 where
  levels trees = [x | Value x <- trees] : levels
    [child | Or left right <- trees, child <- [left, right]]

--- A tree in which larger values lie deeper.
toTree :: Sized a -> SearchTree a
toTree = foldr (Or . balanced) (Fail 0)
 where
  balanced xs = case xs of
    []  -> Fail 0
    [x] -> Value x
    _   ->
      let (left, right) = splitAt (length xs `div` 2) xs
      in Or (balanced left) (balanced right)

-- All ways to take one value of each, by the sum of their sizes.
tuples :: [Sized a] -> Sized [a]
tuples []             = [[]] : repeat []
tuples (first : rest) = combine [] (tuples rest)
 where
  combine smaller (next : larger) =
    let sizes = next : smaller
    in [ x : xs
       | (xss, ys) <- zip sizes first
       , not (null xss)
       , x <- ys
       , xs <- xss
       ] : combine sizes larger
