-- What the code that the compiler generates calls. No rule here may have `==` in
-- its last guard, since that is translated to these functions.

-- `error`, with the place of its call in the form that `primRaise` takes.
errorAt :: Int -> String -> a
errorAt place message = primRaise place $## message

-- `==` where only `True` can lead to a value.
equate :: Eq a => a -> a -> Bool
equate x y = if structuralEquality x then primUnify x y else x == y

-- What the optimiser takes for `equate` in a program without free variables.
equateGround :: Eq a => a -> a -> Bool
equateGround x y = x == y

-- `equate` at the primitive types, where ground values take the plain test.
equateInt :: Int -> Int -> Bool
equateInt x y =
  if primIsVariable x
    then primUnify x y
    else if primIsVariable y
      then primUnify x y
      else primIntEqual x y

equateChar :: Char -> Char -> Bool
equateChar x y =
  if primIsVariable x
    then primUnify x y
    else if primIsVariable y
      then primUnify x y
      else primCharEqual x y

equateFloat :: Float -> Float -> Bool
equateFloat x y =
  if primIsVariable x
    then primUnify x y
    else if primIsVariable y
      then primUnify x y
      else primFloatEqual x y

-- The indices of `[first, second ..]`, in a type whose last index is given.
derivedIndices :: Int -> Int -> Int -> [Int]
derivedIndices first second final =
  [first, second .. if second < first then 0 else final]

-- The brackets around a constructor, given the precedences of its context and
-- of itself.
derivedOpen, derivedClose :: Int -> Int -> ShowS
derivedOpen context level text = if context > level then '(' : text else text
derivedClose context level text = if context > level then ')' : text else text

-- A derived `readsPrec`. Each constructor has a precedence and a reader: of its
-- whole text, or of what follows a left operand of the same type.
derivedRead :: [(Int, ReadS a)] -> [(Int, a -> ReadS a)] -> Int -> ReadS a
derivedRead starts continuations context text =
  [ result
  | (level, start) <- starts, context <= level
  , (x, rest) <- start text
  , result <- extend level x rest
  ]
    ++ [ result
       | inside <- readToken "(" text
       , (x, rest) <- derivedRead starts continuations 0 inside
       , after <- readToken ")" rest
       , result <- extend 11 x after
       ]
 where
  extend tightness left rest =
    (left, rest) :
    [ result
    | (level, continue) <- continuations
    , context <= level && level < tightness
    , (x, after) <- continue left rest
    , result <- extend level x after
    ]

-- A constructor's reader starts with the constructor, and goes on with tokens and
-- fields.
derivedStart :: a -> ReadS a
derivedStart constructor text = [(constructor, text)]

derivedToken :: ReadS a -> String -> ReadS a
derivedToken before token text =
  [(x, after) | (x, rest) <- before text, after <- readToken token rest]

derivedField :: ReadS (a -> b) -> ReadS a -> ReadS b
derivedField before field text =
  [(f x, after) | (f, rest) <- before text, (x, after) <- field rest]
