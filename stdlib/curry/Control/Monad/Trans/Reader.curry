--- Computations that read an environment.
module Control.Monad.Trans.Reader where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Data.Functor.Identity

--- From an environment to a result, in a monad.
newtype ReaderT r m a = ReaderT { runReaderT :: r -> m a }

--- With no other effect.
type Reader r = ReaderT r Identity

instance Functor m => Functor (ReaderT r m) where
  fmap change computation = mapReaderT (fmap change) computation

instance Applicative m => Applicative (ReaderT r m) where
  pure result           = ReaderT (\_ -> pure result)
  function <*> argument = ReaderT (\environment ->
    runReaderT function environment <*> runReaderT argument environment)

instance Alternative m => Alternative (ReaderT r m) where
  empty            = ReaderT (\_ -> empty)
  first <|> second = ReaderT (\environment ->
    runReaderT first environment <|> runReaderT second environment)

instance Monad m => Monad (ReaderT r m) where
  return result  = pure result
  first >>= next = ReaderT (\environment ->
    runReaderT first environment >>= \result ->
    runReaderT (next result) environment)

instance MonadFail m => MonadFail (ReaderT r m) where
  fail reason = lift (fail reason)

instance MonadTrans (ReaderT r) where
  lift inner = ReaderT (const inner)

instance MonadIO m => MonadIO (ReaderT r m) where
  liftIO action = lift (liftIO action)

--- The environment.
ask :: Monad m => ReaderT r m r
ask = asks id

--- A part of the environment.
asks, reader :: Monad m => (r -> a) -> ReaderT r m a
asks part = ReaderT (\environment -> return (part environment))
reader part = asks part

--- Runs a computation in a changed environment.
withReaderT :: (s -> r) -> ReaderT r m a -> ReaderT s m a
withReaderT change computation = ReaderT (runReaderT computation . change)

--- Changes the computation in the inner monad.
mapReaderT :: (m a -> n b) -> ReaderT r m a -> ReaderT r n b
mapReaderT change computation = ReaderT (change . runReaderT computation)

--- The result in an environment.
runReader :: Reader r a -> r -> a
runReader computation environment =
  runIdentity (runReaderT computation environment)
