--- Search trees whose values may hold unbound variables, and ways to look at
--- those without binding them. The results depend on the order of evaluation.
module Control.Search.SearchTree.Unsafe
  ( SearchTree (..), someSearchTree, getSearchTree
  , isDefined, showSearchTree, searchTreeSize
  , isVar, identicalVars, varId
  , Strategy, dfsStrategy, bfsStrategy, idsStrategy, idsStrategyWith
  , allValuesDFS, allValuesBFS, allValuesIDS, allValuesIDSwith
  , getAllValuesWith, someValue, someValueWith
  , ValueSequence, vsToList
  ) where

import Control.Search.SearchTree
import Data.IORef
import System.IO.Unsafe (compareAnyTerm, unsafePerformIO)

--- Whether an expression evaluates to an unbound variable.
isVar :: a -> Bool
isVar x = primIsVariable x

--- Whether two expressions evaluate to the same unbound variable.
identicalVars :: a -> a -> Bool
identicalVars x y =
  x `seq` y `seq` isVar x && isVar y && compareAnyTerm x y == EQ

--- A number that stands for an unbound variable, and for no other. It takes time
--- in proportion to the number of variables that it has been asked about.
varId :: a -> Int
varId x
  | isVar x   = unsafePerformIO (IO primGlobals >>= numberIn)
  | otherwise = error "varId: its argument is no unbound variable"
 where
  numberIn table = do
    entries <- readIORef table
    let known = maybe [] id (lookup key entries)
    case dropWhile (not . identicalVars x) known of
      _ : earlier -> return (length earlier)
      []          -> do
        writeIORef table ((key, x : known) : filter ((/= key) . fst) entries)
        return (length known)

  key = "Control.Search.SearchTree.Unsafe.varId"

primGlobals :: World -> Done (IORef [(String, [a])])
primGlobals external
