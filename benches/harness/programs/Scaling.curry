-- Linear jobs of several kinds, whose size is the program's second argument.

import Control.Search.AllValues (getAllValues)
import Data.Char (toUpper)
import Data.List (sum)
import System.Environment (getArgs)
import System.IO (getContents)

data Tree = Leaf | Node Tree Tree

depth :: Int -> Int
depth n = if n == 0 then 0 else max 0 (depth (n - 1)) + 1

tree :: Int -> Tree
tree n = if n == 0 then Leaf else Node (tree half) (tree (n - 1 - half))
 where half = n `div` 2

nodes :: Tree -> Int
nodes Leaf       = 0
nodes (Node l r) = nodes l + 1 + nodes r

main :: IO ()
main = do
  [job, size] <- getArgs
  let n = read size
  case job of
    "lists"        -> print (sum (reverse (map (* 2) [1 .. n])))
    "recursion"    -> print (depth n)
    "alternatives" -> getAllValues (anyOf [1 .. n]) >>= print . length
    "heap"         -> let t = tree n in print (nodes t) >> print (nodes (Node t t))
    "loop"         -> print (length (filter even [1 .. n]))
    _              -> getContents >>= putStr . map toUpper
