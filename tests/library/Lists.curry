-- Properties of the functions on lists and strings.
import Data.Char
import Data.List
import Test.Prop

sortOrders :: [Int] -> Prop
sortOrders xs = sort xs -=- foldr (insertBy (<=)) [] xs

sortIsStable :: [Bool] -> Prop
sortIsStable keys = sortBy (\a b -> fst a <= fst b) numbered -=- sort numbered
 where numbered = zip keys [0 :: Int ..]

splitAtTakesAndDrops :: Int -> [Bool] -> Prop
splitAtTakesAndDrops n xs = splitAt n xs -=- (take n xs, drop n xs)

spanTakesAndDrops :: [Int] -> Prop
spanTakesAndDrops xs =
  (span odd xs, break even xs) -=- (parts, parts)
 where parts = (takeWhile odd xs, dropWhile odd xs)

partitionFilters :: [Int] -> Prop
partitionFilters xs = partition odd xs -=- (filter odd xs, filter even xs)

initsAndTailsFit :: [Bool] -> Prop
initsAndTailsFit xs =
  zipWith (++) (inits xs) (tails xs) -=- replicate (length xs + 1) xs

intercalateUndoesSplitOn :: Bool -> [Bool] -> [Bool] -> Prop
intercalateUndoesSplitOn first others xs =
  intercalate separator (splitOn separator xs) -=- xs
 where separator = first : others

splitIsSplitOn :: [Bool] -> Prop
splitIsSplitOn xs = split id xs -=- splitOn [True] xs

infixesAreSplitAt :: Bool -> [Bool] -> [Bool] -> Prop
infixesAreSplitAt first others xs =
  (first : others) `isInfixOf` xs -=- length (splitOn (first : others) xs) > 1

nubKeepsOneOfEach :: [Ordering] -> Prop
nubKeepsOneOfEach xs = sort (nub xs) -=- map head (group (sort xs))

differenceUndoesAppend :: [Ordering] -> [Ordering] -> Prop
differenceUndoesAppend xs ys = (xs ++ ys) \\ xs -=- ys

scansAreFolds :: [Int] -> Prop
scansAreFolds xs = (scanl (-) 1 xs, scanr (-) 1 xs)
  -=- (map (foldl (-) 1) (inits xs), map (foldr (-) 1) (tails xs))

extremesAreTheEnds :: Int -> [Int] -> Prop
extremesAreTheEnds x xs =
  [minimum ys, minimumBy compare ys, maximum ys, maximumBy compare ys]
    -=- concatMap (replicate 2) [head (sort ys), last (sort ys)]
 where ys = x : xs

permutationsAreAllDifferent :: Prop
permutationsAreAllDifferent = forAll [0 .. 5] $ \n ->
  length (nub (permutations [1 .. n])) -=- product [1 .. n :: Int]

diagonalLosesNothing :: [[Ordering]] -> Prop
diagonalLosesNothing rows = sort (diagonal rows) -=- sort (concat rows)

orderOfListsIsTotal :: [Bool] -> [Bool] -> Prop
orderOfListsIsTotal xs ys =
  [xs < ys, xs <= ys, xs >= ys, xs > ys]
    -=- [order == LT, order == LT || xs == ys, not (xs < ys), ys < xs]
 where order = compare xs ys

linesUndoesUnlines :: [[Bool]] -> Prop
linesUndoesUnlines rows = lines (unlines texts) -=- texts
 where texts = map (map (\b -> if b then 'x' else ' ')) rows

longLinesStayWhole :: Prop
longLinesStayWhole = forAll [4095, 4096, 4097, 8192] $ \size ->
  let line = replicate size 'x' in lines (line ++ '\n' : line) -=- [line, line]

wordsAreSplitAtSpaces :: [Ordering] -> Prop
wordsAreSplitAtSpaces codes =
  words text -=- filter (not . null) (split isSpace text)
 where text = map (\code -> "x \n" !! fromEnum code) codes

digitsConvertBothWays :: Prop
digitsConvertBothWays =
  map (digitToInt . toLower . intToDigit) [0 .. 15] -=- [0 .. 15]

-- Each result starts before its argument ends.
listsAreLazy :: Prop
listsAreLazy =
  [ take 2 (fst (partition odd (1 : 2 : 3 : failed)))
  , take 1 (intersperse 0 (1 : failed))
  , take 2 (head (splitOn [0, 0] (1 : 2 : failed)))
  , take 2 (snd (mapAccumL (\s x -> (s + x, s)) 0 (5 : 6 : failed)))
  , take 2 (permutations (1 : 2 : failed) !! 1)
  , map length (take 2 (inits (1 : failed :: [Int])))
  ] -=- [[1, 3], [1], [1, 2], [0, 5], [2, 1], [0, 1]]
