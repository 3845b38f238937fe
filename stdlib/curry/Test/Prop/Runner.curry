--- What `curry test` runs. It calls these functions without regard to types: the arguments of a property stand in
--- one list, and so do the fields of a constructor.
---
--- The runner reports on standard output, in events that stand between marks: `input` before each input, `label`
--- for each label, and in the end `passed` with the number of tests, or `culprit` and `failed` with the reasons.
module Test.Prop.Runner
  ( Sized, integers, floats, characters, variants, toTree, fromTree
  , testProperty, testAction
  , textOf, structureOf
  ) where

import Control.Search.SearchTree (SearchTree (..))
import Control.Search.Unsafe (allValues)
import Test.Prop.Types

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

--- Tests a property on at most so many inputs, given the values of each argument and a way to show them.
testProperty :: Int -> [Sized a] -> ([a] -> [String]) -> ([a] -> Prop) -> IO ()
testProperty limit arguments describe property =
  testAll limit arguments describe (return . results)
 where
  results input = case allValues (decisive (property input)) of
    []    -> [Test (Falsified ["the property has no value"]) [] []]
    found -> concat found
  decisive (Prop tests) = untilFailure (take (attempts limit) tests)
  untilFailure []             = []
  untilFailure (test : tests) =
    test : if null (reasons test) then untilFailure tests else []

--- As `testProperty`, for a property of an action.
testAction :: Int -> [Sized a] -> ([a] -> [String]) -> ([a] -> PropIO) -> IO ()
testAction limit arguments describe property =
  testAll limit arguments describe (run . property)
 where
  run (PropIO action) = action True "" >>= \reason ->
    return [Test (maybe Ok (Falsified . lines) reason) [] []]

testAll :: Int -> [Sized a] -> ([a] -> [String]) -> ([a] -> IO [Test]) -> IO ()
testAll limit arguments describe run =
  next 0 (take (attempts limit) (concat (take sizes (tuples arguments))))
 where
  -- Few programs are meant for numbers or lengths far beyond this.
  sizes = if null arguments then 1 else 101

  next passed inputs = case inputs of
    input : later | passed < limit -> do
      report "input" $!! describe input
      tests <- run input
      judge (describe input) passed tests (\now -> next now later)
    _ -> report "passed" [show passed]

judge :: [String] -> Int -> [Test] -> (Int -> IO ()) -> IO ()
judge _ passed [] continue = continue passed
judge input passed (test@(Test result more labels) : tests) continue =
  case (result, reasons test) of
    (Undef, _) -> judge input passed tests continue
    (_, [])    ->
      mapM_ (\name -> report "label" [name]) labels
        >> (judge input $! passed + 1) tests continue
    (_, why) -> report "culprit" (input ++ more) >> report "failed" why

-- Inputs that a condition rejects do not count as tests, so more are tried.
attempts :: Int -> Int
attempts limit = 20 * limit

reasons :: Test -> [String]
reasons (Test result _ _) = case result of
  Falsified why   -> if null why then ["it does not hold"] else why
  Ambigious _ why -> "it has several results" : why
  _               -> []

report :: String -> [String] -> IO ()
report event texts =
  putStr ("\xE000\xE001" ++ unlines (event : texts) ++ "\xE000")

--- A value as a goal would print it.
textOf :: Show a => a -> String
textOf x = (\value -> goalShown show value (structureOf value)) $!! x

--- A value by its structure.
structureOf :: a -> String
structureOf x = head (hostShowTerms [] [] $!! (x, ()))
