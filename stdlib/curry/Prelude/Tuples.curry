-- The instances for the unit type and for tuples.

instance Eq () where
  () == ()             = True
  structuralEquality _ = True

instance Ord () where
  compare () () = EQ

instance Show () where
  showsPrec _ () rest = '(' : ')' : rest

instance Read () where
  readsPrec _ = readParen False $ \text ->
    [((), rest) | inside <- readToken "(" text, rest <- readToken ")" inside]

instance Bounded () where
  minBound = ()
  maxBound = ()

instance Enum () where
  toEnum 0                = ()
  fromEnum ()             = 0
  enumFrom ()             = [()]
  enumFromThen () ()      = repeat ()
  enumFromTo () ()        = [()]
  enumFromThenTo () () () = repeat ()

instance Monoid () where
  mempty      = ()
  mappend _ _ = ()
  mconcat _   = ()

instance (Eq a, Eq b) => Eq (a, b) where
  (a1, b1) == (a2, b2)       = a1 == a2 && b1 == b2
  structuralEquality ~(a, b) = structuralEquality a && structuralEquality b

instance (Eq a, Eq b, Eq c) => Eq (a, b, c) where
  (a1, b1, c1) == (a2, b2, c2)  = a1 == a2 && b1 == b2 && c1 == c2
  structuralEquality ~(a, b, c) =
    structuralEquality a && structuralEquality b && structuralEquality c

instance (Eq a, Eq b, Eq c, Eq d) => Eq (a, b, c, d) where
  (a1, b1, c1, d1) == (a2, b2, c2, d2) =
    a1 == a2 && b1 == b2 && c1 == c2 && d1 == d2
  structuralEquality ~(a, b, c, d) =
    structuralEquality a && structuralEquality b && structuralEquality c
      && structuralEquality d

instance (Eq a, Eq b, Eq c, Eq d, Eq e) => Eq (a, b, c, d, e) where
  (a1, b1, c1, d1, e1) == (a2, b2, c2, d2, e2) =
    a1 == a2 && b1 == b2 && c1 == c2 && d1 == d2 && e1 == e2
  structuralEquality ~(a, b, c, d, e) =
    structuralEquality a && structuralEquality b && structuralEquality c
      && structuralEquality d && structuralEquality e

instance (Eq a, Eq b, Eq c, Eq d, Eq e, Eq f) => Eq (a, b, c, d, e, f) where
  (a1, b1, c1, d1, e1, f1) == (a2, b2, c2, d2, e2, f2) =
    a1 == a2 && b1 == b2 && c1 == c2 && d1 == d2 && e1 == e2 && f1 == f2
  structuralEquality ~(a, b, c, d, e, f) =
    structuralEquality a && structuralEquality b && structuralEquality c
      && structuralEquality d && structuralEquality e && structuralEquality f

instance (Ord a, Ord b) => Ord (a, b) where
  compare (a1, b1) (a2, b2) = compare a1 a2 `thenCompare` compare b1 b2
  x < y                     = isBelow (compare x y)
  x > y                     = isAbove (compare x y)
  x <= y                    = isAtMost (compare x y)
  x >= y                    = isAtLeast (compare x y)

instance (Ord a, Ord b, Ord c) => Ord (a, b, c) where
  compare (a1, b1, c1) (a2, b2, c2) =
    compare a1 a2 `thenCompare` compare b1 b2 `thenCompare` compare c1 c2
  x < y  = isBelow (compare x y)
  x > y  = isAbove (compare x y)
  x <= y = isAtMost (compare x y)
  x >= y = isAtLeast (compare x y)

instance (Ord a, Ord b, Ord c, Ord d) => Ord (a, b, c, d) where
  compare (a1, b1, c1, d1) (a2, b2, c2, d2) =
    compare a1 a2 `thenCompare` compare b1 b2 `thenCompare` compare c1 c2
      `thenCompare` compare d1 d2
  x < y  = isBelow (compare x y)
  x > y  = isAbove (compare x y)
  x <= y = isAtMost (compare x y)
  x >= y = isAtLeast (compare x y)

instance (Ord a, Ord b, Ord c, Ord d, Ord e) => Ord (a, b, c, d, e) where
  compare (a1, b1, c1, d1, e1) (a2, b2, c2, d2, e2) =
    compare a1 a2 `thenCompare` compare b1 b2 `thenCompare` compare c1 c2
      `thenCompare` compare d1 d2 `thenCompare` compare e1 e2
  x < y  = isBelow (compare x y)
  x > y  = isAbove (compare x y)
  x <= y = isAtMost (compare x y)
  x >= y = isAtLeast (compare x y)

instance (Show a, Show b) => Show (a, b) where
  showsPrec _ (a, b) = showTuple [shows a, shows b]

