--- Operations whose results depend on the order of evaluation: actions in pure
--- code, and looking at variables without binding them.
module System.IO.Unsafe
  ( unsafePerformIO, trace, spawnConstraint
  , isVar, identicalVar, isGround, compareAnyTerm
  , showAnyTerm, showAnyExpression
  , readsAnyUnqualifiedTerm, readAnyUnqualifiedTerm
  ) where

import ReadShowTerm ()

--- Runs an action when its result is needed, in whatever alternative that is.
unsafePerformIO :: IO a -> a
unsafePerformIO action = case runAction action UnsafeWorld of Done x -> x

--- Writes a line to standard error when its second argument is needed.
trace :: String -> a -> a
trace message result = unsafePerformIO $
  effect2 effectPutText standardError (message ++ "\n") >> return result

--- Its second argument, which is evaluated concurrently with a constraint. The
--- result is there when both have ended.
spawnConstraint :: Bool -> a -> a
spawnConstraint constraint result = (constraint & (result `seq` True)) &> result

--- Whether an expression evaluates to an unbound variable.
isVar :: Data a => a -> Bool
isVar x = primIsVariable x

--- Whether two expressions evaluate to the same unbound variable.
identicalVar :: Data a => a -> a -> Bool
identicalVar x y =
  x `seq` y `seq` isVar x && isVar y && compareAnyTerm x y == EQ

--- Whether the normal form of an expression has no unbound variables.
isGround :: Data a => a -> Bool
isGround x = hostIsGround $!! x

--- Compares normal forms: variables first, then constructors in the order of
--- their declaration, then their arguments from left to right.
compareAnyTerm :: a -> a -> Ordering
compareAnyTerm x y = compare ((hostCompareTerms $!! x) $!! y) 0

--- A normal form in prefix notation, with `_0`, `_1`, ... for its variables.
showAnyTerm :: a -> String
showAnyTerm x = hostShowTerm $!! x

--- The same as `showAnyTerm`: compiled code has no text for a pending call.
showAnyExpression :: a -> String
showAnyExpression x = showAnyTerm x

--- Reads a term without variables, as `ReadShowTerm` does. The compiler tells
--- it the type at which it is used; where that has no instance of `Data`, it
--- warns, and nothing is read.
readsAnyUnqualifiedTerm :: [String] -> String -> [(a, String)]
readsAnyUnqualifiedTerm external

--- The term that a whole text denotes. Any other text is an error.
readAnyUnqualifiedTerm :: [String] -> String -> a
readAnyUnqualifiedTerm external

hostCompareTerms :: a -> a -> Int
hostCompareTerms external
