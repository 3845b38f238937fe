--- Equivalences and postconditions, for `curry test`.
---
--- Two expressions can take each other's place if they have the same partial
--- values (Antoy, Hanus: Equivalence Checking of Non-deterministic Operations).
--- A partial value is the list of its nodes in preorder, where a part that is
--- not looked at is a gap. Some partial values of each side are listed, and the
--- other side must have each of them.
module Test.Prop.Contracts (Tree, node, leaf, equivalent, satisfied) where

import Control.Search.Unsafe (allValues, isFail)
import Test.Prop.Runner (structureOf)
import Test.Prop.Types

--- A value of any type, as lazy and as non-deterministic as the value itself.
data Tree = Tree String [Tree]

-- A name and the number of its parts. A gap has no name.
type Node = (String, Int)

--- A constructor with its fields.
node :: String -> [Tree] -> Tree
node name parts = Tree name parts

--- A value without constructors.
leaf :: a -> Tree
leaf x = (\text -> Tree text []) $!! structureOf x

--- Unless the precondition is false, both sides have the same values: the same
--- partial ones too, if the flag says so.
equivalent :: Bool -> (a -> Tree) -> (Bool, a, a) -> Prop
equivalent partially view (precondition, x, y) =
  given precondition $ case differences of
    []             -> Ok
    difference : _ ->
      Falsified (values "left" left ++ values "right" right ++ [difference])
 where
  left  = view x
  right = view y

  differences  = concatMap onlyOne (whole : [small | partially])
  onlyOne list =
    [line "only left" p | p <- list left, right `lacks` p]
      ++ [line "only right" p | p <- list right, left `lacks` p]

  -- Comparing partially, a value may have no end, and there may be no last one.
  whole tree =
    if partially
      then take 200 (allValues (leading 1000 [tree]))
      else allValues (leading (-1) [tree])
  small tree = take 60 (concat [allValues (some n [tree]) | n <- [1 .. 12]])

--- Unless the precondition is false, the postcondition holds of each result.
satisfied :: (a -> Tree) -> (Bool, (a, Bool)) -> Prop
satisfied view (precondition, checked) =
  given precondition $ case allValues (wrong checked) of
    []         -> Ok
    result : _ -> Falsified [line "result" result]
 where
  wrong (result, holds) = if holds then failed else shown (view result)
  shown tree            = head (allValues (leading 1000 [tree]) ++ [[]])

given :: Bool -> Result -> Prop
given condition result =
  Prop [Test (if or (allValues condition) then result else Undef) [] []]

-- The first so many nodes.
leading :: Int -> [Tree] -> [Node]
leading count trees = case trees of
  tree : rest | count /= 0 -> expand tree rest (leading (count - 1))
  _ -> []

-- Any partial value with so many nodes.
some :: Int -> [Tree] -> [Node]
some count trees = case trees of
  _ | count == 0 -> []
  []             -> failed
  tree : rest -> expand tree rest (some (count - 1)) ? ("", 0) : some count rest

expand :: Tree -> [Tree] -> ([Tree] -> [Node]) -> [Node]
expand (Tree name parts) rest continue =
  (name, length parts) : continue (parts ++ rest)

lacks :: Tree -> [Node] -> Bool
tree `lacks` nodes = isFail (match nodes [tree])
 where
  match expected trees = case (expected, trees) of
    (("", _) : later, _ : rest)                   -> match later rest
    ((wanted, _) : later, Tree name parts : rest) ->
      if name == wanted then match later (parts ++ rest) else failed
    _ -> ()

values :: String -> Tree -> [String]
values side tree = map (line side) (take 11 (allValues (leading 1000 [tree])))

-- `curry test` reads it, and writes the value as Curry does.
line :: String -> [Node] -> String
line role nodes = '\xE002' : role ++ concatMap field nodes
 where field (name, parts) = '\t' : shows parts (' ' : name)
