-- The two benchmarks of "Needed Computations Shortcutting Needed Steps" by Antoy,
-- Johannsen and Libby. A call that is certain to be needed is made at once, and
-- never built as a node. Compare `--stats` at `-O0`, `-O1` and `-O2`, or read the
-- rules that `curryc --emit hn` prints.
--
-- $ curry run examples/Shortcuts.curry
-- (2000,6765)

append :: [a] -> [a] -> [a]
append []       ys = ys
append (x : xs) ys = x : append xs ys

size :: [a] -> Int
size []       = 0
size (_ : xs) = 1 + size xs

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

main :: (Int, Int)
main = (size (append [1 .. 1000] [1 .. 1000]), fib 20)
