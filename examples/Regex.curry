-- Regular expressions in five lines. An expression is any of the words that it
-- matches, and unification with a given word steers the choices.
--
-- $ curry run examples/Regex.curry
-- [True,True,False]
-- $ curry run examples/Regex.curry -n 3 -e 'word (Many (text "ab"))'
-- ""
-- "ab"
-- "abab"
-- $ curry run examples/Regex.curry -e 'grep (text "colo" :. (text "u" :| Empty) :. text "r") "a color, a colour"'
-- "color"
-- "colour"
import Control.Search.SetFunctions (notEmpty, set2)

infixr 6 :.
infixr 5 :|

data Regex = Empty | Letter Char | Regex :. Regex | Regex :| Regex | Many Regex

word :: Regex -> String
word Empty      = ""
word (Letter c) = [c]
word (a :. b)   = word a ++ word b
word (a :| b)   = word a ? word b
word (Many a)   = "" ? word (a :. Many a)

text :: String -> Regex
text = foldr ((:.) . Letter) Empty

-- Unification is true or fails. A set function turns the failure into False.
matches :: Regex -> String -> Bool
matches regex string = notEmpty (set2 spells regex string)

spells :: Regex -> String -> Bool
spells regex string = word regex =:= string

-- Any part of a string that matches.
grep :: Regex -> String -> String
grep regex string | _ ++ found ++ _ =:= string = found
 where found = word regex

main :: [Bool]
main = map (matches identifier) ["ab0", "b", "0a"]
 where
  letter     = Letter 'a' :| Letter 'b'
  identifier = letter :. Many (letter :| Letter '0')
