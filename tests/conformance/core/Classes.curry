-- Type classes: superclasses, default methods, instance contexts, polymorphic recursion and defaulting.

class Shape a where
  area    :: a -> Int
  title   :: a -> String
  summary :: a -> String
  title _   = "shape"
  summary s = title s ++ " of area " ++ show (area s)

data Square = Square Int
data Strip  = Strip Int

instance Shape Square where
  area (Square n) = n * n
  title _         = "square"

instance Shape Strip where
  area (Strip n) = n

instance Shape a => Shape [a] where
  area = foldr ((+) . area) 0

instance (Shape a, Shape b) => Shape (a, b) where
  area (a, b)  = area a + area b
  title (a, b) = title a ++ " and " ++ title b

-- >>> [summary (Square 3), summary (Strip 4), summary [(Square 1, [Strip 2])], summary (Square 2, Strip 1)]
-- ["square of area 9","shape of area 4","shape of area 3","square and shape of area 5"]

-- A diamond of superclasses.
class Base a where
  base :: a

class Base a => Up a where
  up :: a -> a

class Base a => Down a where
  down :: a -> a

class (Up a, Down a, Eq a) => Both a where
  roundTrip :: a -> Bool
  roundTrip x = down (up x) == x

instance Base Int where base = 10
instance Up Int where up = (+ 1)
instance Down Int where down n = n - 1
instance Both Int

instance Base a => Base [a] where base = [base]
instance Up a => Up [a] where up xs = base : map up xs
instance Down a => Down [a] where down = map down . tail
instance Both a => Both [a]

around :: Both a => [a]
around = [down (up base), up base]

-- >>> (around :: [Int], around :: [[[Int]]], roundTrip [[1 :: Int]])
-- ([10,11],[[[10]],[[10],[10,11]]],True)

-- Instances that give only some of the methods of Prelude classes.
data Mod3 = Mod3 Int

instance Eq Mod3 where
  Mod3 a /= Mod3 b = a `mod` 3 /= b `mod` 3

instance Ord Mod3 where
  compare (Mod3 a) (Mod3 b) = compare (a `mod` 3) (b `mod` 3)

instance Show Mod3 where
  show (Mod3 a) = '#' : show (a `mod` 3)

instance Num Mod3 where
  Mod3 a + Mod3 b = Mod3 (a + b)
  Mod3 a * Mod3 b = Mod3 (a * b)
  negate (Mod3 a) = Mod3 (negate a)
  abs             = id
  signum _        = 1
  fromInt         = Mod3

-- >>> (Mod3 1 == Mod3 4, Mod3 2 < Mod3 3, Mod3 5 >= 1, show (Just (max 5 (Mod3 7))), show [1 - 2, 2 ^ 5, -1 :: Mod3])
-- (True,False,True,"Just #2","[#2,#2,#2]")

class Container f where
  none     :: f a
  add      :: a -> f a -> f a
  contents :: f a -> [a]
  render   :: Show a => f a -> String
  render = unwords . map show . contents

data Queue a = Queue [a]

instance Container [] where
  none     = []
  add      = (:)
  contents = id

instance Container Queue where
  none                = Queue []
  add x (Queue xs)    = Queue (x : xs)
  contents (Queue xs) = reverse xs

fill :: Container f => [a] -> f a
fill = foldr add none

-- >>> (render (fill [1, 2, 3] :: [Int]), render (fill [True, False] :: Queue Bool))
-- ("1 2 3","False True")

data Perfect a = Zero a | Succ (Perfect (a, a))

grow :: Int -> a -> Perfect a
grow n x = if n == 0 then Zero x else Succ (grow (n - 1) (x, x))

-- Each call needs a new dictionary.
display :: Show a => Perfect a -> String
display (Zero x) = show x
display (Succ p) = 'S' : display p

-- >>> (display (grow 2 'x'), length (display (grow 8 True)))
-- ("SS(('x','x'),('x','x'))",1797)

-- Overloading on the result, with any number of arguments.
class Collect r where
  collect :: [String] -> r

data Collected = Collected [String]
  deriving Show

instance Collect Collected where
  collect = Collected . reverse

instance (Show a, Collect r) => Collect (a -> r) where
  collect acc x = collect (show x : acc)

-- >>> collect [] True 'c' [()] :: Collected
-- Collected ["True","'c'","[()]"]

-- No monomorphism restriction: these keep their inferred, overloaded types.
three = 3
square x = x * x
times = (*)

-- >>> (square three :: Int, square three :: Float, times 2 3 :: Int, times 0.5 3 :: Float)
-- (9,9.0,6,1.5)

defaulted :: [String]
defaulted = [show (1 + 2), show (1 / 4), show (2 ^ 70), show (truncate 2.75), show (fromIntegral (length "ab") * 1.5)]

-- >>> defaulted
-- @source the language: truncate drops the fraction; PAKCS rounds
-- ["3","0.25","1180591620717411303424","2","3.0"]
