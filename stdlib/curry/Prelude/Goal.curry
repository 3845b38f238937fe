-- What the entry of a goal calls to print its answer.

--- The text of a normal form: by the function if it is ground, and else the given text of its structure.
goalShown :: (a -> String) -> a -> String -> String
goalShown display value structure =
  if hostIsGround value then display value else structure

--- One of the texts of an answer, by its place.
goalPart :: [String] -> Int -> String
goalPart (text : texts) place =
  if place == 0 then text else goalPart texts (place - 1)

--- Runs an action, and prints a line about its result if all of that line exists.
goalPrint :: IO a -> (a -> String) -> IO ()
goalPrint action answer = action >>= \result -> putStrLn $!! answer result

--- Runs an action, and hands its result to the prompt, for the lines to come.
goalKeep :: IO a -> IO a
goalKeep action = action >>= \result ->
  IO (\world -> (\value -> effectKeep value world) $!! result) >> return result

effectKeep :: a -> World -> Done ()
effectKeep external
