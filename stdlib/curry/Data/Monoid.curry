--- Wrappers that choose one of the monoids of a type.
module Data.Monoid
  (All (..), Any (..), Sum (..), Product (..), First (..), Last (..)) where

--- Truth values under conjunction.
newtype All = All { getAll :: Bool }
  deriving (Eq, Ord, Show, Read)

instance Monoid All where
  mempty                  = All True
  mappend (All x) (All y) = All (x && y)

--- Truth values under disjunction.
newtype Any = Any { getAny :: Bool }
  deriving (Eq, Ord, Show, Read)

instance Monoid Any where
  mempty                  = Any False
  mappend (Any x) (Any y) = Any (x || y)

--- Numbers under addition.
newtype Sum a = Sum { getSum :: a }
  deriving (Eq, Ord, Show, Read)

instance Num a => Monoid (Sum a) where
  mempty                  = Sum 0
  mappend (Sum x) (Sum y) = Sum (x + y)

instance Functor Sum where
  fmap f (Sum x) = Sum (f x)

instance Applicative Sum where
  pure x          = Sum x
  Sum f <*> Sum x = Sum (f x)

instance Monad Sum where
  Sum x >>= next = next x

--- Numbers under multiplication.
newtype Product a = Product { getProduct :: a }
  deriving (Eq, Ord, Show, Read)

instance Num a => Monoid (Product a) where
  mempty = Product 1
  mappend (Product x) (Product y) = Product (x * y)

instance Functor Product where
  fmap f (Product x) = Product (f x)

instance Applicative Product where
  pure x                  = Product x
  Product f <*> Product x = Product (f x)

instance Monad Product where
  Product x >>= next = next x

--- The leftmost value that is present.
newtype First a = First { getFirst :: Maybe a }
  deriving (Eq, Ord, Show, Read)

instance Monoid (First a) where
  mempty = First Nothing
  mappend (First x) (First y) = First (x <|> y)

instance Functor First where
  fmap f (First x) = First (fmap f x)

instance Applicative First where
  pure x              = First (Just x)
  First f <*> First x = First (f <*> x)

instance Monad First where
  First x >>= next = First (x >>= getFirst . next)

--- The rightmost value that is present.
newtype Last a = Last { getLast :: Maybe a }
  deriving (Eq, Ord, Show, Read)

instance Monoid (Last a) where
  mempty                    = Last Nothing
  mappend (Last x) (Last y) = Last (y <|> x)

instance Functor Last where
  fmap f (Last x) = Last (fmap f x)

instance Applicative Last where
  pure x            = Last (Just x)
  Last f <*> Last x = Last (f <*> x)

instance Monad Last where
  Last x >>= next = Last (x >>= getLast . next)
