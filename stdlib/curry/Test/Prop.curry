--- Properties for `curry test`. A top-level function whose result is `Prop` or `PropIO` is a test. If it has
--- arguments, it is tried on the values of their types: the smallest first, and then random ones.
---
---     reverseTwice :: [Int] -> Prop
---     reverseTwice xs = reverse (reverse xs) -=- xs
---
---     coinHasTwoSides :: Prop
---     coinHasTwoSides = (0 ? 1) <~> (1 ? 0)
module Test.Prop
  ( Prop, PropIO
  , (-=-), (<~>), (<~~>), (~>), (<~), (<=>)
  , is, isAlways, isEventually, uniquely, always, eventually
  , failing, successful, deterministic, (#), (#<), (#>)
  , (==>), for, forAll, solutionOf, valuesOf
  , returns, sameReturns, toError, toIOError
  , label, classify, trivial, collect, collectAs
  ) where

import Control.Search.Unsafe (allValues)
import Test.Prop.Runner (structureOf, textOf)
import Test.Prop.Types

infix 1 -=-, <~>, <~~>, ~>, <~, <=>, #, #<, #>
infix 1 `is`, `isAlways`, `isEventually`, `returns`, `sameReturns`, `trivial`
infixr 0 ==>

-- Comparing two expressions

--- Each side has one value, and these are equal.
(-=-) :: (Eq a, Show a) => a -> a -> Prop
x -=- y = case valuesOf (x, y) of
  [(left, right)] -> verdict (left == right) (sides [left] [right])
  _               ->
    verdict False
      ("each side must have one value" : sides (valuesOf x) (valuesOf y))

--- Both sides have the same set of values.
(<~>) :: (Eq a, Show a) => a -> a -> Prop
(<~>) = comparing (\xs ys -> xs `within` ys && ys `within` xs)

--- Both sides have the same values, each as often.
(<~~>) :: (Eq a, Show a) => a -> a -> Prop
(<~~>) = comparing sameBag

--- Every value of the right side is one of the left.
(~>) :: (Eq a, Show a) => a -> a -> Prop
(~>) = comparing (flip within)

--- Every value of the left side is one of the right.
(<~) :: (Eq a, Show a) => a -> a -> Prop
(<~) = comparing within

--- Two operations are equivalent. If this is all that a property says, `curry test` gives both the same arguments,
--- partial ones too, and compares their partial values. Elsewhere, the sets of values are compared by structure.
(<=>) :: a -> a -> Prop
x <=> y
  | "<function>" `elem` take 1 xs = verdict False
      ["functions are compared only by a property `name = f <=> g`"]
  | otherwise = verdict (xs `within` ys && ys `within` xs)
      ["left:  " ++ listing xs, "right: " ++ listing ys]
 where
  xs = map structureOf (valuesOf x)
  ys = map structureOf (valuesOf y)

-- The values of one expression

--- The expression has one value, which satisfies the predicate.
is :: Show a => a -> (a -> Bool) -> Prop
x `is` p = about x (\xs -> single xs && all p xs)

--- All values satisfy the predicate.
isAlways :: Show a => a -> (a -> Bool) -> Prop
x `isAlways` p = case filter (not . p) (valuesOf x) of
  []        -> verdict True []
  wrong : _ -> verdict False ["one value is " ++ textOf wrong]

--- Some value satisfies the predicate.
isEventually :: Show a => a -> (a -> Bool) -> Prop
x `isEventually` p = about x (any p)

--- The condition has one value, which is `True`.
uniquely :: Bool -> Prop
uniquely c = c `is` id

--- All values of the condition are `True`.
always :: Bool -> Prop
always c = c `isAlways` id

--- Some value of the condition is `True`.
eventually :: Bool -> Prop
eventually c = c `isEventually` id

--- The expression has no value.
failing :: Show a => a -> Prop
failing x = about x null

--- The expression has a value.
successful :: Show a => a -> Prop
successful x = about x (not . null)

--- The expression has one value.
deterministic :: Show a => a -> Prop
deterministic x = about x single

--- The expression has so many different values.
(#) :: (Eq a, Show a) => a -> Int -> Prop
x # n = about x (\xs -> countUpTo (n + 1) xs == n)

--- The expression has fewer different values than this.
(#<) :: (Eq a, Show a) => a -> Int -> Prop
x #< n = about x (\xs -> countUpTo n xs < n)

--- The expression has more different values than this.
(#>) :: (Eq a, Show a) => a -> Int -> Prop
x #> n = about x (\xs -> countUpTo (n + 1) xs > n)

-- Choosing the inputs

--- Skips the inputs for which the condition is not `True`.
(==>) :: Bool -> Prop -> Prop
c ==> p = if or (valuesOf c) then p else Prop [Test Undef [] []]

--- The property holds of all values of the expression.
for :: Show a => a -> (a -> Prop) -> Prop
for x p = forAll (valuesOf x) p

--- The property holds of all elements of the list.
forAll :: Show a => [a] -> (a -> Prop) -> Prop
forAll xs p = Prop
  [ Test result (textOf x : inputs) labels
  | x <- xs
  , Test result inputs labels <- testsOf (p x)
  ]

--- Any value that satisfies the predicate.
solutionOf :: Data a => (a -> Bool) -> a
solutionOf p = p x &> x where x free

--- The values of an expression, as a lazy list.
valuesOf :: a -> [a]
valuesOf x = allValues x

-- Actions

--- The action returns this value.
returns :: (Eq a, Show a) => IO a -> a -> PropIO
action `returns` expected = action `sameReturns` return expected

--- Both actions return the same value.
sameReturns :: (Eq a, Show a) => IO a -> IO a -> PropIO
first `sameReturns` second = PropIO $ \_ _ -> do
  x <- first
  y <- second
  return (if x == y then Nothing else Just (unlines (sides [x] [y])))

--- Evaluating the expression completely raises an error.
toError :: a -> PropIO
toError x = toIOError (return $!! x)

--- The action raises an error.
toIOError :: IO a -> PropIO
toIOError action = PropIO $ \_ _ ->
  (action >> return (Just "no error was raised")) `catch` \_ -> return Nothing

-- Statistics

--- Labels the tests of a property. `curry test` counts the tests with each label.
label :: String -> Prop -> Prop
label name p = Prop
  [Test result inputs (name : labels) | Test result inputs labels <- testsOf p]

--- Labels the tests for which the condition holds.
classify :: Bool -> String -> Prop -> Prop
classify c name p = if c then label name p else p

--- Labels the tests for which the condition holds as trivial.
trivial :: Bool -> Prop -> Prop
trivial c p = classify c "trivial" p

--- Labels the tests with a value.
collect :: Show a => a -> Prop -> Prop
collect x = label (textOf x)

--- Labels the tests with a name and a value.
collectAs :: Show a => String -> a -> Prop -> Prop
collectAs name x = label (name ++ ": " ++ textOf x)

testsOf :: Prop -> [Test]
testsOf (Prop tests) = tests

verdict :: Bool -> [String] -> Prop
verdict holds reasons =
  Prop [Test (if holds then Ok else Falsified reasons) [] []]

about :: Show a => a -> ([a] -> Bool) -> Prop
about x holds = verdict (holds xs) ["found: " ++ listing (map textOf xs)]
 where xs = valuesOf x

comparing :: Show a => ([a] -> [a] -> Bool) -> a -> a -> Prop
comparing related x y = verdict (related xs ys) (sides xs ys)
 where
  xs = valuesOf x
  ys = valuesOf y

sides :: Show a => [a] -> [a] -> [String]
sides xs ys =
  ["left:  " ++ listing (map textOf xs), "right: " ++ listing (map textOf ys)]

-- The first few, since there may be no end of them.
listing :: [String] -> String
listing texts = case splitAt 10 texts of
  ([], _)       -> "no value"
  (first, more) ->
    foldr1 (\text rest -> text ++ " ? " ++ rest)
      (first ++ ["..." | not (null more)])

single :: [a] -> Bool
single xs = length (take 2 xs) == 1

within :: Eq a => [a] -> [a] -> Bool
xs `within` ys = all (`elem` ys) xs

sameBag :: Eq a => [a] -> [a] -> Bool
sameBag []       ys = null ys
sameBag (x : xs) ys = case break (== x) ys of
  (before, _ : after) -> sameBag xs (before ++ after)
  _                   -> False

-- The number of different elements, looking no further than it must.
countUpTo :: Eq a => Int -> [a] -> Int
countUpTo limit xs
  | limit <= 0 = 0
  | otherwise  = case xs of
      []       -> 0
      x : rest -> 1 + countUpTo (limit - 1) (filter (/= x) rest)
