-- Properties of numbers, dates, random numbers, and of showing and reading.
import Data.Functor.Const
import Data.List
import Data.Time
import Numeric
import ReadShowTerm
import System.Random
import Test.Prop

divisionsFit :: Int -> Int -> Prop
divisionsFit x y = y /= 0 ==>
  (div x y * y + mod x y, quot x y * y + rem x y) -=- (x, x)

powersAreProducts :: Int -> Prop
powersAreProducts x = map (x ^) [0 .. 20] -=- take 21 (iterate (* x) 1)

-- It has the default methods of RealFrac.
newtype Plain = Plain Float
  deriving (Eq, Ord)

instance Num Plain where
  Plain x + Plain y = Plain (x + y)
  Plain x * Plain y = Plain (x * y)
  negate (Plain x)  = Plain (negate x)
  abs (Plain x)     = Plain (abs x)
  signum (Plain x)  = Plain (signum x)
  fromInt n         = Plain (fromInt n)

instance Real Plain where
  toFloat (Plain x) = x

instance Fractional Plain where
  recip (Plain x) = Plain (recip x)
  fromFloat x     = Plain x

instance RealFrac Plain where
  properFraction (Plain x) = let (n, part) = properFraction x in (n, Plain part)

roundings :: RealFrac a => a -> [Int]
roundings x = [truncate x, round x, ceiling x, floor x]

defaultRoundingIsThatOfFloat :: Int -> Prop
defaultRoundingIsThatOfFloat n =
  roundings (fromInt n / 4 :: Plain) -=- roundings (fromInt n / 4 :: Float)

readsBack :: (Eq a, Read a, Show a) => a -> Prop
readsBack x = read (show x) -=- x

integersReadBack :: Prop
integersReadBack =
  forAll [10 ^ n + d | n <- [0, 17, 18, 19, 40], d <- [-1, 0]] $ \n ->
    (read (show (Just (negate n))), readInt (show n)) -=- (Just (negate n), [(n, "")])

floatsReadBack :: Prop
floatsReadBack =
  forAll (1 / 0 : [7 ** fromInt n | n <- [-380, -340 .. 360]]) $ \x ->
    readsBack (Just (negate x), x :: Float)

structuresReadBack :: [Either (Maybe Int) ((), Ordering)] -> Prop
structuresReadBack xs = readsBack (Just (constant xs))
 where
  constant :: a -> Const a ()
  constant x = Const x

awkward :: String
awkward = "\0\a\SO\ESC \"'\\&1H\DEL\233\1114111"

stringsReadBack :: Prop
stringsReadBack = forAll awkward $ \c -> readsBack (c, [[c, d] | d <- awkward])

termsShowStringsAsShowDoes :: Prop
termsShowStringsAsShowDoes = forAll awkward $ \c ->
  let texts = (c, [[c, d] | d <- awkward]) in showTerm texts -=- show texts

everyEscapeIsRead :: Prop
everyEscapeIsRead =
  read "\"\\^A\\x41\\o101\\SOH\\SO\\&H\\SP\\DEL\\  \n \\.\"" -=- "\1AA\1\14H \127."

malformedTextIsNotRead :: Prop
malformedTextIsNotRead =
  concatMap reads ["[1,]", "[1 2]", "[", "[-]", "[1.5]", "([1]"] -=- ([] :: [([Int], String)])

data Term = Leaf | Term :+: Term | Node { weight :: Float, labels :: [String] }
  deriving (Eq, Show)

termsReadBack :: Prop
termsReadBack = readUnqualifiedTerm ["Numbers", "Prelude"] (showTerm term) -=- term
 where term = [Just (Leaf :+: Node (-1.5) ["a", ""]), Nothing]

epoch :: ClockTime
epoch = toClockTime (CalendarTime 1970 1 1 0 0 0 0)

knownDates :: Prop
knownDates =
  map (calendarTimeToString . toUTCTime . (`addSeconds` epoch))
      [-1, 951782400, 2147483647, 4107542400]
    -=- [ "Dec 31 23:59:59 1969", "Feb 29 00:00:00 2000", "Jan 19 03:14:07 2038"
        , "Mar 1 00:00:00 2100" ]

datesConvertBothWays :: Prop
datesConvertBothWays = forAll [1599, 1661 .. 2500] $ \year ->
  let dates = [CalendarTime year 1 1 0 0 0 0, CalendarTime year 12 31 23 59 59 0]
  in map (toUTCTime . toClockTime) dates -=- dates

monthsCarryIntoYears :: Prop
monthsCarryIntoYears =
  [toDayString (toUTCTime (addMonths n epoch)) | n <- [-1, 14]]
    -=- ["December 1, 1969", "March 1, 1971"]

leapYears :: Prop
leapYears = [validDate year 2 29 | year <- [1900, 2000, 2023, 2024]]
  -=- [False, True, False, True]

-- What java.util.Random gives for the seed 42.
randomNumbersAreTheKnownOnes :: Prop
randomNumbersAreTheKnownOnes = (take 2 (nextInt 42), take 5 (nextIntRange 42 10))
  -=- ([-1170105035, 234785527], [0, 3, 8, 4, 0])

shufflingDrawsWithoutReturning :: Prop
shufflingDrawsWithoutReturning = forAll [0 .. 12] $ \size ->
  shuffle size [1 .. size] -=- draw (nextInt size) [1 .. size]
 where
  draw (r : rs) xs = if null xs then []
                     else let x = xs !! (abs r `mod` length xs)
                          in x : draw rs (delete x xs)
