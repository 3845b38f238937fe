--- Parsers for integers. Each skips white space, and takes all the digits.
module Numeric (readInt, readNat, readHex, readOct, readBin) where

--- A decimal number that may have a minus sign.
readInt :: ReadS Int
readInt text = case dropWhile isSpace text of
  '-' : digits -> [(negate n, rest) | (n, rest) <- readNat digits]
  digits       -> readNat digits

--- A decimal number without a sign.
readNat :: ReadS Int
readNat text = readDigits 10 isDigit text

--- A hexadecimal number without a prefix.
readHex :: ReadS Int
readHex text = readDigits 16 isHexDigit text

--- An octal number without a prefix.
readOct :: ReadS Int
readOct text = readDigits 8 isOctDigit text

--- A binary number without a prefix.
readBin :: ReadS Int
readBin text = readDigits 2 isBinDigit text

readDigits :: Int -> (Char -> Bool) -> ReadS Int
readDigits base isValid text =
  case spanStrictly isValid (dropWhile isSpace text) of
    ([], _)        -> []
    (digits, rest) -> [(digitsValue base digits, rest)]
