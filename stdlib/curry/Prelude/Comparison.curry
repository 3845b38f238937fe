-- Equality and order. The instances for tuples are in Tuples.curry.

--- Types with a test for equality. An instance defines one of the two methods.
class Eq a where
  --- Whether two values are equal.
  (==) :: a -> a -> Bool
  x == y = not (x /= y)

  --- Whether two values differ.
  (/=) :: a -> a -> Bool
  x /= y = not (x == y)

  -- Whether `==` compares structure, so that unification may solve it. The
  -- argument only gives the type, and is never evaluated.
  structuralEquality :: a -> Bool
  structuralEquality _ = False

--- Totally ordered types. An instance defines `compare` or `<=`.
class Eq a => Ord a where
  --- Whether the first value is below, equal to or above the second.
  compare :: a -> a -> Ordering
  compare x y = if x == y then EQ else if x <= y then LT else GT

  --- The usual relations.
  (<), (>), (<=), (>=) :: a -> a -> Bool
  x < y  = x <= y && x /= y
  x > y  = not (x <= y)
  x <= y = isAtMost (compare x y)
  x >= y = y <= x

  --- The smaller and the larger of two values; the first if they are equal.
  min, max :: a -> a -> a
  min x y = if x <= y then x else y
  max x y = if x >= y then x else y

isBelow, isAtMost, isAbove, isAtLeast :: Ordering -> Bool
isBelow order = case order of
  LT -> True
  _  -> False
isAtMost order = case order of
  GT -> False
  _  -> True
isAbove order = case order of
  GT -> True
  _  -> False
isAtLeast order = case order of
  LT -> False
  _  -> True

infixr 6 `thenCompare`

-- The second comparison decides only where the first does not.
thenCompare :: Ordering -> Ordering -> Ordering
thenCompare LT _    = LT
thenCompare EQ next = next
thenCompare GT _    = GT

instance Eq Int where
  x == y               = primIntEqual x y
  x /= y               = primIntNotEqual x y
  structuralEquality _ = True

instance Ord Int where
  compare x y =
    if primIntLess x y
      then LT
      else if primIntEqual x y then EQ else GT
  x < y   = primIntLess x y
  x > y   = primIntGreater x y
  x <= y  = primIntLessOrEqual x y
  x >= y  = primIntGreaterOrEqual x y
  min x y = if primIntLessOrEqual x y then x else y
  max x y = if primIntGreaterOrEqual x y then x else y

instance Eq Char where
  x == y               = primCharEqual x y
  x /= y               = primCharNotEqual x y
  structuralEquality _ = True

instance Ord Char where
  compare x y =
    if primCharLess x y
      then LT
      else if primCharEqual x y then EQ else GT
  x < y   = primCharLess x y
  x > y   = primCharGreater x y
  x <= y  = primCharLessOrEqual x y
  x >= y  = primCharGreaterOrEqual x y
  min x y = if primCharLessOrEqual x y then x else y
  max x y = if primCharGreaterOrEqual x y then x else y

instance Eq Float where
  x == y               = primFloatEqual x y
  x /= y               = primFloatNotEqual x y
  structuralEquality _ = True

instance Ord Float where
  compare x y =
    if primFloatLess x y
      then LT
      else if primFloatEqual x y then EQ else GT
  x < y   = primFloatLess x y
  x > y   = primFloatGreater x y
  x <= y  = primFloatLessOrEqual x y
  x >= y  = primFloatGreaterOrEqual x y
  min x y = if primFloatLessOrEqual x y then x else y
  max x y = if primFloatGreaterOrEqual x y then x else y

instance Eq a => Eq [a] where
  xs == ys              = equalLists xs ys
  structuralEquality xs = structuralEquality (head xs)

equalLists :: Eq a => [a] -> [a] -> Bool
equalLists []       others = null others
equalLists (x : xs) others = fcase others of
  []     -> False
  y : ys -> x == y && equalLists xs ys

instance Ord a => Ord [a] where
  compare xs ys = compareLists xs ys
  x < y         = isBelow (compare x y)
  x > y         = isAbove (compare x y)
  x <= y        = isAtMost (compare x y)
  x >= y        = isAtLeast (compare x y)

compareLists :: Ord a => [a] -> [a] -> Ordering
compareLists []       []       = EQ
compareLists []       (_ : _)  = LT
compareLists (_ : _)  []       = GT
compareLists (x : xs) (y : ys) = thenCompare (compare x y) (compareLists xs ys)
