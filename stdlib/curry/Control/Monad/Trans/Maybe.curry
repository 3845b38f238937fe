--- Computations that may end without a result.
module Control.Monad.Trans.Maybe where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class

--- A result or none, in a monad.
newtype MaybeT m a = MaybeT { runMaybeT :: m (Maybe a) }

instance Monad m => Functor (MaybeT m) where
  fmap change computation = mapMaybeT (fmap (fmap change)) computation

instance Monad m => Applicative (MaybeT m) where
  pure result           = lift (return result)
  function <*> argument = ap function argument

instance Monad m => Alternative (MaybeT m) where
  empty            = MaybeT (return Nothing)
  first <|> second =
    MaybeT (runMaybeT first >>= maybe (runMaybeT second) (return . Just))

instance Monad m => Monad (MaybeT m) where
  return result  = pure result
  first >>= next =
    MaybeT (runMaybeT first >>= maybe (return Nothing) (runMaybeT . next))

instance MonadFail m => MonadFail (MaybeT m) where
  fail _ = empty

instance MonadTrans MaybeT where
  lift inner = MaybeT (fmap Just inner)

instance MonadIO m => MonadIO (MaybeT m) where
  liftIO action = lift (liftIO action)

--- Changes the computation in the inner monad.
mapMaybeT :: (m (Maybe a) -> n (Maybe b)) -> MaybeT m a -> MaybeT n b
mapMaybeT change computation = MaybeT (change (runMaybeT computation))
