-- Properties of the modules that reach the system.
import Control.Monad
import Data.Global
import Data.List
import Data.Time
import Debug.Profile
import System.Directory
import System.Environment
import System.IO
import System.IOExts
import System.Process
import Test.Prop

-- Runs an action in a new directory.
elsewhere :: IO a -> IO a
elsewhere action = do
  start           <- getCurrentDirectory
  (_, scratch, _) <- evalCmd "mktemp" ["-d"] ""
  setCurrentDirectory (init scratch)
  result <- action
  setCurrentDirectory start
  _ <- evalCmd "rm" ["-r", init scratch] ""
  return result

raises :: IO a -> IO Bool
raises action = (action >> return False) `catch` \_ -> return True

directoriesComeAndGo :: PropIO
directoriesComeAndGo =
 (`returns` ([".", "..", "copy", "moved"], 6, True, False)) $ elsewhere $ do
  replicateM_ 2 (createDirectoryIfMissing True "outer/inner/")
  writeFile "outer/inner/file" "größ"
  copyFile "outer/inner/file" "outer/copy"
  renameDirectory "outer/inner" "outer/moved"
  names    <- getDirectoryContents "outer"
  size     <- getFileSize "outer/copy"
  refusal  <- raises (removeDirectory "outer")
  mapM_ removeFile ["outer/copy", "outer/moved/file"]
  mapM_ removeDirectory ["outer/moved", "outer"]
  remains  <- doesDirectoryExist "outer"
  return (names, size, refusal, remains)

commandsSeeTheProgramsSurroundings :: PropIO
commandsSeeTheProgramsSurroundings =
 (`returns` ("value", True)) $ elsewhere $ do
  start <- getCurrentDirectory
  createDirectory "elsewhere"
  setCurrentDirectory "elsewhere"
  setEnv "CURRY_PROPERTY" "value"
  _    <- system "printf %s $CURRY_PROPERTY > seen"
  path <- getAbsolutePath ".//seen"
  setCurrentDirectory start
  text <- readFile path
  return (text, "/elsewhere/seen" `isSuffixOf` path)

filesAreFoundBySuffix :: PropIO
filesAreFoundBySuffix =
 (`returns` [Just "./module.b", Nothing]) $ elsewhere $ do
  writeFile "module.b" ""
  mapM (\name -> findFileWithSuffix name [".a", ".b"] ["nowhere", "."])
       ["module", "other"]

newFilesAreRecent :: PropIO
newFilesAreRecent =
 (`returns` True) $ elsewhere $ do
  before <- getClockTime
  writeFile "recent" ""
  changed <- getModificationTime "recent"
  local   <- toCalendarTime changed
  return (addMinutes (-1) before < changed && toClockTime local == changed)

argumentsReachACommandUnchanged :: PropIO
argumentsReachACommandUnchanged =
  evalCmd "sh" ["-c", "printf '%s|' \"$@\"; cat >&2; exit 3", "sh", "it's $HOME", ""] "in"
    `returns` (3, "it's $HOME||", "in\n")

commandsConverse :: PropIO
commandsConverse =
 (`returns` ["one", "two", "a\nb\n"]) $ elsewhere $ do
  echo    <- connectToCommand "cat"
  answers <- forM ["one", "two"] $ \line -> hPutStrLn echo line >> hGetLine echo
  hClose echo
  (input, output, _) <- execCmd "sort"
  hPutStr input "b\na\n"
  hClose input
  sorted <- hGetContents output
  return (answers ++ [sorted])

aFileMayBeRewrittenFromItself :: PropIO
aFileMayBeRewrittenFromItself =
 (`returns` (True, 10001)) $ elsewhere $ do
  writeFile "own" (replicate 10000 'x')
  readFile "own" >>= writeFile "own" . ('y' :)
  refusal <- raises (updateFile (++ error "half way") "own")
  text    <- readCompleteFile "own"
  return (refusal, length text)

aLockIsReleasedAfterAnError :: PropIO
aLockIsReleasedAfterAnError =
 (`returns` (True, True, False)) $ elsewhere $ do
  refusal <- raises (exclusiveIO "lock" (fail "inside"))
  during  <- exclusiveIO "lock" (doesFileExist "lock")
  after   <- doesFileExist "lock"
  return (refusal, during, after)

counter :: GlobalT Int
counter = globalT "Effects.counter" 1

title :: GlobalT String
title = globalT "Effects.title" "first"

stored :: GlobalP [Int]
stored = globalP "stored" [1]

globalsKeepTheirValues :: PropIO
globalsKeepTheirValues =
 (`returns` (4, "first", "[0,1]\n")) $ elsewhere $ do
  replicateM_ 2 (readGlobalT counter >>= writeGlobalT counter . (* 2))
  readGlobalP stored >>= writeGlobalP stored . (0 :)
  (,,) <$> readGlobalT counter <*> readGlobalT title <*> readFile "stored"

timingsEvaluateTheirExpression :: PropIO
timingsEvaluateTheirExpression =
  raises (getTimingsNF [Just (error "deep" :: Int)]) `returns` True

sizesAreShown :: Prop
sizesAreShown = showMemInfo [(Heap, 12), (RunTime, 1), (Memory, 25000)]
  -=- "Memory: 25 kb, Heap: 12"
