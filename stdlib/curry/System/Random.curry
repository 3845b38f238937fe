--- Pseudo-random numbers, as endless lists that depend only on a seed.
---
--- The generator is the 48-bit linear congruential one of `java.util.Random`, so
--- a seed that is not negative gives the numbers that it gives in PAKCS. It is
--- not fit for secrets.
module System.Random
  (nextInt, nextIntRange, nextBoolean, shuffle, getRandomSeed) where

-- The upper bits of the generator's successive states.
upperBits :: Int -> Int -> [Int]
upperBits bits seed = from (exclusiveOr (seed `mod` modulus) multiplier)
 where
  multiplier = 0x5DEECE66D
  modulus    = 0x1000000000000
  divisor    = 2 ^ (48 - bits)

  from state =
    let next = (state * multiplier + 11) `mod` modulus
    in next `seq` (next `div` divisor : from next)

exclusiveOr :: Int -> Int -> Int
exclusiveOr x y =
  if y == 0
    then x
    else 2 * exclusiveOr (x `div` 2) (y `div` 2) + (x + y) `mod` 2

--- Integers of 32 bits, with either sign.
nextInt :: Int -> [Int]
nextInt seed = map signed (upperBits 32 seed)
 where signed n = if n > 0x80000000 then n - 0x100000000 else n

--- Integers from 0 up to, but without, a positive bound of at most 2 ^ 31.
nextIntRange :: Int -> Int -> [Int]
nextIntRange seed bound =
  if bound <= 0 then failed else map scale (upperBits 31 seed)
 where
  -- The low bits of this generator have short periods.
  scale n = if isPowerOfTwo then n * bound `div` 0x80000000 else n `mod` bound
  isPowerOfTwo = until (>= bound) (* 2) 1 == bound

--- Truth values.
nextBoolean :: Int -> [Bool]
nextBoolean seed = map (== 1) (upperBits 1 seed)

--- The elements of a list in an order that depends on a seed, in n log n steps.
shuffle :: Int -> [a] -> [a]
shuffle seed xs = draw (nextInt seed) size (pool size xs)
 where
  size = length xs

  draw numbers left rest =
    if left == 0
      then []
      else case remove (abs (head numbers) `mod` left) rest of
        (x, others) -> x : draw (tail numbers) (left - 1) others

-- The elements not drawn yet; a branch knows the size of its left side.
data Pool a = Drawn | Single a | Branch Int (Pool a) (Pool a)

pool :: Int -> [a] -> Pool a
pool size xs =
  if size == 1
    then Single (head xs)
    else Branch half (pool half xs) (pool (size - half) (drop half xs))
 where half = size `div` 2

remove :: Int -> Pool a -> (a, Pool a)
remove _ Drawn      = failed
remove _ (Single x) = (x, Drawn)
remove index (Branch size left right) =
  if index < size
    then case remove index left of
      (x, others) -> (x, Branch (size - 1) others right)
    else case remove (index - size) right of
      (x, others) -> (x, Branch size left others)

--- A seed that differs from call to call, from the clock.
getRandomSeed :: IO Int
getRandomSeed = (`mod` 0x1000000000000) <$> IO effectClock

effectClock :: World -> Done Int
effectClock external
