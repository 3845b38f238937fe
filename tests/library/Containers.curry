-- Maps, sets, arrays and memoisation, each against lists.

import qualified Data.Array as Array
import Data.FiniteMap
import Data.List (nub, nubBy, sort, sortBy)
import qualified Data.Map as Map
import Data.Memo
import qualified Data.Set as Set
import qualified Data.Vector as Vector
import Test.Prop

-- Lists of all lengths with repeated keys, long enough for every rotation.
samples :: [[(Int, Int)]]
samples = [ [(n * n * step `mod` 101, n) | n <- [1 .. count]]
          | count <- [0, 1, 2, 5, 30, 120], step <- [1, 37] ]
       ++ [zip keys [0 ..] | keys <- [[1 .. 200], [200, 199 .. 1]]]

pairsOfSamples :: [([(Int, Int)], [(Int, Int)])]
pairsOfSamples = [(xs, ys) | xs <- samples, ys <- samples]

-- The last entry for each key, in the order of the keys.
model :: [(Int, a)] -> [(Int, a)]
model pairs = sortBy (\x y -> fst x <= fst y) (nubBy (\x y -> fst x == fst y) (reverse pairs))

has :: [(Int, a)] -> (Int, b) -> Bool
has pairs (key, _) = key `elem` map fst pairs

-- The entries of a tree whose sizes are right and in balance.
sound :: Map.Map Int a -> [(Int, a)]
sound tree | isSound tree = Map.toList tree
 where
  isSound Map.Tip = True
  isSound (Map.Bin _ _ count left right) =
    count == l + r - 1 && l <= 3 * r && r <= 3 * l && isSound left && isSound right
   where (l, r) = (Map.size left + 1, Map.size right + 1)

mapsOfTwoMaps :: Prop
mapsOfTwoMaps = forAll pairsOfSamples $ \(xs, ys) ->
  let (a, b) = (Map.fromList xs, Map.fromList ys)
  in map sound [ Map.union a b, Map.intersection a b, Map.difference a b
               , Map.deleteAll (map fst ys) a, Map.filterWithKey (curry (has ys)) a ]
     -=- map model [ ys ++ xs, filter (has ys) xs, filter (not . has ys) xs
                   , filter (not . has ys) xs, filter (has ys) xs ]

oneKey :: Prop
oneKey = forAll [(xs, key) | xs <- samples, key <- [0, 1, 37, 64, 300]] $ \(xs, key) ->
  let (tree, pairs)         = (Map.fromList xs, model xs)
      (below, found, above) = Map.splitLookup key tree
  in (sound below, sound above, found, Map.lookup key (Map.adjust negate key tree), Map.lookupMax below)
     -=- ( filter ((< key) . fst) pairs, filter ((> key) . fst) pairs, lookup key pairs
         , fmap negate (lookup key pairs), Map.lookupMin (Map.fromList (take 1 (reverse (sound below)))) )

orderOfCombining :: Prop
orderOfCombining =
  ( concatMap Map.elems [ Map.insertWith (++) 'k' "b" a, Map.unionWith (++) a b, Map.intersectionWith (++) a b ]
  , concatMap eltsFM [addToFM_C (++) c 'k' "b", plusFM c d, plusFM_C (++) c d, intersectFM c d] )
  -=- (["ab", "ba", "ab"], ["ab", "b", "ab", "b"])
 where (a, b) = (Map.singleton 'k' "a", Map.singleton 'k' "b")
       (c, d) = (unitFM (<) 'k' "a", unitFM (<) 'k' "b")

sets :: [Int] -> [Int] -> Prop
sets xs ys = map Set.toList [Set.union a b, Set.difference a b]
             -=- map (sort . nub) [xs ++ ys, filter (`notElem` ys) xs]
 where (a, b) = (Set.fromList xs, foldr Set.insert Set.empty ys)

finiteMapsKeepTheirOrder :: Prop
finiteMapsKeepTheirOrder = forAll samples $ \xs ->
  fmToList (readFM (>) (showFM (delFromFM (listToFM (>) xs) 1)))
  -=- reverse (filter ((/= 1) . fst) (model xs))

arrays :: Prop
arrays = forAll samples $ \xs ->
  let sparse = foldl (\array (at, x) -> Array.update array at x) (Array.emptyDefaultArray negate) xs
      dense  = Array.listToDefaultArray (const 0) [1 .. 70]
  in map (Array.combine (,) sparse dense Array.!) [0 .. 110]
     -=- [(maybe (negate at) id (lookup at (reverse xs)), if at < 70 then at + 1 else 0) | at <- [0 .. 110]]

vectors :: Prop
vectors = forAll [0, 1, 2, 3, 16, 17, 1025] $ \count ->
  let vector = Vector.generate count negate
  in (Vector.toList vector, map (vector Vector.!?) [-1 .. count])
     -=- (map negate [0 .. count - 1], Nothing : map (Just . negate) [0 .. count - 1] ++ [Nothing])

vectorsAreChangedInOrder :: Prop
vectorsAreChangedInOrder =
  Vector.accum (++) (Vector.fromList ["a", "b"]) [(1, "c"), (0, "d"), (1, "e")] -=- Vector.fromList ["ad", "bce"]

noChangeOutsideAVector :: PropIO
noChangeOutsideAVector = toError (Vector.length (Vector.fromList "ab" Vector.// [(2, 'c')]))

memoChangesNoResult :: (Int, Maybe Char, [Either Bool ()]) -> Prop
memoChangesNoResult key = memo show key -=- show key

-- Without memoisation it would take 2^60 steps.
memoSharesResults :: Prop
memoSharesResults = memoFix paths (30, 30) -=- 118264581564861424
 where paths :: ((Int, Int) -> Int) -> (Int, Int) -> Int
       paths recur (x, y) = if x == 0 || y == 0 then 1 else recur (x - 1, y) + recur (x, y - 1)
