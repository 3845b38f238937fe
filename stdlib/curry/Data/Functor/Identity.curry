--- The monad that adds nothing to its values.
module Data.Functor.Identity (Identity (..)) where

--- A value as a computation.
newtype Identity a = Identity { runIdentity :: a }
  deriving (Eq, Ord, Show, Read)

instance Functor Identity where
  fmap f source = Identity (f (runIdentity source))

instance Applicative Identity where
  pure x                = Identity x
  function <*> argument = fmap (runIdentity function) argument

instance Monad Identity where
  first >>= next = next (runIdentity first)
