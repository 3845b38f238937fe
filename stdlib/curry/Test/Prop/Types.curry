--- The types of properties. `Test.Prop` builds their values, and `curry test` reads them.
module Test.Prop.Types (Prop (..), PropIO (..), Test (..), Result (..)) where

--- A property, as the tests that it comes to.
data Prop = Prop [Test]

--- A property of an action. It is told whether to be quiet and what it is called, and gives the reason why it does
--- not hold, if there is one.
data PropIO = PropIO (Bool -> String -> IO (Maybe String))

--- The result of a test, its inputs as they are shown, and its labels.
data Test = Test Result [String] [String]

--- How a test ends.
data Result
  = Undef -- its condition is false
  | Ok
  | Falsified [String]        -- with the lines that say why
  | Ambigious [Bool] [String] -- it has several results
