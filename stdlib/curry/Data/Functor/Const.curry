--- The functor that ignores its argument.
module Data.Functor.Const (Const (..)) where

--- A value of the first type, whatever the second is.
newtype Const a b = Const { getConst :: a }

-- Derived instances would ask for the same class of the second type.
instance Eq a => Eq (Const a b) where
  x == y               = getConst x == getConst y
  structuralEquality x = structuralEquality (getConst x)

instance Ord a => Ord (Const a b) where
  compare x y = compare (getConst x) (getConst y)

instance Show a => Show (Const a b) where
  showsPrec precedence x = showParen (precedence > 10) $
    showString "Const {getConst = " . shows (getConst x) . showChar '}'

instance Read a => Read (Const a b) where
  readsPrec _ = readParen False $ \text ->
    [ (Const x, rest)
    | field <- foldl after [text] ["Const", "{", "getConst", "="]
    , (x, close) <- reads field
    , rest <- readToken "}" close
    ]
   where after texts token = concatMap (readToken token) texts

instance Functor (Const a) where
  fmap _ x = Const (getConst x)
