-- The two programs of "Needed Computations Shortcutting Needed Steps" (Antoy, Johannsen, Libby), section 7.

append :: [a] -> [a] -> [a]
append []       ys = ys
append (x : xs) ys = x : append xs ys

size :: [a] -> Int
size []       = 0
size (_ : xs) = 1 + size xs

-- Evaluates a list of n numbers, and then goes on with it.
withInput :: Int -> ([Int] -> Int) -> Int
withInput n f = f $## [1 .. n]

-- The counters of `input` are taken from those of `lengthOfBoth`.
input, lengthOfBoth :: Int -> Int
input n        = withInput n head
lengthOfBoth n = withInput n (\xs -> size (append xs xs))

fib :: Int -> Int
fib n = case n of
  0 -> 0
  1 -> 1
  _ -> fib (n - 1) + fib (n - 2)
