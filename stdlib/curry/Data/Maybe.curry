--- Values that may be missing.
module Data.Maybe
  ( Maybe (..), maybe, isJust, isNothing, fromJust, fromMaybe
  , listToMaybe, maybeToList, catMaybes, mapMaybe
  ) where

--- Whether a value is present.
isJust :: Maybe a -> Bool
isJust (Just _) = True
isJust Nothing  = False

--- Whether a value is missing.
isNothing :: Maybe a -> Bool
isNothing value = maybe True (const False) value

--- The value that is present. `Nothing` is an error.
fromJust :: Maybe a -> a
fromJust (Just x) = x
fromJust Nothing  = error "Maybe.fromJust: Nothing"

--- The value that is present, or else the given one.
fromMaybe :: a -> Maybe a -> a
fromMaybe fallback value = maybe fallback id value

--- The first element of a list, if it has any.
listToMaybe :: [a] -> Maybe a
listToMaybe []      = Nothing
listToMaybe (x : _) = Just x

--- A list of no or one element.
maybeToList :: Maybe a -> [a]
maybeToList value = maybe [] (: []) value

--- The values of a list that are present.
catMaybes :: [Maybe a] -> [a]
catMaybes values = [x | Just x <- values]

--- Applies a function to each element, and keeps the results that are present.
mapMaybe :: (a -> Maybe b) -> [a] -> [b]
mapMaybe _ []       = []
mapMaybe f (x : xs) = case f x of
  Just y  -> y : mapMaybe f xs
  Nothing -> mapMaybe f xs
