--- Control.Search.AllValues and Control.Search.Unsafe, as the one module that
--- they were in older programs.
module Control.AllValues
  ( module Control.Search.AllValues, module Control.Search.Unsafe
  ) where

import Control.Search.AllValues
import Control.Search.Unsafe
