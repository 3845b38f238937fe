-- What the engines provide. An effect takes the world last and returns `Done`.
-- An operation whose name starts with `host` or `effect` must be given normal
-- forms, which `$##`, `effect1` and their like see to.

-- In the real world an effect waits until no other alternative is left.
data World = RealWorld | UnsafeWorld

-- Evaluating an action to this constructor runs it; its result stays lazy.
data Done a = Done a

-- The choices of a nested search.
data Subtree a = Found a | Failure | Fork (Subtree a) (Subtree a)

primIntAdd, primIntSubtract, primIntMultiply, primIntDiv, primIntMod,
  primIntQuot, primIntRem :: Int -> Int -> Int
primIntAdd external
primIntSubtract external
primIntMultiply external
primIntDiv external
primIntMod external
primIntQuot external
primIntRem external

primIntEqual, primIntNotEqual, primIntLess, primIntLessOrEqual, primIntGreater,
  primIntGreaterOrEqual :: Int -> Int -> Bool
primIntEqual external
primIntNotEqual external
primIntLess external
primIntLessOrEqual external
primIntGreater external
primIntGreaterOrEqual external

primCharEqual, primCharNotEqual, primCharLess, primCharLessOrEqual,
  primCharGreater, primCharGreaterOrEqual :: Char -> Char -> Bool
primCharEqual external
primCharNotEqual external
primCharLess external
primCharLessOrEqual external
primCharGreater external
primCharGreaterOrEqual external

primFloatEqual, primFloatNotEqual, primFloatLess, primFloatLessOrEqual,
  primFloatGreater, primFloatGreaterOrEqual :: Float -> Float -> Bool
primFloatEqual external
primFloatNotEqual external
primFloatLess external
primFloatLessOrEqual external
primFloatGreater external
primFloatGreaterOrEqual external

primFloatAdd, primFloatSubtract, primFloatMultiply, primFloatDivide,
  primFloatPower :: Float -> Float -> Float
primFloatAdd external
primFloatSubtract external
primFloatMultiply external
primFloatDivide external
primFloatPower external

primFloatNegate, primFloatAbs, primFloatSqrt, primFloatFloor, primFloatCeiling,
  primFloatRound, primFloatExp, primFloatLog, primFloatSin, primFloatCos,
  primFloatTan, primFloatAsin, primFloatAcos, primFloatAtan, primFloatSinh,
  primFloatCosh, primFloatTanh, primFloatAsinh, primFloatAcosh, primFloatAtanh
  :: Float -> Float
primFloatNegate external
primFloatAbs external
primFloatSqrt external
primFloatFloor external
primFloatCeiling external
primFloatRound external
primFloatExp external
primFloatLog external
primFloatSin external
primFloatCos external
primFloatTan external
primFloatAsin external
primFloatAcos external
primFloatAtan external
primFloatSinh external
primFloatCosh external
primFloatTanh external
primFloatAsinh external
primFloatAcosh external
primFloatAtanh external

primIntToFloat :: Int -> Float
primIntToFloat external

primFloatToInt :: Float -> Int
primFloatToInt external

primCharToInt :: Char -> Int
primCharToInt external

primIntToChar :: Int -> Char
primIntToChar external

primUnify, primLazyUnify :: a -> a -> Bool
primUnify external
primLazyUnify external

primBoth :: Bool -> Bool -> Bool
primBoth external

primNormalForm, primGroundNormalForm :: a -> a
primNormalForm external
primGroundNormalForm external

primIsVariable :: a -> Bool
primIsVariable external

primEncapsulateEverything, primEncapsulateRewriting :: a -> [a]
primEncapsulateEverything external
primEncapsulateRewriting external

primEncapsulateTree :: a -> Subtree a
primEncapsulateTree external

primEncapsulateSet :: (() -> a) -> [a]
primEncapsulateSet external

primRaise :: Int -> String -> a
primRaise external

primCatch :: (World -> Done a) -> (Int -> String -> World -> Done a) -> World
          -> Done a
primCatch external

primPutChar :: Int -> Char -> World -> Done ()
primPutChar external

hostIsGround :: a -> Bool
hostIsGround external

hostShowNumber, hostShowTerm :: a -> String
hostShowNumber external
hostShowTerm external

hostShowTerms :: [String] -> [String] -> a -> [String]
hostShowTerms external

hostReadFloat :: String -> Float
hostReadFloat external

effectOpen :: String -> Int -> World -> Done Int
effectOpen external

effectClose :: Int -> World -> Done ()
effectClose external

effectGetChar :: Int -> World -> Done Char
effectGetChar external

effectGetLine :: Int -> World -> Done String
effectGetLine external

effectPutText :: Int -> String -> World -> Done ()
effectPutText external

effectContents :: Int -> World -> Done String
effectContents external
