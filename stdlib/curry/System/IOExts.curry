--- Talking to commands, and updating files.
module System.IOExts
  ( execCmd, evalCmd, connectToCommand
  , readCompleteFile, updateFile, exclusiveIO
  ) where

import System.IO

--- Starts a line of the shell, and gives its input, output and error streams.
execCmd :: String -> IO (Handle, Handle, Handle)
execCmd line = effect1 effectSpawn line

--- Runs a program with arguments, which no shell interprets, and gives its
--- status, output and error output. Its input is the text and a line break, or
--- nothing if the text is empty.
evalCmd :: String -> [String] -> String -> IO (Int, String, String)
evalCmd program arguments input =
  effect2 effectEvaluateCommand (unwords (map quoted (program : arguments)))
    (if null input then "" else input ++ "\n")
 where
  quoted word = "'" ++ concatMap escaped word ++ "'"
  escaped c   = if c == '\'' then "'\"'\"'" else [c]

--- Starts a line of the shell, with one handle for its input and output.
connectToCommand :: String -> IO Handle
connectToCommand line = effect1 effectConnect line

--- The text of a file, all read at once.
readCompleteFile :: FilePath -> IO String
readCompleteFile path = readFile path >>= \text -> length text `seq` return text

--- Applies a function to the text of a file. The file stays as it is if the
--- function fails or raises an error.
updateFile :: (String -> String) -> FilePath -> IO ()
updateFile change path =
  readFile path >>= \text -> writeFile path $## change text

--- Runs an action while holding the lock of a file, so that no other process
--- runs one with the same file. The file exists only in the meantime.
exclusiveIO :: FilePath -> IO a -> IO a
exclusiveIO path action = do
  lock <- effect1 effectLock path
  action `finally` effect2 effectUnlock path lock

effectSpawn :: String -> World -> Done (Handle, Handle, Handle)
effectSpawn external

effectEvaluateCommand :: String -> String -> World -> Done (Int, String, String)
effectEvaluateCommand external

effectConnect, effectLock :: String -> World -> Done Handle
effectConnect external
effectLock external

effectUnlock :: String -> Handle -> World -> Done ()
effectUnlock external
