-- The basic types, and the functions on functions.

--- Integers of any size.
external data Int

--- IEEE floating-point numbers of double precision.
external data Float

--- Unicode code points.
external data Char

--- Text.
type String = [Char]

--- Truth values.
data Bool = False | True
  deriving (Eq, Ord, Show, Read, Enum, Bounded)

--- The result of a comparison.
data Ordering = LT | EQ | GT
  deriving (Eq, Ord, Show, Read, Enum, Bounded)

--- A value that may be missing.
data Maybe a = Nothing | Just a
  deriving (Eq, Ord, Show, Read)

--- A value of one of two types.
data Either a b = Left a | Right b
  deriving (Eq, Ord, Show, Read)

--- Marks the result type of a function as having one value. It changes nothing.
type DET a = a

--- Conjunction; it looks at its second argument only if the first is true.
(&&) :: Bool -> Bool -> Bool
True  && second = second
False && _      = False

--- Disjunction; it looks at its second argument only if the first is false.
(||) :: Bool -> Bool -> Bool
True  || _      = True
False || second = second

--- Negation.
not :: Bool -> Bool
not True  = False
not False = True

--- `True`, for the last guard of a rule.
otherwise :: Bool
otherwise = True

--- The conditional as a function. It waits if the condition is unbound.
ifThenElse :: Bool -> a -> a -> a
ifThenElse condition yes no = if condition then yes else no

--- The left part of a pair.
fst :: (a, b) -> a
fst (left, _) = left

--- The right part of a pair.
snd :: (a, b) -> b
snd (_, right) = right

--- The given value for `Nothing`, and the function of `x` for `Just x`.
maybe :: a -> (b -> a) -> Maybe b -> a
maybe missing _       Nothing  = missing
maybe _       present (Just x) = present x

--- Applies the first function to a `Left` and the second to a `Right`.
either :: (a -> b) -> (c -> b) -> Either a c -> b
either f _ (Left x)  = f x
either _ g (Right y) = g y

--- Its argument.
id :: a -> a
id x = x

--- Its first argument.
const :: a -> b -> a
const x _ = x

--- Its first argument, which gets the type of the second.
asTypeOf :: a -> a -> a
asTypeOf x _ = x

--- Composition: first the right function, then the left.
(.) :: (a -> b) -> (c -> a) -> c -> b
(.) outer inner x = outer (inner x)

--- Application with the lowest precedence, which saves parentheses.
($) :: (a -> b) -> a -> b
f $ x = f x

--- Application, under a name.
apply :: (a -> b) -> a -> b
apply f x = f x

--- Swaps the arguments of a function.
flip :: (a -> b -> c) -> b -> a -> c
flip f y x = f x y

--- Lets a function on pairs take its arguments one by one.
curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

--- Lets a function of two arguments take a pair.
uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f (x, y) = f x y

--- Repeats a step until its result passes a test.
until :: (a -> Bool) -> (a -> a) -> a -> a
until done step = go
 where go x = if done x then x else go (step x)

--- Marks an expression for a partial evaluator. It is the identity.
PEVAL :: a -> a
PEVAL x = x
