--- Functions that compute their result for an argument only once.
---
--- The results lie in a lazy tree over all arguments (Hinze: Memo Functions,
--- Polytypically!), which lives as long as the function that `memo` gives. Bind
--- that in a `let` or `where` without parameters: a top-level constant is
--- evaluated anew at each use. A result that is a choice is chosen once.
module Data.Memo (Memo (..), memo2, memoFix, memoVia) where

--- The types that can be the argument. For a type of your own, use `memoVia`.
class Memo k where
  --- The same function, which remembers its results.
  memo :: (k -> a) -> k -> a

--- As `memo`, for two arguments.
memo2 :: (Memo j, Memo k) => (j -> k -> a) -> j -> k -> a
memo2 function = memo (\first -> memo (function first))

--- A recursive function that remembers the results of its inner calls too. It is
--- given itself as its first argument:
--- `memoFix (\fib n -> if n < 2 then n else fib (n - 1) + fib (n - 2))`.
memoFix :: Memo k => ((k -> a) -> k -> a) -> k -> a
memoFix step = remembering
 where remembering = memo (step remembering)

--- As `memo`, for arguments that are translated to another type and back.
memoVia :: Memo k => (j -> k) -> (k -> j) -> (j -> a) -> j -> a
memoVia encode decode function = memo (function . decode) . encode

-- The results for 0, for the odd numbers, and for the other even ones.
data Table a = Table a (Table a) (Table a)

tabulate :: (Int -> a) -> Int -> Int -> Table a
tabulate function first step =
  Table (function first) (tabulate function (first + step) (2 * step))
    (tabulate function (first + 2 * step) (2 * step))

select :: Table a -> Int -> a
select (Table own odds evens) place
  | place == 0 = own
  | odd place  = select odds (place `div` 2)
  | otherwise  = select evens (place `div` 2 - 1)

instance Memo Int where
  memo function = signed (tabulate function 0 1) (tabulate function (-1) (-1))
   where
    signed naturals negatives n
      | n >= 0    = select naturals n
      | otherwise = select negatives (-1 - n)

instance Memo Char where
  memo function = memoVia ord chr function

instance Memo () where
  memo function = const (function ())

instance Memo Bool where
  memo function = choose (function True) (function False)
   where choose yes no condition = if condition then yes else no

instance Memo k => Memo (Maybe k) where
  memo function = maybe (function Nothing) (memo (function . Just))

instance (Memo j, Memo k) => Memo (Either j k) where
  memo function = either (memo (function . Left)) (memo (function . Right))

instance Memo k => Memo [k] where
  memo function = list (function []) (memo2 (\x xs -> function (x : xs)))
   where
    list none _    []       = none
    list _    more (x : xs) = more x xs

instance (Memo j, Memo k) => Memo (j, k) where
  memo function = uncurry (memo2 (curry function))

instance (Memo i, Memo j, Memo k) => Memo (i, j, k) where
  memo function =
    memoVia (\(x, y, z) -> (x, (y, z))) (\(x, (y, z)) -> (x, y, z)) function
