-- Sorting by its specification: a sorted permutation.
--
-- A list of 15 elements has more than a million million permutations. But they
-- are made lazily, so a wrong beginning rules out all its endings at once.
--
-- $ curry run examples/Sorting.curry
-- [1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]
-- $ curry run examples/Sorting.curry -e 'insert 0 [1, 2]'
-- [1,2,0]
-- [1,0,2]
-- [0,1,2]

-- Both rules apply to a list that is not empty.
insert :: a -> [a] -> [a]
insert x ys       = x : ys
insert x (y : ys) = y : insert x ys

permutation :: [a] -> [a]
permutation []       = []
permutation (x : xs) = insert x (permutation xs)

ascending :: Ord a => [a] -> Bool
ascending xs = and (zipWith (<=) xs (drop 1 xs))

sort :: Ord a => [a] -> [a]
sort xs | ascending ys = ys
 where ys = permutation xs

main :: [Int]
main = sort [15, 14 .. 1]
