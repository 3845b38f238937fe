-- Shortest routes with set functions.
--
-- `route` has a value for each way between two towns. `set2 route from to` is
-- the set of these, and can be asked for its least element or its size.
--
-- $ curry run examples/Routes.curry
-- (222,[Kiel,Hamburg,Bremen])
-- (391,[Kiel,Hamburg,Berlin])
-- $ curry run examples/Routes.curry -e 'length (sortValues (set2 route Kiel Berlin))'
-- 6
import Control.Search.SetFunctions

data Town = Kiel | Luebeck | Hamburg | Bremen | Hannover | Berlin
  deriving (Eq, Ord, Show)

-- A road from a town, and its length.
road :: Town -> (Town, Int)
road Kiel     = (Hamburg, 97) ? (Luebeck, 80)
road Luebeck  = (Hamburg, 68)
road Hamburg  = (Bremen, 125) ? (Hannover, 152) ? (Berlin, 294)
road Bremen   = (Hannover, 128)
road Hannover = (Berlin, 286)

route :: Town -> Town -> (Int, [Town])
route from to
  | from == to = (0, [to])
  | otherwise  = case road from of
      (next, near) -> case route next to of
        (far, towns) -> (near + far, from : towns)

shortest :: Town -> Town -> (Int, [Town])
shortest from to = minValue (set2 route from to)

-- The choice of the goal is outside the set, so there are two answers.
main :: (Int, [Town])
main = shortest Kiel (Bremen ? Berlin)
