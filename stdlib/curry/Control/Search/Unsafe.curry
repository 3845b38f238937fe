--- The values of an expression as data, outside IO.
---
--- These functions capture every choice that has not been made yet, so their
--- results may depend on the order of evaluation. Control.Search.SetFunctions
--- has no such fault.
module Control.Search.Unsafe
  (allValues, oneValue, someValue, isFail, rewriteAll, rewriteSome) where

import Data.Maybe (listToMaybe)

--- All values of an expression, as a lazy list. No variable outside is bound.
allValues :: a -> [a]
allValues expression = primEncapsulateEverything expression

--- The first value of an expression, if it has any.
oneValue :: a -> Maybe a
oneValue expression = listToMaybe (allValues expression)

--- The first value of an expression. It fails if there is none.
someValue :: a -> a
someValue expression = head (allValues expression)

--- Whether an expression has no value.
isFail :: a -> Bool
isFail expression = null (allValues expression)

--- The values of an expression that need no binding of its free variables.
rewriteAll :: a -> [a]
rewriteAll expression = primEncapsulateRewriting expression

--- The first of the values of `rewriteAll`, if there are any.
rewriteSome :: a -> Maybe a
rewriteSome expression = listToMaybe (rewriteAll expression)
