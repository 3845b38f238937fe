--- Files and streams, piece by piece.
---
--- Text is UTF-8. A byte that is not valid there is read as one of the code
--- points 56448 to 56575, and written back as the same byte.
module System.IO
  ( Handle, stdin, stdout, stderr
  , IOMode (..), openFile, withFile, hClose, hFlush, SeekMode (..), hSeek
  , hGetChar, hGetLine, hGetContents, getContents, hIsEOF, isEOF
  , hReady, hWaitForInput, hWaitForInputs
  , hPutChar, hPutStr, hPutStrLn, hPrint
  , hIsReadable, hIsWritable, hIsTerminalDevice
  ) where

--- An open file or stream.
newtype Handle = Handle Int
  deriving Eq

--- What a file is opened for. `WriteMode` empties it first.
data IOMode = ReadMode | WriteMode | AppendMode

--- Where `hSeek` counts from: the start, the present position, or the end.
data SeekMode = AbsoluteSeek | RelativeSeek | SeekFromEnd

--- The standard streams.
stdin, stdout, stderr :: Handle
stdin = Handle standardInput
stdout = Handle standardOutput
stderr = Handle standardError

--- Opens a file. One that is to be written is created if need be.
openFile :: FilePath -> IOMode -> IO Handle
openFile path mode = Handle <$> effect2 effectOpen path number
 where
  number = case mode of
    ReadMode   -> 0
    WriteMode  -> 1
    AppendMode -> 2

--- Runs an action on an open file, and closes that however the action ends.
withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode action =
  openFile path mode >>= \handle -> action handle `finally` hClose handle

--- Writes out what is buffered, and closes a handle.
hClose :: Handle -> IO ()
hClose (Handle handle) = effect1 effectClose handle

--- Writes out what is buffered.
hFlush :: Handle -> IO ()
hFlush handle = effect1 effectFlush handle

--- Moves to a position, which is counted in bytes.
hSeek :: Handle -> SeekMode -> Int -> IO ()
hSeek handle mode offset = effect2 (effectSeek $# handle) origin offset
 where
  origin = case mode of
    AbsoluteSeek -> 0
    RelativeSeek -> 1
    SeekFromEnd  -> 2

--- Reads a character. At the end of the input that is an error.
hGetChar :: Handle -> IO Char
hGetChar (Handle handle) = effect1 effectGetChar handle

--- Reads a line, without its line break. At the end of the input that is an
--- error.
hGetLine :: Handle -> IO String
hGetLine (Handle handle) = effect1 effectGetLine handle

--- Closes a handle, and gives the rest of its text. The output of a command is
--- read at once, and any other text as it is needed.
hGetContents :: Handle -> IO String
hGetContents (Handle handle) = readRest handle

--- The rest of standard input, which is read as it is needed.
getContents :: IO String
getContents = hGetContents stdin

--- Whether the input has ended; it waits until that is known.
hIsEOF :: Handle -> IO Bool
hIsEOF handle = effect1 effectIsEnd handle

--- Whether standard input has ended.
isEOF :: IO Bool
isEOF = hIsEOF stdin

--- Whether reading would not have to wait.
hReady :: Handle -> IO Bool
hReady handle = hWaitForInput handle 0

--- Whether input comes within so many milliseconds; if they are negative, it
--- waits without a limit.
hWaitForInput :: Handle -> Int -> IO Bool
hWaitForInput handle limit = (== 0) <$> hWaitForInputs [handle] limit

--- As `hWaitForInput`, with the position of the first handle that has input, or
--- -1 if none has.
hWaitForInputs :: [Handle] -> Int -> IO Int
hWaitForInputs handles limit = effect2 effectWaitForInput handles limit

--- Writes a character.
hPutChar :: Handle -> Char -> IO ()
hPutChar (Handle handle) c = IO (\world -> primPutChar handle c world)

--- Writes a string, as it is evaluated.
hPutStr :: Handle -> String -> IO ()
hPutStr (Handle handle) text = IO (\world -> writeText handle text world)

--- Writes a string and a line break.
hPutStrLn :: Handle -> String -> IO ()
hPutStrLn (Handle handle) text = IO (\world -> writeLine handle text world)

--- Writes a value and a line break.
hPrint :: Show a => Handle -> a -> IO ()
hPrint handle x = hPutStrLn handle (show x)

--- Whether a handle is open for reading.
hIsReadable :: Handle -> IO Bool
hIsReadable handle = effect1 effectIsReadable handle

--- Whether a handle is open for writing.
hIsWritable :: Handle -> IO Bool
hIsWritable handle = effect1 effectIsWritable handle

--- Whether a handle is a terminal.
hIsTerminalDevice :: Handle -> IO Bool
hIsTerminalDevice handle = effect1 effectIsTerminal handle

effectFlush :: Handle -> World -> Done ()
effectFlush external

effectSeek :: Handle -> Int -> Int -> World -> Done ()
effectSeek external

effectWaitForInput :: [Handle] -> Int -> World -> Done Int
effectWaitForInput external

effectIsEnd, effectIsReadable, effectIsWritable, effectIsTerminal
  :: Handle -> World -> Done Bool
effectIsEnd external
effectIsReadable external
effectIsWritable external
effectIsTerminal external