instance (Show a, Show b, Show c) => Show (a, b, c) where
  showsPrec _ (a, b, c) = showTuple [shows a, shows b, shows c]

instance (Show a, Show b, Show c, Show d) => Show (a, b, c, d) where
  showsPrec _ (a, b, c, d) = showTuple [shows a, shows b, shows c, shows d]

instance (Show a, Show b, Show c, Show d, Show e) => Show (a, b, c, d, e) where
  showsPrec _ (a, b, c, d, e) =
    showTuple [shows a, shows b, shows c, shows d, shows e]

instance (Show a, Show b, Show c, Show d, Show e, Show f) =>
  Show (a, b, c, d, e, f) where
  showsPrec _ (a, b, c, d, e, f) =
    showTuple [shows a, shows b, shows c, shows d, shows e, shows f]

-- A component of a tuple, after the mark that comes before it.
readAfter :: Read a => String -> ReadS a
readAfter mark text = concatMap reads (readToken mark text)

instance (Read a, Read b) => Read (a, b) where
  readsPrec _ = readParen False $ \text0 ->
    [ ((a, b), rest)
    | (a, text1) <- readAfter "(" text0
    , (b, text2) <- readAfter "," text1
    , rest <- readToken ")" text2
    ]

instance (Read a, Read b, Read c) => Read (a, b, c) where
  readsPrec _ = readParen False $ \text0 ->
    [ ((a, b, c), rest)
    | (a, text1) <- readAfter "(" text0
    , (b, text2) <- readAfter "," text1
    , (c, text3) <- readAfter "," text2
    , rest <- readToken ")" text3
    ]

instance (Read a, Read b, Read c, Read d) => Read (a, b, c, d) where
  readsPrec _ = readParen False $ \text0 ->
    [ ((a, b, c, d), rest)
    | (a, text1) <- readAfter "(" text0
    , (b, text2) <- readAfter "," text1
    , (c, text3) <- readAfter "," text2
    , (d, text4) <- readAfter "," text3
    , rest <- readToken ")" text4
    ]

instance (Read a, Read b, Read c, Read d, Read e) => Read (a, b, c, d, e) where
  readsPrec _ = readParen False $ \text0 ->
    [ ((a, b, c, d, e), rest)
    | (a, text1) <- readAfter "(" text0
    , (b, text2) <- readAfter "," text1
    , (c, text3) <- readAfter "," text2
    , (d, text4) <- readAfter "," text3
    , (e, text5) <- readAfter "," text4
    , rest <- readToken ")" text5
    ]

instance (Read a, Read b, Read c, Read d, Read e, Read f) =>
  Read (a, b, c, d, e, f) where
  readsPrec _ = readParen False $ \text0 ->
    [ ((a, b, c, d, e, f), rest)
    | (a, text1) <- readAfter "(" text0
    , (b, text2) <- readAfter "," text1
    , (c, text3) <- readAfter "," text2
    , (d, text4) <- readAfter "," text3
    , (e, text5) <- readAfter "," text4
    , (f, text6) <- readAfter "," text5
    , rest <- readToken ")" text6
    ]

instance (Bounded a, Bounded b) => Bounded (a, b) where
  minBound = (minBound, minBound)
  maxBound = (maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c) => Bounded (a, b, c) where
  minBound = (minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c, Bounded d) =>
  Bounded (a, b, c, d) where
  minBound = (minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c, Bounded d, Bounded e) =>
  Bounded (a, b, c, d, e) where
  minBound = (minBound, minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound, maxBound)

instance (Monoid a, Monoid b) => Monoid (a, b) where
  mempty                    = (mempty, mempty)
  mappend (a1, b1) (a2, b2) = (mappend a1 a2, mappend b1 b2)

instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where
  mempty = (mempty, mempty, mempty)
  mappend (a1, b1, c1) (a2, b2, c2) =
    (mappend a1 a2, mappend b1 b2, mappend c1 c2)

instance (Monoid a, Monoid b, Monoid c, Monoid d) => Monoid (a, b, c, d) where
  mempty = (mempty, mempty, mempty, mempty)
  mappend (a1, b1, c1, d1) (a2, b2, c2, d2) =
    (mappend a1 a2, mappend b1 b2, mappend c1 c2, mappend d1 d2)

instance (Monoid a, Monoid b, Monoid c, Monoid d, Monoid e) =>
  Monoid (a, b, c, d, e) where
  mempty = (mempty, mempty, mempty, mempty, mempty)
  mappend (a1, b1, c1, d1, e1) (a2, b2, c2, d2, e2) =
    (mappend a1 a2, mappend b1 b2, mappend c1 c2, mappend d1 d2, mappend e1 e2)
