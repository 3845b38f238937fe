-- Every construct that FlatCurry has to do without.
{-# OPTIONS_FRONTEND -Wnone #-}
infixr 5 :+

data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Read, Enum, Bounded)
data Tree a = Leaf | a :+ Tree a | Box { content :: a, size :: Int } deriving (Eq, Ord, Show, Read)

class Show a => Sized a where
  measure :: a -> Int
  measure = length . show
  scaled :: Num b => a -> b -> b

instance Sized Colour where
  scaled x y = fromInt (measure x) * y

instance Sized a => Sized [a] where
  measure = foldr ((+) . measure) 0
  scaled xs y = foldr scaled y xs

-- The dictionary of `Eq` is left out, and the inferred ones are sorted.
redundant :: (Eq a, Show b, Ord a) => a -> b -> String
redundant x y = if x == x then show y else ""

inferred x y = (show y, x < x, y + 1)

classify pair = case pair of
  (Red, n) | n > 9 -> "many"
  (_, 0)           -> "none"
  (colour, n)      -> concat [name ++ show (n + step) | step <- [1, 2, 3], step /= 2] where name = show colour

greet "hi" = 1
greet ('h' : _) = 2 :: Int

lastOf (_ ++ [x]) = x

same x x = True
same'default _ _ = False

lazy ~(a, b) = 0 : if a then [b] else []

locals n = (evens, twice succ 'a', twice (* n) 1)
 where
  (evens, odds) = (0 : map next odds', [1])
  odds' = take n odds
  next k = if k > 5 then k else again (k + n)
  again k = next k
  twice f = f . f

summed = (total =:= consume stream & stream =:= [1, 2]) &> total
 where
  total, stream free
  consume list = case list of
    []       -> 0 :: Int
    n : rest -> n + consume rest

result = show (map fromEnum [Blue, Green ..], [minBound .. maxBound :: Colour], succ Red)
       ? show (read " 1 :+ (Box { content = 2, size = 3 })" :: Tree Int, Leaf < 'a' :+ Leaf, compare (1 :+ Leaf) (0 :+ Leaf))
       ? show ((Box 'a' 1) { size = -2 }, content (Box () 0), scaled [Red, Blue] (2 :: Int), measure [Green])
       ? show (redundant 'a' True, inferred 'a' (1 :: Int))
       ? show (map classify [(Red, 10), (Red, 0), (Red, 2), (Blue, 4 :: Int)])
       ? show (greet "hi")
       ? show (let x = 0 ? 1 :: Int in (x, x))
       ? show (lastOf "abc", same Red Red, same Red Blue, take 1 (lazy failed) :: [Int])
       ? show (locals (2 :: Int))
       ? show (do { Just x <- [Just 1, Nothing]; let { y = x + 1 }; [y, negate x :: Int] })
       ? (let xs, ys free in xs ++ ys =:= "a" &> show (xs, ys))
       ? show summed
       ? show (aValue :: Maybe Bool)
