-- SEND + MORE = MONEY, where each letter is a different digit.
--
-- The sum is checked column by column. A digit is chosen only when a column
-- needs it, and from those that are left.
--
-- $ curry run examples/Money.curry
-- "9567 + 1085 = 10652"

-- Any element of a list, and the others.
pick :: [a] -> (a, [a])
pick (x : xs) = (x, xs) ? (y, x : ys)
 where (y, ys) = pick xs

-- So many elements of a list, in any order.
draw :: Int -> [a] -> [a]
draw count xs = if count == 0 then [] else y : draw (count - 1) ys
 where (y, ys) = pick xs

-- The carry of a column, if its digits add up.
column :: Int -> Int -> Int -> Int -> Int
column upper lower result carry | total `mod` 10 == result = total `div` 10
 where total = carry + upper + lower

main :: String
main
  | column s m o (column e o n (column n r e (column d e y 0))) == m && m > 0 =
      number [s, e, n, d] ++ " + " ++ number [m, o, r, e] ++ " = "
        ++ number [m, o, n, e, y]
 where
  [d, e, y, n, r, o, s, m] = draw 8 [0 .. 9]
  number                   = concatMap show
