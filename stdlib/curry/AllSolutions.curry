--- Control.Search.AllValues under the names of older programs.
module AllSolutions
  (module Control.Search.AllValues, getAllSolutions, getOneSolution) where

import Control.Findall (allSolutions)
import Control.Search.AllValues
import Data.Maybe (listToMaybe)

--- All values for which a predicate holds.
getAllSolutions :: Data a => (a -> Bool) -> IO [a]
getAllSolutions predicate = return (allSolutions predicate)

--- The first value for which a predicate holds, if there is any.
getOneSolution :: Data a => (a -> Bool) -> IO (Maybe a)
getOneSolution predicate = return (listToMaybe (allSolutions predicate))
