--- Command-line options in the style of GNU: `-v`, `-ofile`, `--output=file`,
--- several letters after one dash, any clear prefix of a long name, and `--` to
--- end the options.
module System.Console.GetOpt
  (OptDescr (..), ArgDescr (..), ArgOrder (..), getOpt, getOpt', usageInfo) where

import Data.List (intercalate, isPrefixOf)

--- An option: its letters, its long names, its argument and its help text.
data OptDescr a = Option [Char] [String] (ArgDescr a) String

--- What an option means: by itself, with an argument, or with or without one.
--- The string names the argument in the help.
data ArgDescr a
  = NoArg a
  | ReqArg (String -> a) String
  | OptArg (Maybe String -> a) String

--- What a word that is no option does: it ends the options, it is set aside, or
--- it is turned into one.
data ArgOrder a = RequireOrder | Permute | ReturnInOrder (String -> a)

data Item a = Meaning a | Operand String | Unknown String | Problem String

--- The options, the other words, and a message for each mistake.
getOpt :: ArgOrder a -> [OptDescr a] -> [String] -> ([a], [String], [String])
getOpt order options arguments = case getOpt' order options arguments of
  (meanings, operands, unknowns, problems) ->
    ( meanings, operands
    , problems ++ ["unrecognized option " ++ quoted u ++ "\n" | u <- unknowns]
    )

--- As `getOpt`, but the unknown options come third, and are no mistakes.
getOpt' :: ArgOrder a -> [OptDescr a] -> [String]
        -> ([a], [String], [String], [String])
getOpt' order options arguments =
  ( [x | Meaning x <- items], [x | Operand x <- items]
  , [x | Unknown x <- items], [x | Problem x <- items]
  )
 where items = scan order options arguments

scan :: ArgOrder a -> [OptDescr a] -> [String] -> [Item a]
scan order options = next
 where
  next []            = []
  next (word : rest) = case word of
    "--"                -> map operand rest
    '-' : '-' : written -> long (break (== '=') written) rest
    '-' : letter : more -> short letter more rest
    _                   -> case order of
      RequireOrder -> map Operand (word : rest)
      _            -> operand word : next rest

  operand word = case order of
    ReturnInOrder wrap -> Meaning (wrap word)
    _                  -> Operand word

  long (name, value) rest = case if null exact then begun else exact of
    [] -> Unknown (flag ++ value) : next rest
    [Option _ _ (NoArg _) _] | not (null value) ->
      complaint flag "doesn't allow an argument\n" : next rest
    [Option _ _ argument _] -> given flag argument attached rest
    several                 -> ambiguous flag several : next rest
   where
    flag       = "--" ++ name
    attached   = if null value then Nothing else Just (tail value)
    exact      = named (name ==)
    begun      = named (name `isPrefixOf`)
    named test =
      [option | option@(Option _ names _ _) <- options, any test names]

  short letter more rest =
    case [option | option@(Option ls _ _ _) <- options, letter `elem` ls] of
      [] -> Unknown flag : others
      [Option _ _ (NoArg x) _] -> Meaning x : others
      [Option _ _ argument _]  -> given flag argument attached rest
      several                  -> ambiguous flag several : next rest
   where
    flag     = ['-', letter]
    attached = if null more then Nothing else Just more
    others   = next (if null more then rest else ('-' : more) : rest)

  given flag argument attached rest = case argument of
    NoArg x          -> Meaning x : next rest
    OptArg wrap _    -> Meaning (wrap attached) : next rest
    ReqArg wrap what -> case maybe rest (: rest) attached of
      value : later -> Meaning (wrap value) : next later
      [] -> [complaint flag ("requires an argument " ++ what ++ "\n")]

complaint :: String -> String -> Item a
complaint flag text = Problem ("option " ++ quoted flag ++ " " ++ text)

ambiguous :: String -> [OptDescr a] -> Item a
ambiguous flag candidates =
  complaint flag (usageInfo "is ambiguous; could be one of:" candidates)

quoted :: String -> String
quoted flag = "`" ++ flag ++ "'"

--- A header line, and a table of the options.
usageInfo :: String -> [OptDescr a] -> String
usageInfo header options =
  unlines (header : zipWith3 row (aligned letters) (aligned names) helps)
 where
  (letters, names, helps) = unzip3 (concatMap cells options)
  row left middle right   = concatMap ("  " ++) [left, middle, right]

aligned :: [String] -> [String]
aligned column = [cell ++ replicate (width - length cell) ' ' | cell <- column]
 where width = foldr (max . length) 0 column

cells :: OptDescr a -> [(String, String, String)]
cells (Option letters names argument help) =
  zip3 (spelt [['-', letter] ++ afterLetter | letter <- letters])
    (spelt ["--" ++ name ++ afterName | name <- names])
    (if null help then [""] else lines help)
 where
  spelt forms = intercalate ", " forms : repeat ""

  (afterLetter, afterName) = case argument of
    NoArg _       -> ("", "")
    ReqArg _ what -> (' ' : what, '=' : what)
    OptArg _ what -> ("[" ++ what ++ "]", "[=" ++ what ++ "]")
