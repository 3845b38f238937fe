--- Functions for every applicative functor.
module Control.Applicative
  (Applicative (..), liftA, liftA3, sequenceA, sequenceA_, when) where

--- `fmap` in terms of `<*>`.
liftA :: Applicative f => (a -> b) -> f a -> f b
liftA f source = pure f <*> source

--- Runs three computations, and combines their results.
liftA3 :: Applicative f => (a -> b -> c -> d) -> f a -> f b -> f c -> f d
liftA3 combine first second third = liftA2 combine first second <*> third

--- Runs computations in their order, and collects the results.
sequenceA :: Applicative f => [f a] -> f [a]
sequenceA steps = foldr (liftA2 (:)) (pure []) steps

--- Runs computations in their order, and drops the results.
sequenceA_ :: Applicative f => [f a] -> f ()
sequenceA_ steps = foldr (*>) (pure ()) steps

--- Runs a computation only if a condition is true.
when :: Applicative f => Bool -> f () -> f ()
when condition step = if condition then step else pure ()
