--- Computations that may end with an exception of any type.
module Control.Monad.Trans.Except where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Data.Functor.Identity

--- An exception or a result, in a monad.
newtype ExceptT e m a = ExceptT { runExceptT :: m (Either e a) }

--- With no other effect.
type Except e = ExceptT e Identity

instance Monad m => Functor (ExceptT e m) where
  fmap change computation = mapExceptT (fmap (fmap change)) computation

instance Monad m => Applicative (ExceptT e m) where
  pure result           = except (Right result)
  function <*> argument = ap function argument

instance (Monad m, Monoid e) => Alternative (ExceptT e m) where
  empty            = throwE mempty
  first <|> second =
    first `catchE` \earlier -> withExceptT (mappend earlier) second

instance Monad m => Monad (ExceptT e m) where
  return result  = pure result
  first >>= next =
    ExceptT (runExceptT first >>= either (return . Left) (runExceptT . next))

instance MonadFail m => MonadFail (ExceptT e m) where
  fail reason = ExceptT (fail reason)

instance MonadTrans (ExceptT e) where
  lift inner = ExceptT (fmap Right inner)

instance MonadIO m => MonadIO (ExceptT e m) where
  liftIO action = lift (liftIO action)

--- The computation with an exception or a result.
except :: Monad m => Either e a -> ExceptT e m a
except ending = ExceptT (return ending)

--- Ends with an exception.
throwE :: Monad m => e -> ExceptT e m a
throwE exception = except (Left exception)

--- Runs a computation, and the handler if that ends with an exception.
catchE :: Monad m => ExceptT e m a -> (e -> ExceptT f m a) -> ExceptT f m a
catchE computation handler =
  ExceptT
    (runExceptT computation >>= either (runExceptT . handler) (return . Right))

--- Changes the computation in the inner monad.
mapExceptT :: (m (Either e a) -> n (Either f b)) -> ExceptT e m a
           -> ExceptT f n b
mapExceptT change computation = ExceptT (change (runExceptT computation))

--- Changes the exception.
withExceptT :: Monad m => (e -> f) -> ExceptT e m a -> ExceptT f m a
withExceptT change computation = computation `catchE` (throwE . change)

--- The exception or the result.
runExcept :: Except e a -> Either e a
runExcept computation = runIdentity (runExceptT computation)

--- Changes the exception or the result.
mapExcept :: (Either e a -> Either f b) -> Except e a -> Except f b
mapExcept change computation = mapExceptT (fmap change) computation

--- Changes the exception.
withExcept :: (e -> f) -> Except e a -> Except f a
withExcept change computation = withExceptT change computation
