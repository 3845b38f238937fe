-- A record whose fields are exported without its constructor; imported by ConstructorByField.
module Shop.Item (Item, Item (name), Item (amount)) where

data Item = Item { name :: String, amount :: Int }
