-- Who can give blood to whom? The problem is from "Lazy Context Cloning for
-- Non-Deterministic Graph Rewriting" by Antoy, Brown and Chiang.
--
-- A function may have several values, and may be run backwards: given a free
-- variable, its rules find the arguments that lead to a result.
--
-- $ curry run examples/Donors.curry
-- "Doug"
-- "Lisa"
-- $ curry run examples/Donors.curry -e 'recipient donor =:= Blood B Minus where donor free'
-- {donor=Blood O Minus} True
-- {donor=Blood B Minus} True

data Group = O | A | B | AB
  deriving Show

data Rhesus = Minus | Plus
  deriving Show

data Blood = Blood Group Rhesus
  deriving Show

-- Any blood type that tolerates a donor's.
recipient :: Blood -> Blood
recipient (Blood group rhesus) = Blood (widen group) (rhesus ? raise rhesus)
 where
  widen O  = O ? A ? B ? AB
  widen A  = A ? AB
  widen B  = B ? AB
  widen AB = AB

  raise Minus = Plus

bloodOf :: String -> Blood
bloodOf "John" = Blood AB Plus
bloodOf "Doug" = Blood AB Minus
bloodOf "Lisa" = Blood A Minus

donorFor :: String -> String
donorFor patient
  | recipient (bloodOf donor) =:= bloodOf patient && donor /= patient = donor
 where donor free

main :: String
main = donorFor "John"
