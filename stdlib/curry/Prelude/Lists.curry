-- Lists. A function that is given a list too short for it fails.

--- The first element.
head :: [a] -> a
head (x : _) = x

--- All but the first element.
tail :: [a] -> [a]
tail (_ : xs) = xs

--- Whether a list is empty.
null :: [a] -> Bool
null []      = True
null (_ : _) = False

--- One list after the other.
(++) :: [a] -> [a] -> [a]
[]       ++ back = back
(x : xs) ++ back = x : xs ++ back

--- The number of elements.
length :: [a] -> Int
length xs = lengthFrom 0 xs

lengthFrom :: Int -> [a] -> Int
lengthFrom count []       = count
lengthFrom count (_ : xs) = (lengthFrom $! count + 1) xs

--- The element at a position, counted from 0.
(!!) :: [a] -> Int -> a
(x : xs) !! index =
  if index > 0 then (xs !!) $! index - 1 else if index == 0 then x else failed

--- Applies a function to each element.
map :: (a -> b) -> [a] -> [b]
map _ []       = []
map f (x : xs) = f x : map f xs

--- The elements that pass a test.
filter :: (a -> Bool) -> [a] -> [a]
filter _    []       = []
filter keep (x : xs) = if keep x then x : filter keep xs else filter keep xs

--- Combines from the left: `foldl f z [a, b]` is `f (f z a) b`.
foldl :: (a -> b -> a) -> a -> [b] -> a
foldl _    result []       = result
foldl step result (x : xs) = foldl step (step result x) xs

--- `foldl` that starts with the first element.
foldl1 :: (a -> a -> a) -> [a] -> a
foldl1 step (x : xs) = foldl step x xs

--- Combines from the right: `foldr f z [a, b]` is `f a (f b z)`.
foldr :: (a -> b -> b) -> b -> [a] -> b
foldr _    end []       = end
foldr step end (x : xs) = step x (foldr step end xs)

--- `foldr` that starts with the last element.
foldr1 :: (a -> a -> a) -> [a] -> a
foldr1 step (x : xs) = foldrFrom step x xs

foldrFrom :: (a -> a -> a) -> a -> [a] -> a
foldrFrom _    x []       = x
foldrFrom step x (y : ys) = step x (foldrFrom step y ys)

--- The elements in the opposite order.
reverse :: [a] -> [a]
reverse xs = reverseOnto xs []

reverseOnto :: [a] -> [a] -> [a]
reverseOnto []       done = done
reverseOnto (x : xs) done = reverseOnto xs (x : done)

--- All the lists, one after the other.
concat :: [[a]] -> [a]
concat []         = []
concat (xs : xss) = xs ++ concat xss

--- The lists that a function gives for the elements, one after the other.
concatMap :: (a -> [b]) -> [a] -> [b]
concatMap _ []       = []
concatMap f (x : xs) = f x ++ concatMap f xs

--- The endless list `[x, f x, f (f x), ...]`.
iterate :: (a -> a) -> a -> [a]
iterate f x = x : iterate f (f x)

--- The endless list of one value.
repeat :: a -> [a]
repeat x = xs where xs = x : xs

--- A list of so many times one value.
replicate :: Int -> a -> [a]
replicate count x = if count > 0 then x : replicate (count - 1) x else []

--- The first so many elements, or all if there are fewer.
take :: Int -> [a] -> [a]
take count list =
  if count <= 0
    then []
    else fcase list of
      []     -> []
      x : xs -> x : take (count - 1) xs

--- What `take` leaves. It waits where the list is unbound.
drop :: Int -> [a] -> [a]
drop count list =
  if count <= 0
    then list
    else case list of
      []     -> []
      _ : xs -> (drop $! count - 1) xs

--- `take` and `drop` together.
splitAt :: Int -> [a] -> ([a], [a])
splitAt count list =
  if count <= 0
    then ([], list)
    else fcase list of
      []     -> ([], [])
      x : xs -> consFirst x (splitAt (count - 1) xs)

-- Leaves the pair unevaluated.
consFirst :: a -> ([a], b) -> ([a], b)
consFirst x pair = (x : fst pair, snd pair)

--- The elements before the first that fails a test.
takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile _    []       = []
takeWhile keep (x : xs) = if keep x then x : takeWhile keep xs else []

--- What `takeWhile` leaves.
dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile _    []            = []
dropWhile skip list@(x : xs) = if skip x then dropWhile skip xs else list

--- `takeWhile` and `dropWhile` together; each element is tested once.
span :: (a -> Bool) -> [a] -> ([a], [a])
span _    []            = ([], [])
span keep list@(x : xs) =
  if keep x then consFirst x (span keep xs) else ([], list)

--- Splits a list before the first element that passes a test.
break :: (a -> Bool) -> [a] -> ([a], [a])
break _    []            = ([], [])
break stop list@(x : xs) =
  if stop x then ([], list) else consFirst x (break stop xs)

--- Whether no element is false.
and :: [Bool] -> Bool
and []       = True
and (b : bs) = b && and bs

--- Whether some element is true.
or :: [Bool] -> Bool
or []       = False
or (b : bs) = b || or bs

--- Whether some element passes a test.
any :: (a -> Bool) -> [a] -> Bool
any _    []       = False
any test (x : xs) = test x || any test xs

--- Whether every element passes a test.
all :: (a -> Bool) -> [a] -> Bool
all _    []       = True
all test (x : xs) = test x && all test xs

--- Whether a list holds a value.
elem :: Eq a => a -> [a] -> Bool
elem _      []       = False
elem wanted (x : xs) = wanted == x || elem wanted xs

--- Whether a list lacks a value.
notElem :: Eq a => a -> [a] -> Bool
notElem _        []       = True
notElem unwanted (x : xs) = unwanted /= x && notElem unwanted xs

--- The value that is paired with the first occurrence of a key.
lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _ [] = Nothing
lookup wanted ((key, value) : rest) =
  if wanted == key then Just value else lookup wanted rest

--- Pairs the elements of two lists, as far as the shorter goes.
zip :: [a] -> [b] -> [(a, b)]
zip []       _      = []
zip (x : xs) second = fcase second of
  []     -> []
  y : ys -> (x, y) : zip xs ys

--- `zip` for three lists.
zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 xs ys zs = zipWith3 (\x y z -> (x, y, z)) xs ys zs

--- Combines the elements of two lists, as far as the shorter goes.
zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith _ []       _      = []
zipWith f (x : xs) second = fcase second of
  []     -> []
  y : ys -> f x y : zipWith f xs ys

--- `zipWith` for three lists.
zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 _ []       _      _     = []
zipWith3 f (x : xs) second third = fcase second of
  []     -> []
  y : ys -> fcase third of
    []     -> []
    z : zs -> f x y z : zipWith3 f xs ys zs

--- The left and the right parts of pairs.
unzip :: [(a, b)] -> ([a], [b])
unzip []              = ([], [])
unzip ((x, y) : rest) =
  let others = unzip rest
  in (x : fst others, y : snd others)

--- `unzip` for triples.
unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 []                 = ([], [], [])
unzip3 ((x, y, z) : rest) =
  let (xs, ys, zs) = unzip3 rest
  in (x : xs, y : ys, z : zs)
