--- Loops, conditions and composition for every monad.
module Control.Monad
  ( Functor (..), Applicative (..), Monad (..)
  , when, unless, void, join, liftM3, (>=>), (<=<)
  , forM, forM_, forever, replicateM, replicateM_
  , filterM, foldM, foldM_, mapAndUnzipM, zipWithM, zipWithM_
  ) where

import Control.Applicative

infixr 1 >=>, <=<

--- Runs a computation only if a condition is false.
unless :: Applicative f => Bool -> f () -> f ()
unless condition step = if condition then pure () else step

--- Drops the result of a computation.
void :: Functor f => f a -> f ()
void source = fmap (const ()) source

--- Runs a computation, and then its result.
join :: Monad m => m (m a) -> m a
join outer = outer >>= id

--- Runs three computations, and combines their results.
liftM3 :: Monad m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 combine first second third =
  first >>= \x -> liftM2 (combine x) second third

--- Composes two functions whose results are computations, from left to right.
(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
(>=>) first second x = first x >>= second

--- `>=>` from right to left.
(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
(<=<) second first x = first x >>= second

--- `mapM` with the list first.
forM :: Monad m => [a] -> (a -> m b) -> m [b]
forM xs body = mapM body xs

--- `mapM_` with the list first.
forM_ :: Monad m => [a] -> (a -> m b) -> m ()
forM_ xs body = mapM_ body xs

--- Repeats a computation without end.
forever :: Applicative f => f a -> f b
forever step = loop where loop = step *> loop

--- Runs a computation so many times, and collects the results.
replicateM :: Applicative f => Int -> f a -> f [a]
replicateM count step =
  if count > 0 then liftA2 (:) step (replicateM (count - 1) step) else pure []

--- Runs a computation so many times, and drops the results.
replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ count step =
  if count > 0 then step *> replicateM_ (count - 1) step else pure ()

--- `filter` with a test that is a computation.
filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM _    []       = pure []
filterM test (x : xs) = liftA2 decide (test x) (filterM test xs)
 where decide keep others = if keep then x : others else others

--- `foldl` with a step that is a computation.
foldM :: Monad m => (a -> b -> m a) -> a -> [b] -> m a
foldM _    result []       = return result
foldM step result (x : xs) = step result x >>= \next -> foldM step next xs

--- `foldM` without its result.
foldM_ :: Monad m => (a -> b -> m a) -> a -> [b] -> m ()
foldM_ step start xs = foldM step start xs >> return ()

--- Runs a computation for each element, and takes the resulting pairs apart.
mapAndUnzipM :: Applicative f => (a -> f (b, c)) -> [a] -> f ([b], [c])
mapAndUnzipM f xs = fmap unzip (sequenceA (map f xs))

--- Runs a computation for each pair of elements, and collects the results.
zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = sequenceA (zipWith f xs ys)

--- Runs a computation for each pair of elements, and drops the results.
zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f xs ys = sequenceA_ (zipWith f xs ys)
