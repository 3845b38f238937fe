--- Files and streams as bytes, which are the numbers 0 to 255. The interface is
--- that of the package `bindata`.
module System.IO.BinaryFile
  (IOMode, Handle, openBinaryFile, hGetByte, hPutByte, hGetBinaryContents) where

import System.IO

--- The same as `openFile`: bytes and text can be mixed on every handle.
openBinaryFile :: FilePath -> IOMode -> IO Handle
openBinaryFile path mode = openFile path mode

--- Reads a byte. At the end of the input it gives -1.
hGetByte :: Handle -> IO Int
hGetByte handle = do
  bytes <- effect2 effectGetBytes handle 1
  return (if null bytes then -1 else head bytes)

--- Writes a byte. Any other number is an error.
hPutByte :: Handle -> Int -> IO ()
hPutByte handle byte = effect2 effectPutByte handle byte

--- Reads the rest of the bytes, and closes the handle.
hGetBinaryContents :: Handle -> IO [Int]
hGetBinaryContents handle = gather []
 where
  gather earlier = do
    bytes <- effect2 effectGetBytes handle 4096
    if null bytes
      then hClose handle >> return (concat (reverse earlier))
      else gather (bytes : earlier)

effectGetBytes :: Handle -> Int -> World -> Done [Int]
effectGetBytes external

effectPutByte :: Handle -> Int -> World -> Done ()
effectPutByte external
