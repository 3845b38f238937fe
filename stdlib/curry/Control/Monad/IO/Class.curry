--- The monads that can run actions.
module Control.Monad.IO.Class (MonadIO (..)) where

--- IO, and the transformers over it.
class Monad m => MonadIO m where
  --- Runs an action in the monad.
  liftIO :: IO a -> m a

instance MonadIO IO where
  liftIO action = action
