{-# OPTIONS_FRONTEND -Wnone #-}
import Control.Search.SetFunctions (foldValues, notEmpty, selectValue, set1, set2, sortValues, valueOf)
import Control.Search.Unsafe (allValues)
import Data.IORef
import Data.List (sort)
import System.Environment (getArgs)
import System.IO (getContents)
import System.IO.Unsafe (unsafePerformIO)

data Colour = Red | Green | Blue
  deriving (Eq, Ord, Show, Enum)

data Nat = Z | S Nat
  deriving (Eq, Ord, Show)

data Tree = Leaf | Node Tree Int Tree
  deriving (Eq, Ord, Show)

data Rose = Rose Int [Rose]

class Pick a where
  pick   :: a
  weight :: a -> Int
  blend  :: a -> a -> a
  blend x y = if weight x < weight y then x else pick

instance Pick Int where
  pick     = 0 ? 1
  weight n = n * 2

instance Pick Bool where
  pick         = False ? True
  weight False = 1
  weight True  = 5
  blend x y    = x && y

instance Pick a => Pick [a] where
  pick   = [] ? [pick]
  weight = foldr ((+) . weight) 0

loop :: a
loop = loop

twice :: (a -> a) -> a -> a
twice f = f . f

square :: Num a => a -> a
square x = x * x

nonzero :: Int -> Int
nonzero n = if n == 0 then 1 else n

finite :: Float -> Float
finite x = if x - x == 0 then x else 0.5

next :: Colour -> Colour
next Red   = Green
next Green = Blue
next Blue  = Red

add :: Nat -> Nat -> Nat
add Z     n = n
add (S m) n = S (add m n)

natural :: Nat -> Int
natural Z     = 0
natural (S n) = 1 + natural n

total :: Tree -> Int
total Leaf         = 0
total (Node l x r) = total l + x + total r

plant :: Int -> Tree -> Tree
plant x Leaf = Node Leaf x Leaf
plant x (Node l y r) | x < y     = Node (plant x l) y r
                     | otherwise = Node l y (plant x r)

insert :: a -> [a] -> [a]
insert x ys       = x : ys
insert x (y : ys) = y : insert x ys

lastOf :: Data a => [a] -> a
lastOf (_ ++ [x]) = x

element :: Data a => [a] -> a
element (_ ++ x : _) = x

without :: Data a => [a] -> [a]
without (xs ++ [_] ++ ys) = ys ++ xs

repeated :: Data a => [a] -> a
repeated (_ ++ [x] ++ _ ++ [x] ++ _) = x

valueAt :: Data a => Bool -> [(Bool, a)] -> a
valueAt key (_ ++ [(key, value)] ++ _) = value

graft :: Tree -> [Bool] -> Tree -> Tree
graft _            []          new = new
graft (Node l x r) (False : p) new = Node (graft l p new) x r
graft (Node l x r) (True : p)  new = Node l x (graft r p new)

pruned :: Tree -> Tree
pruned (graft tree path (Node l _ Leaf)) = graft tree path l

member :: [a] -> a
member (x : _)  = x
member (_ : xs) = member xs

focus :: [a] -> ([a], a, [a])
focus (x : xs) = ([], x, xs) ? (x : l, y, r) where (l, y, r) = focus xs

data Point = Point { across :: Int, up :: Int }

shear :: Point -> Point -> Point
shear p q = Point (across p + up q) (up p - across q)

consume :: [Int] -> Int
consume input = case input of
  []       -> 0
  n : rest -> n + consume rest

produce :: [Int] -> [Int] -> Bool
produce []       out = out =:= []
produce (n : ns) out = let rest free in out =:= n : rest &> produce ns rest

-- For the searches without an end.

data Plant = Fork Plant Plant | Stem Plant | Twig Plant | Tip

spell :: Plant -> String
spell (Fork l r) = 'f' : spell l ++ spell r
spell (Stem p)   = 's' : spell p
spell (Twig p)   = 'w' : spell p
spell Tip        = "t"

girth :: Plant -> Int
girth = length . spell

-- It records a path only as far as a value can be planted.
after :: Int -> Int -> Int
after s index = if s > 1000000000 then s else 5 * s + index

countdown :: Int -> Int
countdown n = if n <= 0 then n else countdown (n - 1)

spin :: Int -> Bool
spin n = n < 0 || spin (n + 1)

pile :: [Int] -> Bool
pile xs = null xs || pile (1 : xs)

sink :: Int -> Int
sink n = sink (n + 1) `div` 2

leftward :: Int -> Bool
leftward n = not (leftward n) ? solve (n < 0)

bushy :: Int -> Bool
bushy n = bushy n ? bushy n

from :: Int -> Int
from n = n ? from (n + 1)

word :: Int -> [Int]
word n = (n : word n) ? (0 : word n) ? []

bits :: Int -> [Int]
bits n = if n == 0 then [] else (0 ? 1) : bits (n - 1)
