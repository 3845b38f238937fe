--- One functor inside another.
module Data.Functor.Compose (Compose (..)) where

--- The composition of two functors.
newtype Compose f g a = Compose { getCompose :: f (g a) }

instance (Functor f, Functor g) => Functor (Compose f g) where
  fmap f nested = Compose (fmap f <$> getCompose nested)

instance (Applicative f, Applicative g) => Applicative (Compose f g) where
  pure x                = Compose (pure (pure x))
  function <*> argument =
    Compose (liftA2 (<*>) (getCompose function) (getCompose argument))
