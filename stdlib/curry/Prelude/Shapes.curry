-- What a dictionary of `Data` tells about its type, so that `ReadShowTerm` can
-- build its values. It is plain data, so a program that reads no term has no
-- code for that.

-- The shape of a recursive type unfolds without end.
data TermShape
  = IntShape | FloatShape | CharShape
  | NewtypeShape TermVariant | DataShape [TermVariant]

-- A constructor: its name, itself as a function, and the shapes of its fields.
type TermVariant = (String, Untyped, [TermShape])

-- A value whose type only its shape knows.
external data Untyped

-- Stands for a type that nothing is known of. No text denotes one of its values.
data UnknownType

-- What the compiler's instances call.
shapeOfInt, shapeOfFloat, shapeOfChar :: TermShape
shapeOfInt = IntShape
shapeOfFloat = FloatShape
shapeOfChar = CharShape

shapeOfNewtype :: TermVariant -> TermShape
shapeOfNewtype variant = NewtypeShape variant

shapeOfData :: [TermVariant] -> TermShape
shapeOfData variants = DataShape variants
