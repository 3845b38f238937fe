-- Enumerations, which give `[a .. b]` and its like their meaning.

--- Types with a first and a last value.
class Bounded a where
  --- The first and the last value.
  minBound, maxBound :: a

--- Types whose values can be numbered. An instance defines `toEnum` and
--- `fromEnum`. Going past an end of the type fails.
class Enum a where
  --- The next and the previous value.
  succ, pred :: a -> a
  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)

  --- The value with a number.
  toEnum :: Int -> a

  --- The number of a value.
  fromEnum :: a -> Int

  --- `[a ..]`
  enumFrom :: a -> [a]
  enumFrom first = map toEnum (enumIntFromBy (fromEnum first) 1)

  --- `[a, b ..]`
  enumFromThen :: a -> a -> [a]
  enumFromThen first second = map toEnum [fromEnum first, fromEnum second ..]

  --- `[a .. z]`
  enumFromTo :: a -> a -> [a]
  enumFromTo first limit =
    map toEnum (enumIntFromTo (fromEnum first) (fromEnum limit))

  --- `[a, b .. z]`
  enumFromThenTo :: a -> a -> a -> [a]
  enumFromThenTo first second limit =
    map toEnum [fromEnum first, fromEnum second .. fromEnum limit]

instance Enum Int where
  succ n                    = primIntAdd n 1
  pred n                    = primIntSubtract n 1
  toEnum n                  = n
  fromEnum n                = n
  enumFrom first            = enumIntFromBy first 1
  enumFromThen first second = enumIntFromBy first (second - first)
  enumFromTo first limit    = enumIntFromTo first limit
  enumFromThenTo first second limit =
    if first <= second
      then enumIntUpBy first (second - first) limit
      else enumIntDownBy first (second - first) limit

-- Each number is computed with its cell, so that skipping builds no chain.
enumIntFromBy :: Int -> Int -> [Int]
enumIntFromBy n step = n : (enumIntFromBy $! n + step) step

enumIntFromTo :: Int -> Int -> [Int]
enumIntFromTo n limit =
  if n > limit then [] else n : enumIntFromTo (n + 1) limit

enumIntUpBy :: Int -> Int -> Int -> [Int]
enumIntUpBy n step limit =
  if n > limit then [] else n : enumIntUpBy (n + step) step limit

enumIntDownBy :: Int -> Int -> Int -> [Int]
enumIntDownBy n step limit =
  if n < limit then [] else n : enumIntDownBy (n + step) step limit

instance Bounded Char where
  minBound = '\0'
  maxBound = '\1114111'

instance Enum Char where
  succ c         = if c < maxBound then primIntToChar (ord c + 1) else failed
  pred c         = if c > minBound then primIntToChar (ord c - 1) else failed
  toEnum n       = chr n
  fromEnum c     = ord c
  enumFrom first = enumFromTo first maxBound
  enumFromThen first second =
    enumFromThenTo first second (if first <= second then maxBound else minBound)
  enumFromTo first limit = enumCharFromTo (ord first) (ord limit)

enumCharFromTo :: Int -> Int -> String
enumCharFromTo n limit =
  if n > limit then [] else primIntToChar n : enumCharFromTo (n + 1) limit
