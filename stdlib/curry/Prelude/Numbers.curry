-- The numeric classes, and their instances for Int and Float.

--- Numbers. An instance defines all methods, but may omit `-` or `negate`.
class Num a where
  --- Sum, difference and product.
  (+), (-), (*) :: a -> a -> a
  x - y = x + negate y

  --- The number with the other sign.
  negate :: a -> a
  negate x = fromInt 0 - x

  --- The number without its sign.
  abs :: a -> a

  --- -1, 0 or 1, by the sign of the number.
  signum :: a -> a

  --- What an integer literal means at this type.
  fromInt :: Int -> a

--- Numbers that lie on a line.
class (Num a, Ord a) => Real a where
  --- The nearest `Float`.
  toFloat :: a -> Float

--- Whole numbers. An instance defines `divMod`, `quotRem` and `toInt`.
class (Real a, Enum a) => Integral a where
  --- Division that rounds down, and what it leaves over.
  div, mod :: a -> a -> a
  div x y = fst (divMod x y)
  mod x y = snd (divMod x y)

  --- Division that rounds towards zero, and what it leaves over.
  quot, rem :: a -> a -> a
  quot x y = fst (quotRem x y)
  rem x y  = snd (quotRem x y)

  --- `div` and `mod` together.
  divMod :: a -> a -> (a, a)

  --- `quot` and `rem` together.
  quotRem :: a -> a -> (a, a)

  --- The same number as an `Int`.
  toInt :: a -> Int

--- Numbers with division. An instance defines `fromFloat`, and `/` or `recip`.
class Num a => Fractional a where
  --- The quotient.
  (/) :: a -> a -> a
  x / y = x * recip y

  --- One divided by the number.
  recip :: a -> a
  recip x = fromFloat 1.0 / x

  --- What a literal with a point or an exponent means at this type.
  fromFloat :: Float -> a

--- Numbers that can be rounded. An instance defines `properFraction`.
class (Real a, Fractional a) => RealFrac a where
  --- The parts before and after the point, both with the number's sign.
  properFraction :: Integral b => a -> (b, a)

  --- The part before the point.
  truncate :: Integral b => a -> b
  truncate x = fst (properFraction x)

  --- The nearest whole number; of two, the even one.
  round :: Integral b => a -> b
  round x = case properFraction x of
    (whole, part)
      | abs part < 0.5 || abs part == 0.5 && even whole -> whole
      | part < 0  -> whole - 1
      | otherwise -> whole + 1

  --- The least whole number that is not below the argument.
  ceiling :: Integral b => a -> b
  ceiling x = case properFraction x of
    (whole, part) -> if part > 0 then whole + 1 else whole

  --- The greatest whole number that is not above the argument.
  floor :: Integral b => a -> b
  floor x = case properFraction x of
    (whole, part) -> if part < 0 then whole - 1 else whole

--- Numbers with the elementary functions.
class Fractional a => Floating a where
  --- The ratio of a circle's circumference to its diameter.
  pi :: a

  --- The exponential function, the natural logarithm and the square root.
  exp, log, sqrt :: a -> a
  sqrt x = x ** 0.5

  --- The first number to the power of the second.
  (**) :: a -> a -> a
  base ** power = exp (log base * power)

  --- The logarithm of the second number to the base of the first.
  logBase :: a -> a -> a
  logBase base x = log x / log base

  --- The trigonometric functions and their inverses, in radians.
  sin, cos, tan, asin, acos, atan :: a -> a
  tan x = sin x / cos x

  --- The hyperbolic functions and their inverses.
  sinh, cosh, tanh, asinh, acosh, atanh :: a -> a
  tanh x = sinh x / cosh x

instance Num Int where
  x + y    = primIntAdd x y
  x - y    = primIntSubtract x y
  x * y    = primIntMultiply x y
  negate x = primIntSubtract 0 x
  abs x    = if primIntLess x 0 then primIntSubtract 0 x else x
  signum x =
    if primIntGreater x 0
      then 1
      else if primIntEqual x 0 then 0 else primIntSubtract 0 1
  fromInt x = x

instance Real Int where
  toFloat x = primIntToFloat x

instance Integral Int where
  div x y     = primIntDiv x y
  mod x y     = primIntMod x y
  quot x y    = primIntQuot x y
  rem x y     = primIntRem x y
  divMod x y  = (div x y, mod x y)
  quotRem x y = (quot x y, rem x y)
  toInt x     = x

instance Num Float where
  x + y    = primFloatAdd x y
  x - y    = primFloatSubtract x y
  x * y    = primFloatMultiply x y
  negate x = primFloatNegate x
  abs x    = primFloatAbs x
  signum x =
    if primFloatGreater x 0.0
      then 1.0
      else if primFloatLess x 0.0 then primFloatNegate 1.0 else x
  fromInt x = primIntToFloat x

instance Real Float where
  toFloat x = x

instance Fractional Float where
  x / y       = primFloatDivide x y
  recip x     = primFloatDivide 1.0 x
  fromFloat x = x

instance RealFrac Float where
  properFraction x = (fromInt whole, primFloatSubtract x (primIntToFloat whole))
   where whole = primFloatToInt x
  truncate x = fromInt (primFloatToInt x)
  round x    = fromInt (primFloatToInt (primFloatRound x))
  ceiling x  = fromInt (primFloatToInt (primFloatCeiling x))
  floor x    = fromInt (primFloatToInt (primFloatFloor x))

instance Floating Float where
  pi             = 3.141592653589793
  exp x          = primFloatExp x
  log x          = primFloatLog x
  sqrt x         = primFloatSqrt x
  base ** power  = primFloatPower base power
  logBase base x = primFloatDivide (primFloatLog x) (primFloatLog base)
  sin x          = primFloatSin x
  cos x          = primFloatCos x
  tan x          = primFloatTan x
  asin x         = primFloatAsin x
  acos x         = primFloatAcos x
  atan x         = primFloatAtan x
  sinh x         = primFloatSinh x
  cosh x         = primFloatCosh x
  tanh x         = primFloatTanh x
  asinh x        = primFloatAsinh x
  acosh x        = primFloatAcosh x
  atanh x        = primFloatAtanh x

--- Whether two divides the number.
even :: Integral a => a -> Bool
even n = n `rem` 2 == 0

--- Whether two does not divide the number.
odd :: Integral a => a -> Bool
odd n = n `rem` 2 /= 0

--- A whole number at any numeric type.
fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral n = fromInt (toInt n)

--- A number at any type with division, by way of `Float`.
realToFrac :: (Real a, Fractional b) => a -> b
realToFrac x = fromFloat (toFloat x)

--- A power, by repeated squaring. A negative exponent is an error. The operator
--- has no fixity declaration, so `2 ^ 3 ^ 2` is 64.
(^) :: (Num a, Integral b) => a -> b -> a
base ^ power = if power == 2 then base * base else anyPower base power

-- Apart from `^`, so that a square costs no call.
anyPower :: (Num a, Integral b) => a -> b -> a
anyPower base power =
  if power > 0
    then positivePower base power
    else if power == 0 then 1 else error "Negative exponent"

positivePower :: (Num a, Integral b) => a -> b -> a
positivePower base power =
  if power == 1
    then base
    else let squares = (positivePower $! base * base) (power `quot` 2)
         in if even power then squares else squares * base
