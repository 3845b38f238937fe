--- More functions on lists. One that is given a list too short for it fails.
{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}
module Data.List
  (  -- Searching
    find, findIndex, findIndices, elemIndex, elemIndices
  , isPrefixOf, isSuffixOf, isInfixOf
    -- Lists as sets
  , nub, nubBy, delete, deleteBy, (\\), union, unionBy, intersect, intersectBy
    -- Parts
  , last, init, inits, tails, partition, group, groupBy, split, splitOn
    -- Rearranging
  , replace, intersperse, intercalate, transpose, diagonal, permutations
  , sort, sortBy, insertBy
    -- Folds
  , sum, product, maximum, maximumBy, minimum, minimumBy
  , scanl, scanl1, scanr, scanr1, mapAccumL, mapAccumR
    -- Building
  , cycle, unfoldr
  ) where

infix 5 \\

--- The first element that passes a test.
find :: (a -> Bool) -> [a] -> Maybe a
find _    []       = Nothing
find test (x : xs) = if test x then Just x else find test xs

--- The position of the first element that passes a test.
findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex test xs = case findIndices test xs of
  []        -> Nothing
  index : _ -> Just index

--- The positions of the elements that pass a test.
findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices test list = from 0 list
 where
  from _     []       = []
  from index (x : xs) =
    if test x
      then index : (from $! index + 1) xs
      else (from $! index + 1) xs

--- The first position of a value.
elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex wanted xs = findIndex (wanted ==) xs

--- The positions of a value.
elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices wanted xs = findIndices (wanted ==) xs

--- Whether the second list starts with the first.
isPrefixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf []       _    = True
isPrefixOf (x : xs) list = fcase list of
  []     -> False
  y : ys -> x == y && isPrefixOf xs ys

--- Whether the second list ends with the first.
isSuffixOf :: Eq a => [a] -> [a] -> Bool
isSuffixOf suffix list = reverse suffix `isPrefixOf` reverse list

--- Whether the first list stands somewhere in the second, in one piece.
isInfixOf :: Eq a => [a] -> [a] -> Bool
isInfixOf part []              = null part
isInfixOf part list@(_ : rest) = part `isPrefixOf` list || part `isInfixOf` rest

--- Keeps the first occurrence of each element.
nub :: Eq a => [a] -> [a]
nub xs = nubBy (==) xs

--- Keeps the elements to which no earlier one that was kept is related.
nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy related list = go [] list
 where
  go _    []       = []
  go kept (x : xs) =
    if any (`related` x) kept then go kept xs else x : go (x : kept) xs

--- Removes the first occurrence of a value.
delete :: Eq a => a -> [a] -> [a]
delete unwanted xs = deleteBy (==) unwanted xs

--- Removes the first element to which a value is related.
deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _       _        []       = []
deleteBy related unwanted (x : xs) =
  if related unwanted x then xs else x : deleteBy related unwanted xs

--- Removes from the first list one occurrence for each element of the second.
(\\) :: Eq a => [a] -> [a] -> [a]
xs \\ []       = xs
xs \\ (y : ys) = delete y xs \\ ys

--- The elements of the first list that the second lacks, and then the second.
union :: Eq a => [a] -> [a] -> [a]
union xs ys = filter (\x -> not (x `elem` ys)) xs ++ ys

--- The first list, and then those elements of the second that are new by a
--- relation, once each.
unionBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unionBy related xs ys = xs ++ without xs (nubBy related ys)
 where
  without []       rest = rest
  without (z : zs) rest = without zs (deleteBy related z rest)

--- The elements of the first list that the second holds too.
intersect :: Eq a => [a] -> [a] -> [a]
intersect xs ys = filter (`elem` ys) xs

--- The elements of the first list that are related to one of the second.
intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
intersectBy related xs ys =
  if null xs || null ys then [] else filter (\x -> any (related x) ys) xs

--- The last element.
last :: [a] -> a
last (x : xs) = if null xs then x else last xs

