--- Variables with a name, which any action can reach: temporary ones in memory,
--- and persistent ones in a file.
module Data.Global
  ( GlobalT, globalT, readGlobalT, writeGlobalT
  , GlobalP, globalP, globalPersistent, readGlobalP, safeReadGlobalP
  , writeGlobalP
  ) where

import Control.Monad (unless)
import Data.IORef
import System.Directory (doesFileExist)
import System.IO (hPutStrLn, stderr)
import System.IOExts (exclusiveIO, readCompleteFile)

--- A variable that lasts for one run.
data GlobalT a = GlobalT String a

--- Declares a temporary variable, as a top-level constant. Its name must be
--- unique in the program, as the constant's qualified name is.
globalT :: String -> a -> GlobalT a
globalT name initial = GlobalT name initial

--- The value of a temporary variable.
readGlobalT :: GlobalT a -> IO a
readGlobalT variable@(GlobalT name initial) = do
  known <- IO primGlobals >>= readIORef
  case lookup name known of
    Just value -> return value
    Nothing    ->
      (\ground -> writeGlobalT variable ground >> return ground) $## initial

--- Evaluates a value completely, and gives it to a temporary variable.
writeGlobalT :: GlobalT a -> a -> IO ()
writeGlobalT (GlobalT name _) value = store $## value
 where
  store ground = do
    table <- IO primGlobals
    known <- readIORef table
    writeIORef table $! replace ground known

  replace ground known = case known of
    [] -> [(name, ground)]
    entry@(other, _) : rest
      | other == name -> (name, ground) : rest
      | otherwise     -> (entry :) $! replace ground rest

-- The values stand in the table itself, since a reference that is made under
-- unsafePerformIO belongs to one alternative.
primGlobals :: World -> Done (IORef [(String, a)])
primGlobals external

--- A variable that is kept in a file, which several processes may share.
data GlobalP a = GlobalP FilePath String

--- Declares a persistent variable by its file, and the value that it has as long
--- as there is no such file.
globalP :: (Read a, Show a) => String -> a -> GlobalP a
globalP path initial = GlobalP path (show initial)

--- The same as `globalP`.
globalPersistent :: (Read a, Show a) => String -> a -> GlobalP a
globalPersistent path initial = globalP path initial

--- The value of a persistent variable. A file that holds none is an error.
readGlobalP :: Read a => GlobalP a -> IO a
readGlobalP (GlobalP path initial) = locked path $ do
  exists <- doesFileExist path
  unless exists (writeFile path (initial ++ "\n"))
  text <- readCompleteFile path
  case reads text of
    [(value, _)] -> return value
    _ -> ioError (IOError ("cannot read a global variable from " ++ path))

--- As `readGlobalP`, but after an error it warns, and starts again from the
--- given value.
safeReadGlobalP :: (Read a, Show a) => GlobalP a -> a -> IO a
safeReadGlobalP variable fallback = readGlobalP variable `catch` \problem -> do
  hPutStrLn stderr ("safeReadGlobalP: " ++ show problem)
  writeGlobalP variable fallback
  return fallback

--- Gives a persistent variable another value.
writeGlobalP :: Show a => GlobalP a -> a -> IO ()
writeGlobalP (GlobalP path _) value =
  (locked path . writeFile path) $## show value ++ "\n"

locked :: FilePath -> IO a -> IO a
locked path action = exclusiveIO (path ++ ".LOCK") action
