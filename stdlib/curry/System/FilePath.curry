--- The names of files as text, by the rules of POSIX; nothing here looks at a
--- file. The interface is that of the package `filepath`. What it calls a drive
--- is the slashes that start an absolute path.
module System.FilePath
  ( FilePath
  , pathSeparator, pathSeparators, isPathSeparator
  , searchPathSeparator, isSearchPathSeparator, extSeparator, isExtSeparator
  , splitSearchPath, getSearchPath
  , splitExtension, takeExtension, replaceExtension, dropExtension, addExtension
  , hasExtension, (<.>), splitExtensions, dropExtensions, takeExtensions
  , isExtensionOf
  , splitDrive, joinDrive, takeDrive, hasDrive, dropDrive, isDrive
  , splitFileName, takeFileName, replaceFileName, dropFileName
  , takeBaseName, replaceBaseName, takeDirectory, replaceDirectory
  , combine, (</>), splitPath, joinPath, splitDirectories
  , hasTrailingPathSeparator, addTrailingPathSeparator
  , dropTrailingPathSeparator
  , normalise, equalFilePath, makeRelative, isRelative, isAbsolute
  , isValid, makeValid
  ) where

import Data.List (intercalate, isSuffixOf, split)
import System.Environment (getEnv)

infixr 7 <.>
infixr 5 </>

--- `'/'`, `':'` and `'.'`.
pathSeparator, searchPathSeparator, extSeparator :: Char
pathSeparator = '/'
searchPathSeparator = ':'
extSeparator = '.'

--- All characters that separate folders.
pathSeparators :: [Char]
pathSeparators = [pathSeparator]

--- Whether a character is the separator.
isPathSeparator, isSearchPathSeparator, isExtSeparator :: Char -> Bool
isPathSeparator c = c == pathSeparator
isSearchPathSeparator c = c == searchPathSeparator
isExtSeparator c = c == extSeparator

--- The folders in a list such as `PATH`, where an empty one is `"."`.
splitSearchPath :: String -> [FilePath]
splitSearchPath list = map orHere (split isSearchPathSeparator list)

orHere :: FilePath -> FilePath
orHere path = if null path then "." else path

--- The folders in `PATH`.
getSearchPath :: IO [FilePath]
getSearchPath = splitSearchPath <$> getEnv "PATH"

-- Splits off the longest end whose characters all have a property.
spanEnd :: (Char -> Bool) -> String -> (String, String)
spanEnd holds text = (reverse front, reverse end)
 where (end, front) = span holds (reverse text)

-- Splits after the last slash.
splitLast :: FilePath -> (String, String)
splitLast path = spanEnd (not . isPathSeparator) path

--- Splits before the last dot of the file's name: `("a/b.tar", ".gz")`.
splitExtension :: FilePath -> (String, String)
splitExtension path = case break (`elem` "./") (reverse path) of
  (end, '.' : front) -> (reverse front, '.' : reverse end)
  _                  -> (path, "")

--- Splits before the first dot of the file's name: `("a/b", ".tar.gz")`.
splitExtensions :: FilePath -> (FilePath, String)
splitExtensions path = (folder ++ stem, extensions)
 where
  (folder, name)     = splitLast path
  (stem, extensions) = break isExtSeparator name

--- The last extension, or all, with the dot.
takeExtension, takeExtensions :: FilePath -> String
takeExtension path = snd (splitExtension path)
takeExtensions path = snd (splitExtensions path)

--- Without the last extension, or without all.
dropExtension, dropExtensions :: FilePath -> FilePath
dropExtension path = fst (splitExtension path)
dropExtensions path = fst (splitExtensions path)

--- Adds an extension, which may be given with its dot or without.
addExtension, (<.>) :: FilePath -> String -> FilePath
addExtension path extension = path ++ dotted extension
path <.> extension = addExtension path extension

dotted :: String -> String
dotted extension = case extension of
  c : _ | not (isExtSeparator c) -> extSeparator : extension
  _ -> extension

--- Puts an extension in the place of the last one.
replaceExtension :: FilePath -> String -> FilePath
replaceExtension path extension = dropExtension path <.> extension

--- Whether the file's name has a dot.
hasExtension :: FilePath -> Bool
hasExtension path = not (null (takeExtension path))

--- Whether a path ends in an extension, or in several.
isExtensionOf :: String -> FilePath -> Bool
isExtensionOf extension path =
  orHere (dotted extension) `isSuffixOf` takeExtensions path

--- Splits after the slashes at the start.
splitDrive :: FilePath -> (FilePath, FilePath)
splitDrive path = span isPathSeparator path

--- Undoes `splitDrive`.
joinDrive :: FilePath -> FilePath -> FilePath
joinDrive drive rest = drive ++ rest

--- The two parts of `splitDrive`.
takeDrive, dropDrive :: FilePath -> FilePath
takeDrive path = fst (splitDrive path)
dropDrive path = snd (splitDrive path)

