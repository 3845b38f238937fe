--- What `curry test` runs. It calls these functions without regard to types:
--- the arguments of a property stand in one list.
---
--- A run does one task, on inputs that `curry test` has made. It reports on
--- standard output, in events that stand between marks.
module Test.Prop.Runner
  (runTests, testProperty, testAction, textOf, structureOf) where

import Control.Search.Unsafe (allValues)
import Test.Prop.Types

--- Does what is asked for, given the values of each generator by their size, a
--- way to show each argument, and a way to test an input.
runTests :: [[[a]]] -> [(Int, c) -> String]
         -> (Int -> [(Int, c)] -> IO [Test]) -> IO ()
runTests generated describers test =
  IO effectTestRequest >>= \(task, limit, inputs) -> case task of
    0 -> mapM_ (survey limit) generated
    1 -> mapM_ (report "shown" . zipWith describe describers) inputs
    _ -> testAll limit (test limit) inputs
 where describe text code = if fst code < 0 then "" else text code

effectTestRequest :: World -> Done (Int, Int, [[c]])
effectTestRequest external

-- The first values of a generator, each behind its size.
survey :: Int -> [[a]] -> IO ()
survey limit sizes = report "values" $ take limit
  [ shows size (' ' : structureOf x)
  | (size, xs) <- zip [0 .. 100 :: Int] sizes
  , x <- xs
  ]

-- Ends at the first failure, or when so many tests have passed.
testAll :: Int -> (i -> IO [Test]) -> [i] -> IO ()
testAll wanted test inputs = case inputs of
  input : later | wanted > 0 -> do
    report "input" []
    tests <- test input
    judge 0 tests $ \passed ->
      report "passed" [show passed] >> testAll (wanted - passed) test later
  _ -> report "done" []

judge :: Int -> [Test] -> (Int -> IO ()) -> IO ()
judge passed [] continue = continue passed
judge passed (test@(Test result more labels) : tests) continue =
  case (result, reasons test) of
    (Undef, _) -> judge passed tests continue
    (_, [])    ->
      mapM_ (\name -> report "label" [name]) labels
        >> (judge $! passed + 1) tests continue
    (_, why) -> report "culprit" more >> report "failed" why

--- The tests of a property on one input, up to the first that fails.
testProperty :: (i -> Prop) -> Int -> i -> IO [Test]
testProperty property limit input =
  return $ case allValues (decisive (property input)) of
    []    -> [Test (Falsified ["the property has no value"]) [] []]
    found -> concat found
 where
  -- Those that a condition rejects do not count, so more are taken.
  decisive (Prop tests) = untilFailure (take (20 * limit) tests)
  untilFailure []             = []
  untilFailure (test : tests) =
    test : if null (reasons test) then untilFailure tests else []

--- As `testProperty`, for a property of an action.
testAction :: (i -> PropIO) -> Int -> i -> IO [Test]
testAction property _ input = case property input of
  PropIO action -> action True "" >>= \reason ->
    return [Test (maybe Ok (Falsified . lines) reason) [] []]

reasons :: Test -> [String]
reasons (Test result _ _) = case result of
  Falsified why   -> if null why then ["it does not hold"] else why
  Ambigious _ why -> "it has several results" : why
  _               -> []

report :: String -> [String] -> IO ()
report event texts =
  putStr $!! "\xE000\xE001" ++ unlines (event : texts) ++ "\xE000"

--- A value as a goal would print it.
textOf :: Show a => a -> String
textOf x = (\value -> goalShown show value (structureOf value)) $!! x

--- A value by its structure.
structureOf :: a -> String
structureOf x = head (hostShowTerms [] [] $!! (x, ()))