--- All but the last element.
init :: [a] -> [a]
init (x : xs) = if null xs then [] else x : init xs

--- The prefixes of a list, shortest first.
inits :: [a] -> [[a]]
inits list = [] : longer 1 list
 where
  longer _    []         = []
  longer size (_ : rest) = take size list : (longer $! size + 1) rest

--- The suffixes of a list, longest first.
tails :: [a] -> [[a]]
tails list = list : (if null list then [] else tails (tail list))

--- The elements that pass a test, and those that do not.
partition :: (a -> Bool) -> [a] -> ([a], [a])
partition _    []       = ([], [])
partition test (x : xs) =
  if test x
    then (x : fst others, snd others)
    else (fst others, x : snd others)
 where others = partition test xs

--- Splits a list into runs of equal elements.
group :: Eq a => [a] -> [[a]]
group xs = groupBy (==) xs

--- Splits a list into runs whose first element is related to the others.
groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _       []       = []
groupBy related (x : xs) = (x : fst parts) : groupBy related (snd parts)
 where parts = span (related x) xs

--- The parts of a list between the elements that pass a test.
split :: (a -> Bool) -> [a] -> [[a]]
split isSeparator list = fst parts : case snd parts of
  []       -> []
  _ : rest -> split isSeparator rest
 where parts = break isSeparator list

--- The parts of a list between the occurrences of a separator, which must not
--- be empty.
splitOn :: Eq a => [a] -> [a] -> [[a]]
splitOn separator list =
  if null separator then error "splitOn: the separator is empty" else parts list
 where
  size = length separator

  parts rest = let found = part rest in fst found : snd found

  part []            = ([], [])
  part rest@(x : xs) =
    if separator `isPrefixOf` rest
      then ([], parts (drop size rest))
      else consFirst x (part xs)

--- Puts a value in the place of the element at a position, if there is one.
replace :: a -> Int -> [a] -> [a]
replace _   _     []       = []
replace new index (x : xs) =
  if index == 0 then new : xs else x : replace new (index - 1) xs

--- Puts a value between each two elements.
intersperse :: a -> [a] -> [a]
intersperse _         []       = []
intersperse separator (x : xs) = x : separated xs
 where
  separated []       = []
  separated (y : ys) = separator : y : separated ys

--- Joins lists, with a separator between each two.
intercalate :: [a] -> [[a]] -> [a]
intercalate separator parts = concat (intersperse separator parts)

--- Turns rows into columns. A column fails where a row is shorter than an
--- earlier one.
transpose :: [[a]] -> [[a]]
transpose []           = []
transpose (row : rows) =
  if null row
    then transpose rows
    else map head (row : rows) : transpose (map tail (row : rows))

--- The elements of all rows, diagonal by diagonal. Each is reached, even if
--- there are endlessly many endless rows.
diagonal :: [[a]] -> [a]
diagonal rows = sweep [] [] rows
 where
  -- The begun rows before and (backwards) after their turn, and the others.
  sweep ([] : begun)       done later = sweep begun done later
  sweep ((x : xs) : begun) done later = x : sweep begun (xs : done) later
  sweep []                 done later = case dropWhile null later of
    (x : xs) : rest -> x : sweep (reverse (xs : done)) [] rest
    _               -> if null done then [] else sweep (reverse done) [] []

--- All orders of a list, in the sequence that Haskell gives them: those that
--- move only the first n elements come before the others.
permutations :: [a] -> [[a]]
permutations list = list : moving [] list
 where
  moving _      []         = []
  moving passed (x : rest) =
    concatMap (inserted x rest) (permutations passed)
      ++ moving (x : passed) rest

  -- Puts an element before each of an order's elements.
  inserted x rest order = go [] order (order ++ rest)
   where
    go _     []       _    = []
    go front (y : ys) back =
      reverseOnto front (x : back) : go (y : front) ys (tail back)

--- Sorts into ascending order, in n log n steps. Equal elements keep their order.
sort :: Ord a => [a] -> [a]
sort xs = sortBy (<=) xs

