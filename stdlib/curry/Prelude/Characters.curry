-- Characters and strings. Letters and digits are those of ASCII.

--- The code point of a character.
ord :: Char -> Int
ord c = primCharToInt c

--- The character with a code point; the nearest if the number is none.
chr :: Int -> Char
chr n =
  if n < 0
    then minBound
    else if n > 1114111 then maxBound else primIntToChar n

isBetween :: Char -> Char -> Char -> Bool
isBetween low high c = low <= c && c <= high

--- Whether a character is one of `A` to `Z`.
isUpper :: Char -> Bool
isUpper c = isBetween 'A' 'Z' c

--- Whether a character is one of `a` to `z`.
isLower :: Char -> Bool
isLower c = isBetween 'a' 'z' c

--- Whether a character is an ASCII letter.
isAlpha :: Char -> Bool
isAlpha c = isLower c || isUpper c

--- Whether a character is an ASCII letter or a decimal digit.
isAlphaNum :: Char -> Bool
isAlphaNum c = isAlpha c || isDigit c

--- Whether a character is `0` or `1`.
isBinDigit :: Char -> Bool
isBinDigit c = isBetween '0' '1' c

--- Whether a character is one of `0` to `7`.
isOctDigit :: Char -> Bool
isOctDigit c = isBetween '0' '7' c

--- Whether a character is one of `0` to `9`.
isDigit :: Char -> Bool
isDigit c = isBetween '0' '9' c

--- Whether a character is a decimal digit, or `a` to `f` in either case.
isHexDigit :: Char -> Bool
isHexDigit c = isDigit c || isBetween 'a' 'f' c || isBetween 'A' 'F' c

--- Whether a character is a space, a tab or a line break.
isSpace :: Char -> Bool
isSpace c =
  if c <= ' '
    then c == ' ' || isBetween '\t' '\r' c
    else c >= '\160' && isWideSpace c

isWideSpace :: Char -> Bool
isWideSpace c = c `elem` "\160\5760\6158\8192\8239\8287\12288"

-- The value of a hexadecimal digit.
digitValue :: Char -> Int
digitValue c = if c <= '9' then ord c - 48 else ord c `mod` 32 + 9

-- The number that digits denote in a base.
digitsValue :: Int -> String -> Int
digitsValue base digits = first (length digits) digits
 where
  -- By halves, since one digit at a time takes quadratic time on a big number.
  first :: Int -> String -> Int
  first count ds
    | count <= 40 = go 0 (take count ds)
    | otherwise   = first high ds * base ^ low + first low (drop high ds)
   where
    low  = count `div` 2
    high = count - low

  go :: Int -> String -> Int
  go total []       = total
  go total (d : ds) = (go $! total * base + digitValue d) ds

--- `==` on strings.
eqString :: String -> String -> Bool
eqString first second = equalLists first second

--- The lines of a text, without their line breaks.
lines :: String -> [String]
lines []           = []
lines text@(_ : _) = case splitLine text of (line, later) -> line : later

-- Going over a line twice, to copy and to skip it, allocates far less than `break`
-- does. It is done in pieces, so that the skip holds on to no long line.
splitLine :: String -> (String, [String])
splitLine text = (copyPiece 4096 text next, snd next)
 where next = skipPiece 4096 text

copyPiece :: Int -> String -> (String, [String]) -> String
copyPiece room text next =
  if room == 0
    then fst next
    else fcase text of
      []     -> []
      c : cs -> if c == '\n' then [] else c : copyPiece (room - 1) cs next

skipPiece :: Int -> String -> (String, [String])
skipPiece room text =
  if room == 0
    then splitLine text
    else fcase text of
      []     -> ([], [])
      c : cs -> if c == '\n' then ([], lines cs) else skipPiece (room - 1) cs

--- Joins lines, with a line break after each.
unlines :: [String] -> String
unlines []            = []
unlines (line : rest) = lineThen line rest

lineThen :: String -> [String] -> String
lineThen []       rest = '\n' : unlines rest
lineThen (c : cs) rest = c : lineThen cs rest

--- The parts of a text between white space.
words :: String -> [String]
words []       = []
words (c : cs) =
  if isSpace c then words cs else (c : firstWord cs) : laterWords cs

firstWord :: String -> String
firstWord []       = []
firstWord (c : cs) = if isSpace c then [] else c : firstWord cs

laterWords :: String -> [String]
laterWords []       = []
laterWords (c : cs) = if isSpace c then words cs else laterWords cs

--- Joins words, with a space between each two.
unwords :: [String] -> String
unwords []            = []
unwords (word : rest) = wordThen word rest

wordThen :: String -> [String] -> String
wordThen []       rest = if null rest then [] else ' ' : unwords rest
wordThen (c : cs) rest = c : wordThen cs rest
