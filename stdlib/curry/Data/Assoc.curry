--- One table of strings, which any action can reach. The interface is that of the
--- package `assoc-legacy`; new programs use Data.Global.
module Data.Assoc (setAssoc, getAssoc) where

import Data.Global

table :: GlobalT [(String, String)]
table = globalT "Data.Assoc.table" []

--- Gives a key a value.
setAssoc :: String -> String -> IO ()
setAssoc key value = do
  pairs <- readGlobalT table
  writeGlobalT table ((key, value) : filter ((/= key) . fst) pairs)

--- The value that a key was given last.
getAssoc :: String -> IO (Maybe String)
getAssoc key = lookup key <$> readGlobalT table
