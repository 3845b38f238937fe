--- The values of an expression, collected by an action.
module Control.Search.AllValues
  (getAllValues, getOneValue, getAllFailures) where

import Control.Search.Unsafe

--- All values of an expression, as a lazy list.
getAllValues :: a -> IO [a]
getAllValues expression = return (allValues expression)

--- The first value of an expression, if it has any.
getOneValue :: a -> IO (Maybe a)
getOneValue expression = return (oneValue expression)

--- The values of an expression for which a constraint has no value.
getAllFailures :: a -> (a -> Bool) -> IO [a]
getAllFailures expression constraint =
  return (filter (\x -> isFail (constraint x)) (allValues expression))
