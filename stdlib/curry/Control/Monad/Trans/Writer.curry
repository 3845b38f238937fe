--- Computations that have an output beside their result.
module Control.Monad.Trans.Writer where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Data.Functor.Identity

--- A result and an output, in a monad. Outputs are joined by `mappend`.
newtype WriterT w m a = WriterT { runWriterT :: m (a, w) }

--- With no other effect.
type Writer w = WriterT w Identity

instance Functor m => Functor (WriterT w m) where
  fmap change computation =
    mapWriterT (fmap (\(result, output) -> (change result, output))) computation

instance (Applicative m, Monoid w) => Applicative (WriterT w m) where
  pure result           = WriterT (pure (result, mempty))
  function <*> argument =
    WriterT (liftA2 both (runWriterT function) (runWriterT argument))
   where both (f, earlier) (x, later) = (f x, mappend earlier later)

instance (Alternative m, Monoid w) => Alternative (WriterT w m) where
  empty            = WriterT empty
  first <|> second = WriterT (runWriterT first <|> runWriterT second)

instance (Monad m, Monoid w) => Monad (WriterT w m) where
  return result  = pure result
  first >>= next = WriterT (runWriterT first >>= \(between, earlier) ->
    runWriterT (next between) >>= \(result, later) ->
    return (result, mappend earlier later))

instance (MonadFail m, Monoid w) => MonadFail (WriterT w m) where
  fail reason = WriterT (fail reason)

instance Monoid w => MonadTrans (WriterT w) where
  lift inner = WriterT (inner >>= \result -> return (result, mempty))

instance (MonadIO m, Monoid w) => MonadIO (WriterT w m) where
  liftIO action = lift (liftIO action)

--- The computation with a result and an output.
writer :: Monad m => (a, w) -> WriterT w m a
writer both = WriterT (return both)

--- Adds to the output.
tell :: Monad m => w -> WriterT w m ()
tell output = writer ((), output)

--- Makes the output of a computation part of its result.
listen :: Monad m => WriterT w m a -> WriterT w m (a, w)
listen computation = mapWriterT (fmap (\both -> (both, snd both))) computation

--- Runs a computation for its output.
execWriterT :: Monad m => WriterT w m a -> m w
execWriterT computation = fmap snd (runWriterT computation)

--- Changes the result and the output.
mapWriterT :: (m (a, w) -> n (b, v)) -> WriterT w m a -> WriterT v n b
mapWriterT change computation = WriterT (change (runWriterT computation))

--- The result and the output.
runWriter :: Writer w a -> (a, w)
runWriter computation = runIdentity (runWriterT computation)

--- The output.
execWriter :: Writer w a -> w
execWriter computation = snd (runWriter computation)
