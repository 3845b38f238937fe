-- The other module exports the fields of a record, and not its constructor.
import Shop.Item

nails :: Item
nails = Item { name = "nails", amount = 40 }

count :: Item -> Int
count (Item _ n) = n

-- >>> (name nails, count nails)
-- @source cau-placc/curry-frontend de455b88 (isHiddenButNeeded in Imports.hs): a constructor of a data type comes along with a visible field of its own
-- ("nails",40)
