--- Computations that read and change a state.
module Control.Monad.Trans.State where

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Data.Functor.Identity

--- From a state to a result and the next state, in a monad.
newtype StateT s m a = StateT { runStateT :: s -> m (a, s) }

--- With no other effect.
type State s = StateT s Identity

instance Monad m => Functor (StateT s m) where
  fmap change computation = computation >>= \result -> pure (change result)

instance Monad m => Applicative (StateT s m) where
  pure result           = state (\current -> (result, current))
  function <*> argument = ap function argument

instance Monad m => Monad (StateT s m) where
  return result  = pure result
  first >>= next = StateT (\current ->
    runStateT first current >>= \(result, later) ->
    runStateT (next result) later)

instance MonadFail m => MonadFail (StateT s m) where
  fail reason = lift (fail reason)

instance MonadTrans (StateT s) where
  lift inner =
    StateT (\current -> inner >>= \result -> return (result, current))

instance MonadIO m => MonadIO (StateT s m) where
  liftIO action = lift (liftIO action)

--- The computation that a function on states describes.
state :: Monad m => (s -> (a, s)) -> StateT s m a
state step = StateT (\current -> return (step current))

--- The state.
get :: Monad m => StateT s m s
get = gets id

--- A part of the state.
gets :: Monad m => (s -> a) -> StateT s m a
gets part = state (\current -> (part current, current))

--- Replaces the state.
put :: Monad m => s -> StateT s m ()
put new = modify (const new)

--- Changes the state, lazily.
modify :: Monad m => (s -> s) -> StateT s m ()
modify change = state (\current -> ((), change current))

--- Changes the state in the inner monad.
modifyM :: Monad m => (s -> m s) -> StateT s m ()
modifyM change = get >>= lift . change >>= put

--- Runs a computation for its result.
evalStateT :: Monad m => StateT s m a -> s -> m a
evalStateT computation first = runStateT computation first >>= return . fst

--- Runs a computation for its last state.
execStateT :: Monad m => StateT s m a -> s -> m s
execStateT computation first = runStateT computation first >>= return . snd

--- Changes the result and the last state.
mapStateT :: (Monad m, Monad n) => (m (a, s) -> n (b, s)) -> StateT s m a
          -> StateT s n b
mapStateT change computation = StateT (change . runStateT computation)

--- Changes the state before a computation.
withStateT :: Monad m => (s -> s) -> StateT s m a -> StateT s m a
withStateT change computation = modify change >> computation

--- The result and the last state.
runState :: State s a -> s -> (a, s)
runState computation first = runIdentity (runStateT computation first)

--- The result.
evalState :: State s a -> s -> a
evalState computation first = fst (runState computation first)

--- The last state.
execState :: State s a -> s -> s
execState computation first = snd (runState computation first)

--- Changes the result and the last state.
mapState :: ((a, s) -> (b, s)) -> State s a -> State s b
mapState change computation = mapStateT (fmap change) computation

--- Changes the state before a computation.
withState :: (s -> s) -> State s a -> State s a
withState change computation = withStateT change computation
