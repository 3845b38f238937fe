-- Values as text, in the notation of Curry's source.

--- A piece of text, as the function that puts it in front of another. Such
--- pieces are joined with `.` in constant time.
type ShowS = String -> String

--- Types whose values can be written. An instance defines `show` or `showsPrec`.
class Show a where
  --- A value as text.
  show :: a -> String
  show x = showsPrec 0 x ""

  --- A value as the operand of an operator with the given precedence, which is
  --- 11 for the argument of a function.
  showsPrec :: Int -> a -> ShowS
  showsPrec _ x rest = show x ++ rest

  --- A list of values; this is how strings get their quotes.
  showList :: [a] -> ShowS
  showList xs rest = showItems xs rest

showItems :: Show a => [a] -> ShowS
showItems []       rest = '[' : ']' : rest
showItems (x : xs) rest = '[' : showsPrec 0 x (showLaterItems xs rest)

showLaterItems :: Show a => [a] -> ShowS
showLaterItems []       rest = ']' : rest
showLaterItems (x : xs) rest = ',' : showsPrec 0 x (showLaterItems xs rest)

--- `show` as a piece.
shows :: Show a => a -> ShowS
shows x rest = showsPrec 0 x rest

--- A character as a piece, without quotes.
showChar :: Char -> ShowS
showChar c rest = c : rest

--- A string as a piece, without quotes.
showString :: String -> ShowS
showString text rest = text ++ rest

--- Puts a piece in parentheses if the condition is true.
showParen :: Bool -> ShowS -> ShowS
showParen needed piece rest =
  if needed then '(' : piece (')' : rest) else piece rest

--- Puts pieces in parentheses, with commas between them.
showTuple :: [ShowS] -> ShowS
showTuple (first : others) rest = '(' : first (foldr later (')' : rest) others)
 where later piece text = ',' : piece text

instance Show a => Show [a] where
  showsPrec _ xs rest = showList xs rest

instance Show Int where
  show n = if n >= 0 then showNatural n "" else '-' : showNatural (negate n) ""
  showsPrec precedence n rest =
    if n >= 0
      then showNatural n rest
      else showParen (precedence > 6) (showChar '-' . showNatural (negate n))
             rest

-- Dividing a large number digit by digit would take quadratic time.
showNatural :: Int -> ShowS
showNatural n rest =
  if n < 1000000000000000000
    then showDigits n rest
    else (hostShowNumber $# n) ++ rest

showDigits :: Int -> ShowS
showDigits n rest =
  let others = n `quot` 10
      digit  = primIntToChar (n - 10 * others + 48)
  in others `seq` digit `seq`
     if others == 0 then digit : rest else showDigits others (digit : rest)

instance Show Float where
  show x = hostShowNumber $# x
  showsPrec precedence x rest = case hostShowNumber $# x of
    text@('-' : _) -> showParen (precedence > 6) (showString text) rest
    text           -> text ++ rest

instance Show Char where
  showsPrec _ c rest = c `seq` '\'' : showQuoted '\'' [c] rest
  showList text rest = text `seq` '"' : showQuoted '"' text rest

-- The characters of a literal, and its closing mark.
showQuoted :: Char -> String -> ShowS
showQuoted mark []       rest = mark : rest
showQuoted mark (c : cs) rest =
  if c == mark || c == '\\'
    then '\\' : c : showQuoted mark cs rest
    else if isBetween ' ' '~' c
      then c : showQuoted mark cs rest
      else '\\' : showEscape c cs (showQuoted mark cs rest)

-- An escape after its backslash. A digit must not seem to continue a number.
showEscape :: Char -> String -> ShowS
showEscape c following rest =
  if isBetween '\a' '\r' c
    then take 1 (drop (ord c - 7) "abtnvfr") ++ rest
    else (if c < '\a' then "0" else "") ++ showDigits (ord c) separated
 where separated = if startsWith isDigit following then "\\&" ++ rest else rest

startsWith :: (a -> Bool) -> [a] -> Bool
startsWith _    []      = False
startsWith test (x : _) = test x
