--- Computations that are given what follows them.
module Control.Monad.Trans.Cont where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Data.Functor.Identity

--- From what is done with a result to the final answer, in a monad.
newtype ContT r m a = ContT { runContT :: (a -> m r) -> m r }

--- With no other effect.
type Cont r = ContT r Identity

instance Functor (ContT r m) where
  fmap change computation = withContT (. change) computation

instance Applicative (ContT r m) where
  pure result           = ContT (\continue -> continue result)
  function <*> argument = ap function argument

instance Monad (ContT r m) where
  return result  = pure result
  first >>= next = withContT (\continue x -> runContT (next x) continue) first

instance MonadFail m => MonadFail (ContT r m) where
  fail reason = ContT (\_ -> fail reason)

instance MonadTrans (ContT r) where
  lift inner = ContT (inner >>=)

instance MonadIO m => MonadIO (ContT r m) where
  liftIO action = lift (liftIO action)

--- Runs a computation whose result is the answer.
evalContT :: Monad m => ContT r m r -> m r
evalContT computation = runContT computation return

--- Changes the answer.
mapContT :: (m r -> m r) -> ContT r m a -> ContT r m a
mapContT change computation = ContT (change . runContT computation)

--- Changes what follows a computation.
withContT :: ((b -> m r) -> a -> m r) -> ContT r m a -> ContT r m b
withContT change computation = ContT (runContT computation . change)

--- Bounds what a `shiftT` inside it takes hold of.
resetT :: Monad m => ContT r m r -> ContT s m r
resetT computation = lift (evalContT computation)

--- Hands what follows, up to the nearest `resetT`, to a function.
shiftT :: Monad m => ((a -> m r) -> ContT r m r) -> ContT r m a
shiftT use = ContT (evalContT . use)

--- Given how the inner monad reads and changes an environment, runs a computation
--- in a changed one, and what follows in the old one.
liftLocal :: Monad m => m s -> ((s -> s) -> m r -> m r) -> (s -> s)
          -> ContT r m a
          -> ContT r m a
liftLocal environment within change computation = ContT (\continue ->
  environment >>= \old ->
  within change (runContT computation (within (const old) . continue)))

--- The computation that a function on continuations describes.
cont :: ((a -> r) -> r) -> Cont r a
cont function =
  ContT (\continue -> Identity (function (runIdentity . continue)))

--- The answer, given what follows.
runCont :: Cont r a -> (a -> r) -> r
runCont computation continue =
  runIdentity (runContT computation (Identity . continue))

--- The answer of a computation whose result is that.
evalCont :: Cont r r -> r
evalCont computation = runCont computation id

--- Changes the answer.
mapCont :: (r -> r) -> Cont r a -> Cont r a
mapCont change computation = mapContT (fmap change) computation

--- Changes what follows a computation.
withCont :: ((b -> r) -> a -> r) -> Cont r a -> Cont r b
withCont change computation = cont (runCont computation . change)

--- Bounds what a `shift` inside it takes hold of.
reset :: Cont r r -> Cont s r
reset computation = resetT computation

--- Hands what follows, up to the nearest `reset`, to a function.
shift :: ((a -> r) -> Cont r r) -> Cont r a
shift use = cont (evalCont . use)
