--- Arrays without bounds, in which every index from 0 on has a value. Reading and
--- changing take time in proportion to the number of the index's digits. The
--- interface is that of the package `array`; Data.Vector is faster to read.
module Data.Array
  ( Array, emptyErrorArray, emptyDefaultArray, listToDefaultArray
  , listToErrorArray, (//), update, applyAt, (!), combine, combineSimilar
  ) where

infixl 9 !, //

--- The function for the indices that were given no value, and the others.
data Array a = Array (Int -> a) (Cells a)

-- A Braun tree: index 0, then the odd indices, and the even ones.
data Cells a = Unset | Cells (Maybe a) (Cells a) (Cells a)

--- The array in which reading any index is an error.
emptyErrorArray :: Array a
emptyErrorArray = emptyDefaultArray unset

unset :: Int -> a
unset index = error ("Array index " ++ show index ++ " not initialized")

--- The array whose values a function gives.
emptyDefaultArray :: (Int -> a) -> Array a
emptyDefaultArray fallback = Array fallback Unset

--- The array that starts with a list, and goes on by a function.
listToDefaultArray :: (Int -> a) -> [a] -> Array a
listToDefaultArray fallback values = Array fallback (cellsOf values)
 where
  cellsOf []       = Unset
  cellsOf (x : xs) =
    Cells (Just x) (cellsOf (everyOther xs)) (cellsOf (everyOther (drop 1 xs)))

  everyOther []       = []
  everyOther (x : xs) = x : everyOther (drop 1 xs)

--- The array that starts with a list. Reading past that is an error.
listToErrorArray :: [a] -> Array a
listToErrorArray values = listToDefaultArray unset values

--- Gives some indices values. Of those for the same index, the first counts.
(//) :: Array a -> [(Int, a)] -> Array a
array // changes =
  foldr (\(index, value) rest -> update rest index value) array changes

--- Gives an index a value.
update :: Array a -> Int -> a -> Array a
update array index value = applyAt array index (const value)

--- Changes the value of an index.
applyAt :: Array a -> Int -> (a -> a) -> Array a
applyAt (Array fallback cells) index change =
  Array fallback $! at (checked index) cells
 where
  at place Unset = at place (Cells Nothing Unset Unset)
  at place (Cells own odds evens)
    | place == 0 =
        Cells (Just (change (maybe (fallback index) id own))) odds evens
    | odd place = (\new -> Cells own new evens) $! at (place `div` 2) odds
    | otherwise = Cells own odds $! at (place `div` 2 - 1) evens

--- The value of an index.
(!) :: Array a -> Int -> a
Array fallback cells ! index = from (checked index) cells
 where
  from _ Unset = fallback index
  from place (Cells own odds evens)
    | place == 0 = maybe (fallback index) id own
    | odd place  = from (place `div` 2) odds
    | otherwise  = from (place `div` 2 - 1) evens

checked :: Int -> Int
checked index
  | index < 0 = error ("Array index " ++ show index ++ " is negative")
  | otherwise = index

--- Combines the values of two arrays, index by index.
combine :: (a -> b -> c) -> Array a -> Array b -> Array c
combine join (Array fallback1 cells1) (Array fallback2 cells2) =
  Array (\index -> join (fallback1 index) (fallback2 index))
    (both 0 1 cells1 cells2)
 where
  -- The cells are those of `index`, `index + step`, and so on.
  both index step first second = case (first, second) of
    (Unset, Unset) -> Unset
    (Unset, _)     -> both index step (Cells Nothing Unset Unset) second
    (_, Unset)     -> both index step first (Cells Nothing Unset Unset)
    (Cells x odds1 evens1, Cells y odds2 evens2) ->
      Cells
        (Just
           (join (maybe (fallback1 index) id x) (maybe (fallback2 index) id y)))
        (both (index + step) (2 * step) odds1 odds2)
        (both (index + 2 * step) (2 * step) evens1 evens2)

--- As `combine`, but faster, for arrays with the same function for unset indices,
--- whose values are neutral for the combination.
combineSimilar :: (a -> a -> a) -> Array a -> Array a -> Array a
combineSimilar join (Array fallback cells1) (Array _ cells2) =
  Array fallback (both cells1 cells2)
 where
  both first second = case (first, second) of
    (Unset, _) -> second
    (_, Unset) -> first
    (Cells x odds1 evens1, Cells y odds2 evens2) ->
      Cells (liftM2 join x y <|> x <|> y) (both odds1 odds2)
        (both evens1 evens2)
