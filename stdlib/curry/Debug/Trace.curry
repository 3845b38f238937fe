--- Messages from pure code, and assertions.
module Debug.Trace
  (trace, traceId, traceShow, traceShowId, traceIO, assert, assertIO) where

import qualified System.IO.Unsafe as Unsafe

--- Writes a line to standard error when its second argument is needed.
trace :: String -> a -> a
trace message result = Unsafe.trace message result

--- Traces a string, and is that string.
traceId :: String -> String
traceId message = trace message message

--- Traces a value, and is its second argument.
traceShow :: Show a => a -> b -> b
traceShow subject result = trace (show subject) result

--- Traces a value, and is that value.
traceShowId :: Show a => a -> a
traceShowId subject = traceShow subject subject

--- Writes a line to standard error.
traceIO :: String -> IO ()
traceIO message = effect2 effectPutText standardError (message ++ "\n")

--- Its last argument if a condition holds, and else an error with the message.
assert :: Bool -> String -> a -> a
assert holds message result = if holds then result else error message

--- Raises an error with the message unless a condition holds.
assertIO :: Bool -> String -> IO ()
assertIO holds message = assert holds message (return ())
