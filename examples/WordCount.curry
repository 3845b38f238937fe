-- The most frequent words of standard input: an everyday functional program.
-- `curryc examples/WordCount.curry` makes an executable of it.
--
-- $ echo 'To be, or not to be: that is the question.' | curry run examples/WordCount.curry -- 3
-- 2 be
-- 2 to
-- 1 is
import Data.Char (toLower)
import Data.List (group, sort, sortBy)
import System.Environment (getArgs)
import System.IO (getContents)

frequencies :: String -> [(Int, String)]
frequencies text = sortBy oftener [(length run, head run) | run <- runs]
 where
  runs        = group (sort (words (map plain text)))
  plain c     = if isAlpha c then toLower c else ' '
  oftener a b = fst a >= fst b

main :: IO ()
main = do
  arguments <- getArgs
  text <- getContents
  let wanted = case concatMap reads arguments of
        [(number, "")] -> number
        _              -> 10
  mapM_ (\(count, word) -> putStrLn (show count ++ " " ++ word))
    (take wanted (frequencies text))
