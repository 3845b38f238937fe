--- Encapsulated search as the one module that it was in older programs.
module Control.AllValues
  (module AllSolutions, module Control.Search.Unsafe) where

import AllSolutions
import Control.Search.Unsafe
