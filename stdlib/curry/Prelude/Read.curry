-- Values from text. `read` undoes `show`, in time proportional to the text.

--- A parser: each way to read a value from the start of a text, with the rest.
type ReadS a = String -> [(a, String)]

--- Types whose values can be read. An instance defines `readsPrec`.
class Read a where
  --- Reads the operand of an operator with the given precedence, which is 11
  --- for the argument of a function.
  readsPrec :: Int -> ReadS a

  --- Reads a list of values; this is how strings get their quotes.
  readList :: ReadS [a]
  readList text = readItems text

readItems :: Read a => ReadS [a]
readItems text = readParen False (concatMap inside . readToken "[") text
 where
  inside rest = [([], after) | after <- readToken "]" rest] ++ item [] rest

  item earlier rest = case reads rest of
    [(x, after)] -> next (x : earlier) after
    found        -> concatMap (\(x, after) -> next (x : earlier) after) found

  next earlier rest = case dropWhile isSpace rest of
    ',' : after -> item earlier after
    ']' : after -> [(reverse earlier, after)]
    _           -> []

--- Reads a value from the start of a text.
reads :: Read a => ReadS a
reads text = readsPrec 0 text

--- The value that a whole text denotes. It fails unless there is exactly one.
read :: Read a => String -> a
read text = case wholeParses (reads text) of
  [x] -> x
  _   -> failed

wholeParses :: [(a, String)] -> [a]
wholeParses parses = [x | (x, rest) <- parses, all isSpace rest]

--- Lets a parser read in parentheses; it must if the condition is true.
readParen :: Bool -> ReadS a -> ReadS a
readParen needed parser text = case dropWhile isSpace text of
  '(' : inside ->
    bare
      ++ [ (x, after)
         | (x, rest) <- readParen False parser inside
         , after <- readToken ")" rest
         ]
  _ -> bare
 where bare = if needed then [] else parser text

-- The text after the expected lexeme, if that comes next.
readToken :: String -> String -> [String]
readToken expected text = case dropWhile isSpace text of
  start@(c : _) | startsWith (== c) expected ->
    [rest | (lexeme, rest) <- lex start, lexeme == expected]
  _ -> []

instance Read a => Read [a] where
  readsPrec _ text = readList text

instance Read Int where
  readsPrec _ text = readSigned natural text
   where natural lexeme = [digitsValue 10 lexeme | all isDigit lexeme]

instance Read Float where
  readsPrec _ text = readSigned decimal text
   where
    decimal lexeme =
      [ hostReadFloat $## lexeme
      | startsWith isDigit lexeme || lexeme `elem` ["Infinity", "NaN"]
      ]

-- Reads a number, given the value of a lexeme that is not empty.
readSigned :: Num a => (String -> [a]) -> ReadS a
readSigned value = readParen False $ \text -> case lex text of
  [("", _)]     -> []
  [("-", rest)] ->
    [ (negate x, after)
    | (lexeme@(_ : _), after) <- lex rest
    , x <- value lexeme
    ]
  [(lexeme, rest)] -> [(x, rest) | x <- value lexeme]
  _                -> []

instance Read Char where
  readsPrec _ = readParen False $ \text ->
    [(c, rest) | ([c], rest) <- readLiteral '\'' text]
  readList text = readParen False (readLiteral '"') text ++ readItems text

readLiteral :: Char -> ReadS String
readLiteral mark text = case dropWhile isSpace text of
  c : inside | c == mark ->
    [(value, rest) | (value, _, rest) <- scanLiteral mark inside]
  _ -> []

-- The value of a literal after its opening mark, the number of characters up to
-- and with its closing mark, and the text after that.
scanLiteral :: Char -> String -> [(String, Int, String)]
scanLiteral mark = go [] 1
 where
  go :: String -> Int -> String -> [(String, Int, String)]
  go _     _    []       = []
  go value size (c : cs) =
    if c == mark
      then [(reverse value, size, cs)]
      else if c /= '\\'
        then (go (c : value) $! size + 1) cs
        else case scanEscape cs of
          Just (meant, used) ->
            (go (meant ++ value) $! size + 1 + used) (drop used cs)
          Nothing -> []

