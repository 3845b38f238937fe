-- The queens problem: put n queens on a chessboard so that none attacks another.
--
-- The program says what a solution is, and the search finds them all. Each queen
-- stands in any row, provided that she is safe there.
--
-- $ curry run examples/Queens.curry -n 2
-- [6,4,2,8,5,7,1,3]
-- [6,3,7,2,8,5,1,4]
-- $ curry run examples/Queens.curry | wc -l
-- 92
-- $ curry run examples/Queens.curry -e 'draw (someValue (queens 4))'
-- . Q . .
-- . . . Q
-- Q . . .
-- . . Q .
import Control.Search.Unsafe (someValue)

-- The row of the queen in each column.
queens :: Int -> [Int]
queens size = place size []
 where
  place missing placed
    | missing == 0    = placed
    | safe row placed = place (missing - 1) (row : placed)
   where row = anyOf [1 .. size]

safe :: Int -> [Int] -> Bool
safe row placed = and (zipWith avoids [1 ..] placed)
 where avoids distance other = row /= other && abs (row - other) /= distance

draw :: [Int] -> IO ()
draw rows = mapM_ (putStrLn . unwords . squares) rows
 where squares row = [if n == row then "Q" else "." | n <- [1 .. length rows]]

main :: [Int]
main = queens 8
