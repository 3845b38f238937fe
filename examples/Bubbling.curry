-- What the search promises, on the examples of "Lazy Context Cloning for
-- Non-Deterministic Graph Rewriting" by Antoy, Brown and Chiang.
--
-- A variable has one value in each alternative, so (True,False) is no answer:
--
-- $ curry run examples/Bubbling.curry -e 'twice (True ? False)'
-- (False,False)
-- (True,True)
--
-- An alternative that fails does so before its context is copied:
--
-- $ curry run examples/Bubbling.curry
-- 5050
--
-- An alternative that never ends hides no other. Backtracking would hang here:
--
-- $ curry run examples/Bubbling.curry -n 1 -e 'context 100 (loop ? 1)'
-- 5050

twice :: Bool -> (Bool, Bool)
twice x = (not x, not x)

loop :: Int
loop = loop

-- 1 + (2 + (... + n / x)), which has no value if x is 0.
context :: Int -> Int -> Int
context n x = foldr (+) quotient [1 .. n - 1]
 where quotient | x /= 0 = n `div` x

main :: Int
main = context 100 (0 ? 1)
