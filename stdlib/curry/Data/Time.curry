--- Points in time, and their dates in the Gregorian calendar.
module Data.Time
  ( ClockTime, getClockTime, clockTimeToInt, compareClockTime
  , addSeconds, addMinutes, addHours, addDays, addMonths, addYears
  , CalendarTime (..), ctYear, ctMonth, ctDay, ctHour, ctMin, ctSec, ctTZ
  , getLocalTime, toCalendarTime, toUTCTime, toClockTime, compareCalendarTime
  , calendarTimeToString, toDayString, toTimeString, daysOfMonth, validDate
  ) where

--- A point in time, to the second.
data ClockTime = CTime Int
  deriving (Eq, Ord, Show, Read)

--- Year, month, day, hour, minute, second, and the seconds that the time zone
--- is ahead of UTC.
data CalendarTime = CalendarTime Int Int Int Int Int Int Int
  deriving (Eq, Ord, Show, Read)

--- The parts of a date. Months and days count from 1.
ctYear, ctMonth, ctDay, ctHour, ctMin, ctSec, ctTZ :: CalendarTime -> Int
ctYear (CalendarTime year _ _ _ _ _ _) = year
ctMonth (CalendarTime _ month _ _ _ _ _) = month
ctDay (CalendarTime _ _ day _ _ _ _) = day
ctHour (CalendarTime _ _ _ hour _ _ _) = hour
ctMin (CalendarTime _ _ _ _ minute _ _) = minute
ctSec (CalendarTime _ _ _ _ _ second _) = second
ctTZ (CalendarTime _ _ _ _ _ _ zone) = zone

--- Now.
getClockTime :: IO ClockTime
getClockTime =
  (\nanoseconds -> CTime (nanoseconds `div` 1000000000))
    <$> IO effectClock

--- Now, in the local time zone.
getLocalTime :: IO CalendarTime
getLocalTime = toCalendarTime =<< getClockTime

--- The seconds since the start of 1970 in UTC.
clockTimeToInt :: ClockTime -> Int
clockTimeToInt (CTime seconds) = seconds

--- The date of a point in time, in the local time zone.
toCalendarTime :: ClockTime -> IO CalendarTime
toCalendarTime time =
  (`inZone` time) <$> effect1 effectZoneOffset (clockTimeToInt time)

--- The date of a point in time, in UTC.
toUTCTime :: ClockTime -> CalendarTime
toUTCTime time = inZone 0 time

inZone :: Int -> ClockTime -> CalendarTime
inZone zone (CTime seconds) =
  CalendarTime year month (days - dayNumber year month 1 + 1)
    (clock `div` 3600) (clock `div` 60 `mod` 60) (clock `mod` 60) zone
 where
  (days, clock) = (seconds + zone) `divMod` 86400
  -- 400 years have 146,097 days, so the estimate is off by one at most.
  estimate = 1970 + days * 400 `div` 146097
  year     = latest (\y -> dayNumber y 1 1) (estimate + 1)
  month    = latest (\m -> dayNumber year m 1) 12

  latest start limit = until (\n -> start n <= days) (\n -> n - 1) limit

--- The point in time of a date. Days past the end of a month count on.
toClockTime :: CalendarTime -> ClockTime
toClockTime (CalendarTime year month day hour minute second zone) =
  CTime
    (((dayNumber year month day * 24 + hour) * 60 + minute) * 60
       + second - zone)

-- The days since the start of 1970. Years are counted from March, which puts the
-- leap day last; then every five months have 153 days.
dayNumber :: Int -> Int -> Int -> Int
dayNumber year month day =
  365 * years + years `div` 4 - years `div` 100 + years `div` 400
    + (153 * months + 2) `div` 5 + day - 719469
 where (years, months) = (12 * year + month - 3) `divMod` 12

--- Which of two points in time is the earlier.
compareClockTime :: ClockTime -> ClockTime -> Ordering
compareClockTime first second = compare first second

--- Which of two dates is the earlier, whatever their time zones.
compareCalendarTime :: CalendarTime -> CalendarTime -> Ordering
compareCalendarTime first second =
  toClockTime first `compare` toClockTime second

--- Moves a point in time by so many units, which may be negative. Months and
--- years are those of UTC.
addSeconds, addMinutes, addHours, addDays, addMonths, addYears
  :: Int -> ClockTime -> ClockTime
addSeconds count time = CTime (clockTimeToInt time + count)
addMinutes count time = addSeconds (60 * count) time
addHours count time = addMinutes (60 * count) time
addDays count time = addHours (24 * count) time
addMonths count time =
  addDays (dayNumber year (month + count) 1 - dayNumber year month 1) time
 where CalendarTime year month _ _ _ _ _ = toUTCTime time
addYears count time = addMonths (12 * count) time

--- A date such as `Feb 5 13:51:04 2020`.
calendarTimeToString :: CalendarTime -> String
calendarTimeToString date = unwords
  [ take 3 (monthName date), show (ctDay date), toTimeString date
  , show (ctYear date)
  ]

--- A day such as `February 5, 2020`.
toDayString :: CalendarTime -> String
toDayString date =
  unwords [monthName date, show (ctDay date) ++ ",", show (ctYear date)]

--- A time of day such as `13:51:04`.
toTimeString :: CalendarTime -> String
toTimeString date = padded ctHour ++ ':' : padded ctMin ++ ':' : padded ctSec
 where padded part = ['0' | part date < 10] ++ show (part date)

monthName :: CalendarTime -> String
monthName date = words names !! (ctMonth date - 1)
 where
  names =
    "January February March April May June July August "
      ++ "September October November December"

--- The number of days in a month of a year. It fails if there is no such month.
daysOfMonth :: Int -> Int -> Int
daysOfMonth month year =
  if month < 1 || month > 12
    then failed
    else dayNumber year (month + 1) 1 - dayNumber year month 1

--- Whether a year, a month and a day make a date.
validDate :: Int -> Int -> Int -> Bool
validDate year month day =
  1 <= month && month <= 12 && 1 <= day && day <= daysOfMonth month year

effectClock :: World -> Done Int
effectClock external

effectZoneOffset :: Int -> World -> Done Int
effectZoneOffset external