-- What the escape after a backslash means, and its number of characters.
scanEscape :: String -> Maybe (String, Int)
scanEscape text = case text of
  '&' : _ -> Just ("", 1)
  '^' : c : _ | isBetween '@' '_' c -> Just ([chr (ord c - 64)], 2)
  'o' : rest -> numeral 1 8 isOctDigit rest
  'x' : rest -> numeral 1 16 isHexDigit rest
  c : _
    | isDigit c -> numeral 0 10 isDigit text
    | isSpace c -> gap (span isSpace text)
  _ -> case filter (\(name, _) -> take (length name) text == name) escapes of
    (name, c) : _ -> Just ([c], length name)
    []            -> Nothing
 where
  numeral :: Int -> Int -> (Char -> Bool) -> String -> Maybe (String, Int)
  numeral prefix base isValid rest =
    let digits = takeWhile isValid rest
        code   = digitsValue base digits
    in if null digits || code > 1114111
         then Nothing
         else Just ([chr code], prefix + length digits)

  gap :: (String, String) -> Maybe (String, Int)
  gap (spaces, rest) =
    if startsWith (== '\\') rest then Just ("", length spaces + 1) else Nothing

escapes :: [(String, Char)]
escapes =
  zip (map (: []) "nt\\\"'abvfr") "\n\t\\\"'\a\b\v\f\r"
    ++ ("DEL", '\127') : zip (words controlNames) ['\0' ..]
 where
  controlNames =
    "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE "
      ++ "DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"

--- Reads one lexeme of Curry, after any white space. At the end of the text it
--- reads `""`.
lex :: ReadS String
lex text = case text of
  [] -> [("", "")]
  c : cs
    | isSpace c             -> lex cs
    | isDigit c             -> [splitAt (numeralLength text) text]
    | isNameStart c         -> [spanStrictly isNamePart text]
    | c `elem` "()[],{};`"  -> [([c], cs)]
    | isSymbolPart c        -> [spanStrictly isSymbolPart text]
    | c == '"' || c == '\'' ->
        [ (c : take size cs, rest)
        | (value, size, rest) <- scanLiteral c cs
        , c == '"' || length value == 1
        ]
    | otherwise -> []

isNameStart, isNamePart, isSymbolPart :: Char -> Bool
isNameStart c = isAlpha c || c == '_' || c > '\160' && not (isSpace c)
isNamePart c = isNameStart c || isDigit c || c == '\''
isSymbolPart c = c `elem` "=-:+*/<>!?.&|^~@#$%\\"

spanStrictly :: (a -> Bool) -> [a] -> ([a], [a])
spanStrictly keep = go []
 where
  go kept list = case list of
    x : xs | keep x -> go (x : kept) xs
    _               -> (reverse kept, list)

-- The length of the digits, fraction and exponent at the start of a text.
numeralLength :: String -> Int
numeralLength = whole 0
 where
  whole, fraction, scale, digits :: Int -> String -> Int
  whole size text = case text of
    c : rest | isDigit c       -> (whole $! size + 1) rest
    '.' : c : rest | isDigit c -> fraction (size + 2) rest
    _ -> scale size text

  fraction size text = case text of
    c : rest | isDigit c -> (fraction $! size + 1) rest
    _                    -> scale size text

  scale size text = case text of
    e : rest | e == 'e' || e == 'E' -> case rest of
      c : _ | isDigit c -> digits (size + 1) rest
      sign : c : _ | sign `elem` "+-" && isDigit c ->
        digits (size + 2) (tail rest)
      _ -> size
    _ -> size

  digits size text = size + length (takeWhile isDigit text)