--- Whether a path starts with a slash.
hasDrive, isAbsolute :: FilePath -> Bool
hasDrive path = not (null (takeDrive path))
isAbsolute path = hasDrive path

--- Whether a path starts with no slash.
isRelative :: FilePath -> Bool
isRelative path = not (isAbsolute path)

--- Whether a path has nothing but slashes.
isDrive :: FilePath -> Bool
isDrive path = null (dropDrive path)

--- Splits after the last slash. Without one, the folder is `"./"`.
splitFileName :: FilePath -> (String, String)
splitFileName path = (if null folder then "./" else folder, name)
 where (folder, name) = splitLast path

--- The two parts of `splitFileName`.
dropFileName, takeFileName :: FilePath -> FilePath
dropFileName path = fst (splitFileName path)
takeFileName path = snd (splitLast path)

--- Another file in the same folder.
replaceFileName :: FilePath -> String -> FilePath
replaceFileName path name = fst (splitLast path) </> name

--- The file's name without its last extension.
takeBaseName :: FilePath -> String
takeBaseName path = dropExtension (takeFileName path)

--- Another file in the same folder, with the same last extension.
replaceBaseName :: FilePath -> String -> FilePath
replaceBaseName path stem = fst (splitLast path) ++ stem ++ takeExtension path

--- The folder of a file, without a slash at the end unless it is the root.
takeDirectory :: FilePath -> FilePath
takeDirectory path = dropTrailingPathSeparator (dropFileName path)

--- The file of the same name in another folder.
replaceDirectory :: FilePath -> String -> FilePath
replaceDirectory path folder = folder </> takeFileName path

--- A path below a folder. One that is absolute stays as it is.
combine, (</>) :: FilePath -> FilePath -> FilePath
combine folder path
  | isAbsolute path || null folder = path
  | null path = folder
  | otherwise = addTrailingPathSeparator folder ++ path
folder </> path = combine folder path

--- The parts of a path, each with the slashes after it.
splitPath :: FilePath -> [FilePath]
splitPath path
  | null path = []
  | otherwise = (name ++ slashes) : splitPath rest
 where
  (name, after)   = break isPathSeparator path
  (slashes, rest) = span isPathSeparator after

--- The parts of a path, without the slashes after them.
splitDirectories :: FilePath -> [FilePath]
splitDirectories path = map dropTrailingPathSeparator (splitPath path)

--- Combines parts.
joinPath :: [FilePath] -> FilePath
joinPath parts = foldr combine "" parts

--- Whether a path ends in a slash.
hasTrailingPathSeparator :: FilePath -> Bool
hasTrailingPathSeparator path = pathSeparators `isSuffixOf` path

--- Adds a slash to the end, unless there is one.
addTrailingPathSeparator :: FilePath -> FilePath
addTrailingPathSeparator path
  | hasTrailingPathSeparator path = path
  | otherwise                     = path ++ pathSeparators

--- Without the slashes at the end, unless it is the root.
dropTrailingPathSeparator :: FilePath -> FilePath
dropTrailingPathSeparator path
  | isDrive path = path
  | otherwise    = fst (spanEnd isPathSeparator path)

-- The names in a path that lead somewhere.
steps :: FilePath -> [String]
steps path = filter (`notElem` ["", "."]) (split isPathSeparator path)

--- Without repeated slashes and the steps `.`. The steps `..` stay, since they may
--- follow a link.
normalise :: FilePath -> FilePath
normalise path
  | any (`isSuffixOf` path) ["/", "/."] = addTrailingPathSeparator plain
  | otherwise = plain
 where
  plain = orHere (takeDrive path ++ intercalate pathSeparators (steps path))

--- Whether two paths are the same once they are normalised.
equalFilePath :: FilePath -> FilePath -> Bool
equalFilePath left right = canonical left == canonical right
 where canonical = dropTrailingPathSeparator . normalise

--- A path as seen from a folder that it lies in. Any other stays as it is.
makeRelative :: FilePath -> FilePath -> FilePath
makeRelative folder path
  | equalFilePath folder path            = "."
  | isAbsolute folder /= isAbsolute path = path
  | otherwise =
      below (splitPath (dropDrive folder)) (splitPath (dropDrive path))
 where
  below outer inner = case (outer, inner) of
    ([], _) -> concat inner
    (x : xs, y : ys) | equalFilePath x y -> below xs ys
    _ -> path

--- Whether a file can have this path: it is not empty, and has no zero.
isValid :: FilePath -> Bool
isValid path = not (null path) && '\NUL' `notElem` path

--- A valid path, with `_` in the place of what is not.
makeValid :: FilePath -> FilePath
makeValid path
  | null path = "_"
  | otherwise = map (\c -> if c == '\NUL' then '_' else c) path
