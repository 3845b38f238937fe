--- Variables that actions can change.
module Data.IORef (IORef, newIORef, readIORef, writeIORef, modifyIORef) where

--- A reference to a value, which it holds unevaluated.
external data IORef a

--- A new reference to a value.
newIORef :: a -> IO (IORef a)
newIORef value = IO (\world -> primNewReference value world)

--- The value of a reference.
readIORef :: IORef a -> IO a
readIORef reference = IO (\world -> primReadReference reference world)

--- Gives a reference another value.
writeIORef :: IORef a -> a -> IO ()
writeIORef reference value =
  IO (\world -> primWriteReference reference value world)

--- Applies a function to the value of a reference, lazily. In a long loop,
--- `writeIORef reference $! value` saves memory.
modifyIORef :: IORef a -> (a -> a) -> IO ()
modifyIORef reference change =
  readIORef reference >>= \value -> writeIORef reference (change value)

primNewReference :: a -> World -> Done (IORef a)
primNewReference external

primReadReference :: IORef a -> World -> Done a
primReadReference external

primWriteReference :: IORef a -> a -> World -> Done ()
primWriteReference external
