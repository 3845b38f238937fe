-- Choice, failure, constraints, and control over evaluation.

--- The types whose values hold no functions, so that they can be unified and
--- guessed. Every such type is an instance by itself.
class Data a where
  --- Whether two values have the same structure, whatever `Eq` says.
  (===) :: a -> a -> Bool
  --- Any value of the type.
  aValue :: a

  -- The constructors of the type. The argument is never evaluated.
  termShape :: a -> TermShape

--- Whether two values differ in their structure.
(/==) :: Data a => a -> a -> Bool
x /== y = not (x === y)

--- Choice: the values of both arguments.
(?) :: a -> a -> a
left ? _     = left
_    ? right = right

--- Any element of a list.
anyOf :: [a] -> a
anyOf (x : xs) = anyFrom x xs

anyFrom :: a -> [a] -> a
anyFrom x []       = x
anyFrom x (y : ys) = x ? anyFrom y ys

--- No value.
failed :: a
failed external

--- A new free variable.
unknown :: Data a => a
unknown = x where x free

--- Unification: binds variables so that both sides are the same value. It is
--- `True`, or fails.
(=:=) :: Data a => a -> a -> Bool
x =:= y = primUnify x y

--- `=:=` at any type.
constrEq :: a -> a -> Bool
constrEq x y = primUnify x y

--- Matches the left side as a functional pattern against the right: its
--- variables are bound to parts of the right side without evaluating them.
(=:<=) :: Data a => a -> a -> Bool
x =:<= y = primLazyUnify x y

--- `=:<=` for a left side that is known to hold no variable twice.
(=:<<=) :: Data a => a -> a -> Bool
x =:<<= y = primLazyUnify x y

--- Solves two constraints concurrently: while one waits for a variable, the
--- other goes on. It is `True` if both are, and fails otherwise.
(&) :: Bool -> Bool -> Bool
first & second = primBoth first second

--- The right side, if the constraint on the left holds.
(&>) :: Bool -> a -> a
True &> result = result

--- `&>` under a name.
cond :: Bool -> a -> a
cond True result = result

--- Keeps only the alternatives in which a condition is true.
solve :: Bool -> Bool
solve True = True

--- Solves a constraint in the course of an action.
doSolve :: Bool -> IO ()
doSolve condition = if condition then return () else failed

--- The type of constraints in older programs.
type Success = Bool

--- The constraint that always holds.
success :: Bool
success = True

--- Evaluates its first argument to a constructor, a function or an unbound
--- variable, and then is its second.
seq :: a -> b -> b
seq external

--- Its argument, once that is no unbound variable.
ensureNotFree :: a -> a
ensureNotFree external

--- The same list, which waits instead of guessing where it is unbound.
ensureSpine :: [a] -> [a]
ensureSpine list = case list of
  []     -> []
  x : xs -> x : ensureSpine xs

--- Its argument, evaluated completely. Unbound variables may remain.
normalForm :: a -> a
normalForm x = primNormalForm x

--- Its argument, evaluated completely, once all its variables are bound.
groundNormalForm :: a -> a
groundNormalForm x = primGroundNormalForm x

--- Applies a function after evaluating its argument as `seq` does.
($!) :: (a -> b) -> a -> b
f $! x = x `seq` f x

--- Applies a function to the `normalForm` of its argument.
($!!) :: (a -> b) -> a -> b
f $!! x = f $! primNormalForm x

--- As `$!`, but waits while the argument is an unbound variable.
($#) :: (a -> b) -> a -> b
f $# x = f $! ensureNotFree x

--- Applies a function to the `groundNormalForm` of its argument.
($##) :: (a -> b) -> a -> b
f $## x = f $! primGroundNormalForm x

--- Raises an exception. Unless it is caught, it ends the whole search.
error :: String -> a
error message = primRaise 0 $## message

-- Each integer once.
aValueInt :: Int
aValueInt = aPositiveInt ? 0 ? negate aPositiveInt

aPositiveInt :: Int
aPositiveInt = 1 ? 2 * aPositiveInt ? 2 * aPositiveInt + 1

-- The decimal fractions. The digits after the point are those of a positive
-- integer backwards, so that none ends in a zero.
aValueFloat :: Float
aValueFloat = aPositiveFloat ? 0.0 ? negate aPositiveFloat
 where
  -- The two uses exclude each other, so they may share their choices.
  aPositiveFloat = primIntToFloat aPositiveInt ? withFraction (0 ? aPositiveInt)

  withFraction :: Int -> Float
  withFraction whole = read (shows whole ('.' : reverse (show aPositiveInt)))

aValueChar :: Char
aValueChar = anyOf [minBound .. maxBound]