--- Sorts by a relation such as `<=`, which says whether its first argument may
--- stand before its second.
sortBy :: (a -> a -> Bool) -> [a] -> [a]
sortBy precedes list = mergeAll (twos list)
 where
  twos []       = []
  twos (x : xs) = fcase xs of
    []     -> [[x]]
    y : ys -> if precedes x y then [x, y] : twos ys else [y, x] : twos ys

  mergeAll []                = []
  mergeAll runs@(run : rest) = if null rest then run else mergeAll (halve runs)

  halve runs = case runs of
    first : second : rest -> merge first second : halve rest
    _                     -> runs

  merge []            right = right
  merge left@(x : xs) right = fcase right of
    []     -> left
    y : ys -> if precedes x y then x : merge xs right else y : merge left ys

--- Inserts a value before the first element that it may precede.
insertBy :: (a -> a -> Bool) -> a -> [a] -> [a]
insertBy _        new []            = [new]
insertBy precedes new list@(x : xs) =
  if precedes new x then new : list else x : insertBy precedes new xs

-- `foldl` in constant space.
accumulate :: (a -> b -> a) -> a -> [b] -> a
accumulate _    result []       = result
accumulate step result (x : xs) =
  let next = step result x in next `seq` accumulate step next xs

--- The sum of the elements.
sum :: Num a => [a] -> a
sum xs = accumulate (+) 0 xs

--- The product of the elements.
product :: Num a => [a] -> a
product xs = accumulate (*) 1 xs

--- The greatest element.
maximum :: Ord a => [a] -> a
maximum (x : xs) = accumulate max x xs

--- The least element.
minimum :: Ord a => [a] -> a
minimum (x : xs) = accumulate min x xs

--- The greatest element by a comparison; of several, the last.
maximumBy :: (a -> a -> Ordering) -> [a] -> a
maximumBy comparison (x : xs) = survivor (\a b -> comparison a b /= GT) x xs

--- The least element by a comparison; of several, the first.
minimumBy :: (a -> a -> Ordering) -> [a] -> a
minimumBy comparison (x : xs) = survivor (\a b -> comparison a b == GT) x xs

survivor :: (a -> a -> Bool) -> a -> [a] -> a
survivor _       best []       = best
survivor yieldTo best (x : xs) =
  if yieldTo best x then survivor yieldTo x xs else survivor yieldTo best xs

--- The results of `foldl` for all prefixes of a list.
scanl :: (a -> b -> a) -> a -> [b] -> [a]
scanl step start list = start : later start list
 where
  later result rest = case rest of
    []     -> []
    x : xs -> let next = step result x in next : later next xs

--- `scanl` that starts with the first element.
scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 step list = if null list then [] else scanl step (head list) (tail list)

--- The results of `foldr` for all suffixes of a list.
scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr step end list = foldr extend [end] list
 where extend x results = step x (head results) : results

--- `scanr` that starts with the last element.
scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _    []       = []
scanr1 step (x : xs) = if null xs then [x] else step x (head results) : results
 where results = scanr1 step xs

--- `map` that passes a state from left to right, and gives its last value too.
mapAccumL :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumL _    state []       = (state, [])
mapAccumL step state (x : xs) = (fst others, snd this : snd others)
 where
  this   = step state x
  others = mapAccumL step (fst this) xs

--- `map` that passes a state from right to left, and gives its last value too.
mapAccumR :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumR _    state []       = (state, [])
mapAccumR step state (x : xs) = (fst this, snd this : snd others)
 where
  this   = step (fst others) x
  others = mapAccumR step state xs

--- Repeats a list without end.
cycle :: [a] -> [a]
cycle list = if null list then failed else ring
 where ring = list ++ ring

--- Builds a list from a seed, until the step gives `Nothing`.
unfoldr :: (s -> Maybe (a, s)) -> s -> [a]
unfoldr step seed = case step seed of
  Nothing        -> []
  Just (x, next) -> x : unfoldr step next
