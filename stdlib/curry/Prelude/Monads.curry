-- Monoids, functors and monads, with their instances but for those of IO.

--- Types with an associative operation that has a neutral element.
class Monoid a where
  --- The neutral element.
  mempty :: a

  --- The operation.
  mappend :: a -> a -> a

  --- Combines all the elements of a list.
  mconcat :: [a] -> a
  mconcat xs = foldr mappend mempty xs

--- Containers and computations whose results can be changed by a function.
class Functor f where
  --- Applies a function to each result.
  fmap :: (a -> b) -> f a -> f b

  --- Replaces each result.
  (<$) :: a -> f b -> f a
  x <$ source = fmap (const x) source

--- Computations that can be run one after the other. An instance defines
--- `pure`, and `<*>` or `liftA2`.
class Functor f => Applicative f where
  --- The computation that does nothing, and has this result.
  pure :: a -> f a

  --- Applies the result of one computation to that of the next.
  (<*>) :: f (a -> b) -> f a -> f b
  function <*> argument = liftA2 id function argument

  --- Runs two computations, and keeps the result of the second.
  (*>) :: f a -> f b -> f b
  first *> second = (id <$ first) <*> second

  --- Runs two computations, and keeps the result of the first.
  (<*) :: f a -> f b -> f a
  first <* second = liftA2 const first second

  --- Runs two computations, and combines their results.
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  liftA2 combine first second = fmap combine first <*> second

--- Computations that may have no result, and can then be replaced by another.
class Applicative f => Alternative f where
  --- The computation without a result.
  empty :: f a

  --- The first computation, or else the second.
  (<|>) :: f a -> f a -> f a

  --- Repeats a computation as long as it has a result, at least once.
  some :: f a -> f [a]
  some step = fmap (:) step <*> repetitions step

  --- Repeats a computation as long as it has a result.
  many :: f a -> f [a]
  many step = repetitions step

repetitions :: Alternative f => f a -> f [a]
repetitions step = (fmap (:) step <*> repetitions step) <|> pure []

--- Computations whose course may depend on earlier results, as in `do`.
class Applicative m => Monad m where
  --- Runs a computation, and then the one that a function makes of its result.
  (>>=) :: m a -> (a -> m b) -> m b

  --- Runs two computations, and keeps the result of the second.
  (>>) :: m a -> m b -> m b
  first >> second = first >>= \_ -> second

  --- `pure` under its older name.
  return :: a -> m a
  return x = pure x

--- Monads in which a pattern of a `do` may fail to match.
class Monad m => MonadFail m where
  --- The computation that gives up, for this reason.
  fail :: String -> m a

--- `fmap` as an operator.
(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> source = fmap f source

--- `>>=` from right to left.
(=<<) :: Monad m => (a -> m b) -> m a -> m b
next =<< first = first >>= next

--- `<*>` in terms of `>>=`.
ap :: Monad m => m (a -> b) -> m a -> m b
ap function argument = function >>= \f -> argument >>= \x -> return (f x)

--- `liftA2` in terms of `>>=`.
liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 combine first second =
  first >>= \x -> second >>= \y -> return (combine x y)

--- Runs computations in their order, and collects the results.
sequence :: Monad m => [m a] -> m [a]
sequence steps = mapM id steps

--- Runs computations in their order, and drops the results.
sequence_ :: Monad m => [m a] -> m ()
sequence_ steps = mapM_ id steps

--- Runs a computation for each element, and collects the results.
mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM _ []       = return []
mapM f (x : xs) = liftM2 (:) (f x) (mapM f xs)

--- Runs a computation for each element, and drops the results.
mapM_ :: Monad m => (a -> m b) -> [a] -> m ()
mapM_ _ []       = return ()
mapM_ f (x : xs) = f x >> mapM_ f xs

instance Monoid Ordering where
  mempty               = EQ
  mappend first second = thenCompare first second

instance Monoid [a] where
  mempty        = []
  mappend xs ys = xs ++ ys
  mconcat xss   = concat xss

instance Functor [] where
  fmap f xs = map f xs

instance Applicative [] where
  pure x         = [x]
  fs <*> xs      = [f x | f <- fs, x <- xs]
  xs *> ys       = xs >>= const ys
  liftA2 f xs ys = [f x y | x <- xs, y <- ys]

instance Alternative [] where
  empty     = []
  xs <|> ys = xs ++ ys

-- It waits for unbound lists, as a comprehension does.
instance Monad [] where
  xs >>= next = [y | x <- xs, y <- next x]

instance MonadFail [] where
  fail _ = []

instance Monoid a => Monoid (Maybe a) where
  mempty = Nothing
  mappend Nothing  second = second
  mappend (Just x) second = maybe (Just x) (Just . mappend x) second

instance Functor Maybe where
  fmap f source = maybe Nothing (Just . f) source

instance Applicative Maybe where
  pure x = Just x
  Just f  <*> argument = fmap f argument
  Nothing <*> _        = Nothing
  Just _  *> second = second
  Nothing *> _      = Nothing

instance Alternative Maybe where
  empty            = Nothing
  first <|> second = maybe second Just first

instance Monad Maybe where
  first >>= next  = maybe Nothing next first
  first >> second = first *> second

instance MonadFail Maybe where
  fail _ = Nothing

instance Functor (Either e) where
  fmap f source = either Left (Right . f) source

instance Applicative (Either e) where
  pure x                = Right x
  function <*> argument = ap function argument
  first *> second       = first >> second

instance Monad (Either e) where
  first >>= next = either Left next first

instance Monoid b => Monoid (a -> b) where
  mempty _      = mempty
  mappend f g x = mappend (f x) (g x)

instance Functor ((->) r) where
  fmap f g = f . g

instance Applicative ((->) r) where
  pure x _    = x
  (<*>) f g r = f r (g r)

instance Monad ((->) r) where
  (>>=) f next r = next (f r) r
