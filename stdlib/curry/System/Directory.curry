--- Directories, and files as their entries.
module System.Directory
  ( doesFileExist, doesDirectoryExist, getFileSize, getModificationTime
  , getCurrentDirectory, setCurrentDirectory, getHomeDirectory
  , getTemporaryDirectory, getAbsolutePath
  , getDirectoryContents, createDirectory, createDirectoryIfMissing
  , removeDirectory, renameDirectory, removeFile, renameFile, copyFile
  , findFileWithSuffix, getFileWithSuffix
  ) where

import Control.Monad (unless, when)
import Data.List (intercalate, isPrefixOf, isSuffixOf, split)
import Data.Time
import System.Environment (getEnv)

--- Whether a path leads to something that is no directory. To a program that
--- reads FlatCurry, a `.fcy` that was written in the other format is not there.
doesFileExist :: FilePath -> IO Bool
doesFileExist path = do
  exists <- effect1 effectIsFile path
  if exists && ".fcy" `isSuffixOf` path then isInOwnFormat else return exists
 where
  isInOwnFormat = do
    own <- getEnv "CURRY_FLATCURRY"
    isMarked <- effect1 effectIsFile (path ++ ".format")
    if isMarked && not (null own)
      then readFile (path ++ ".format") >>= \format -> return $! format == own
      else return True

--- Whether a path leads to a directory.
doesDirectoryExist :: FilePath -> IO Bool
doesDirectoryExist path = effect1 effectIsDirectory path

--- The size of a file in bytes.
getFileSize :: FilePath -> IO Int
getFileSize path = effect1 effectFileSize path

--- When a file was last changed.
getModificationTime :: FilePath -> IO ClockTime
getModificationTime path =
  (`addSeconds` epoch) <$> effect1 effectModificationTime path
 where epoch = toClockTime (CalendarTime 1970 1 1 0 0 0 0)

--- The directory from which relative paths start.
getCurrentDirectory :: IO FilePath
getCurrentDirectory = IO effectCurrentDirectory

--- Changes the directory from which relative paths start.
setCurrentDirectory :: FilePath -> IO ()
setCurrentDirectory path = effect1 effectSetDirectory path

--- The user's home directory, from `HOME`.
getHomeDirectory :: IO FilePath
getHomeDirectory = getEnv "HOME"

--- The directory for temporary files: `TMPDIR`, or else `/tmp`.
getTemporaryDirectory :: IO FilePath
getTemporaryDirectory = do
  chosen <- getEnv "TMPDIR"
  return (if null chosen then "/tmp" else chosen)

--- A path from the root, without `.` and doubled slashes. A leading `~` stands
--- for the home directory.
getAbsolutePath :: FilePath -> IO FilePath
getAbsolutePath path = tidy <$> case path of
  '/' : _       -> return path
  "~"           -> getHomeDirectory
  '~' : '/' : _ -> (++ tail path) <$> getHomeDirectory
  ""            -> getCurrentDirectory
  _             -> (++ '/' : path) <$> getCurrentDirectory
 where
  tidy whole = case filter (`notElem` ["", "."]) (split (== '/') whole) of
    []    -> "/"
    parts -> concatMap ('/' :) parts ++ ['/' | "/" `isSuffixOf` whole]

--- The names in a directory: `.` and `..`, and then the others, sorted.
getDirectoryContents :: FilePath -> IO [FilePath]
getDirectoryContents path =
  ([".", ".."] ++) <$> effect1 effectDirectoryEntries path

--- Makes a directory. It is an error if there is one.
createDirectory :: FilePath -> IO ()
createDirectory path = effect1 effectCreateDirectory path

--- Makes a directory unless there is one; with `True`, its parents as well.
createDirectoryIfMissing :: Bool -> FilePath -> IO ()
createDirectoryIfMissing withParents path = do
  when withParents $
    mapM_ ensure [take size path | (size, '/') <- drop 1 (zip [0 ..] path)]
  unless (null path) (ensure path)
 where
  -- Trying first leaves no gap in which another process could make it.
  ensure directory = createDirectory directory `catch` \problem -> do
    exists <- doesDirectoryExist directory
    unless exists (ioError problem)

--- Removes an empty directory.
removeDirectory :: FilePath -> IO ()
removeDirectory path = effect1 effectRemoveDirectory path

--- Gives a directory another path.
renameDirectory :: FilePath -> FilePath -> IO ()
renameDirectory old new = effect2 effectRename old new

--- Removes a file.
removeFile :: FilePath -> IO ()
removeFile path = effect1 effectRemoveFile path

--- Gives a file another path, and replaces any file there.
renameFile :: FilePath -> FilePath -> IO ()
renameFile old new = effect2 effectRename old new

--- Copies the bytes of the first file to the second.
copyFile :: FilePath -> FilePath -> IO ()
copyFile source target = effect2 effectCopyFile source target

--- Looks for a file with one of some suffixes, in each of some directories in
--- turn. An absolute name needs no directory.
findFileWithSuffix :: FilePath -> [String] -> [FilePath] -> IO (Maybe FilePath)
findFileWithSuffix name suffixes directories = foldr try (return Nothing)
  [stem ++ suffix | stem <- stems, suffix <- suffixes]
 where
  stems =
    if "/" `isPrefixOf` name
      then [name]
      else map (++ '/' : name) directories

  try path others = do
    exists <- doesFileExist path
    if exists then return (Just path) else others

--- As `findFileWithSuffix`, but it is an error if there is no such file.
getFileWithSuffix :: FilePath -> [String] -> [FilePath] -> IO FilePath
getFileWithSuffix name suffixes directories =
  findFileWithSuffix name suffixes directories >>= maybe missing return
 where
  missing = ioError $ IOError $
    "cannot find " ++ name ++ " in " ++ intercalate ":" directories

effectIsFile, effectIsDirectory :: String -> World -> Done Bool
effectIsFile external
effectIsDirectory external

effectFileSize, effectModificationTime :: String -> World -> Done Int
effectFileSize external
effectModificationTime external

effectCurrentDirectory :: World -> Done String
effectCurrentDirectory external

effectDirectoryEntries :: String -> World -> Done [String]
effectDirectoryEntries external

effectSetDirectory, effectCreateDirectory, effectRemoveDirectory,
  effectRemoveFile :: String -> World -> Done ()
effectSetDirectory external
effectCreateDirectory external
effectRemoveDirectory external
effectRemoveFile external

effectRename, effectCopyFile :: String -> String -> World -> Done ()
effectRename external
effectCopyFile external
