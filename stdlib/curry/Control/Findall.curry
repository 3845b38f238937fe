--- Encapsulated search under the names of older programs. New ones use the
--- modules below Control.Search.
module Control.Findall
  ( module Control.Search.Unsafe
  , getAllValues, getSomeValue, allSolutions, someSolution, oneSolution
  , findall, findfirst
  ) where

import Control.Search.AllValues (getAllValues)
import Control.Search.Unsafe

--- The first value of an expression. Using it fails if there is none.
getSomeValue :: a -> IO a
getSomeValue expression = return (someValue expression)

--- All values for which a predicate holds.
allSolutions :: Data a => (a -> Bool) -> [a]
allSolutions predicate = allValues (let x free in predicate x &> x)

--- The first value for which a predicate holds. It fails if there is none.
someSolution :: Data a => (a -> Bool) -> a
someSolution predicate = head (allSolutions predicate)

--- The first value for which a predicate holds, if there is any.
oneSolution :: Data a => (a -> Bool) -> Maybe a
oneSolution predicate = oneValue (let x free in predicate x &> x)

--- The same as `allSolutions`.
findall :: Data a => (a -> Bool) -> [a]
findall predicate = allSolutions predicate

--- The same as `someSolution`.
findfirst :: Data a => (a -> Bool) -> a
findfirst predicate = someSolution predicate
