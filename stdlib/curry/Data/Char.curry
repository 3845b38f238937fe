--- Classes of characters, case and digits. Letters are those of ASCII.
module Data.Char
  ( isAscii, isLatin1, isControl, isSpace
  , isAlpha, isAlphaNum, isUpper, isLower, isAsciiUpper, isAsciiLower
  , isDigit, isBinDigit, isOctDigit, isHexDigit
  , toUpper, toLower, digitToInt, intToDigit, ord, chr
  ) where

--- Whether a character is among the first 128.
isAscii :: Char -> Bool
isAscii c = c <= '\127'

--- Whether a character is among the first 256.
isLatin1 :: Char -> Bool
isLatin1 c = c <= '\255'

--- Whether a character is one of the 65 that control a device.
isControl :: Char -> Bool
isControl c = c < ' ' || isBetween '\127' '\159' c

--- The same as `isUpper`.
isAsciiUpper :: Char -> Bool
isAsciiUpper c = isUpper c

--- The same as `isLower`.
isAsciiLower :: Char -> Bool
isAsciiLower c = isLower c

--- The capital of a small letter; any other character is unchanged.
toUpper :: Char -> Char
toUpper c = if isLower c then primIntToChar (ord c - 32) else c

--- The small letter of a capital; any other character is unchanged.
toLower :: Char -> Char
toLower c = if isUpper c then primIntToChar (ord c + 32) else c

--- The value of a hexadecimal digit. Any other character is an error.
digitToInt :: Char -> Int
digitToInt c =
  if isHexDigit c
    then digitValue c
    else error ("digitToInt: " ++ show c ++ " is not a digit")

--- The digit for 0 to 15, in upper case. Any other number is an error.
intToDigit :: Int -> Char
intToDigit n =
  if n < 0 || n > 15
    then error ("intToDigit: " ++ show n ++ " is not a digit")
    else primIntToChar (n + (if n < 10 then 48 else 55))
