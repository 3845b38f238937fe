--- The time and memory that a program takes.
module Debug.Profile
  ( ProcessInfo (..), getProcessInfos, showMemInfo, printMemInfo
  , getTimings, getTimingsNF, getElapsedTimeNF
  , profileTime, profileTimeNF, profileSpace, profileSpaceNF
  , garbageCollect, garbageCollectorOff, garbageCollectorOn
  ) where

import Data.List (intercalate)
import System.CPUTime

--- What can be measured: times in milliseconds, sizes in bytes, and a count.
data ProcessInfo
  = RunTime | ElapsedTime | Memory | Code | Stack | Heap
  | Choices | GarbageCollections
  deriving (Eq, Show)

--- The figures that this system has: `RunTime`, `ElapsedTime`, `Memory` (the
--- most that the process has held), and `Heap` and `GarbageCollections` as the
--- engine last reported them.
getProcessInfos :: IO [(ProcessInfo, Int)]
getProcessInfos = do
  run <- getCPUTime
  elapsed <- getElapsedTime
  (memory, heap, collections) <- IO effectMemory
  return
    [ (RunTime, run), (ElapsedTime, elapsed), (Memory, memory)
    , (Heap, heap), (GarbageCollections, collections)
    ]

--- The sizes among some figures, on one line.
showMemInfo :: [(ProcessInfo, Int)] -> String
showMemInfo figures = intercalate ", "
  [ show item ++ ": " ++ size bytes
  | item <- [Memory, Code, Stack, Choices, Heap]
  , Just bytes <- [lookup item figures]
  ]
 where
  size bytes =
    if bytes >= 10000
      then show (bytes `div` 1000) ++ " kb"
      else show bytes

--- Prints the present sizes.
printMemInfo :: IO ()
printMemInfo = putStrLn . showMemInfo =<< getProcessInfos

-- Runs an action, and tells how much each figure grew.
measure :: IO a -> IO (a, ProcessInfo -> Int)
measure action = do
  before <- getProcessInfos
  result <- action
  after <- getProcessInfos
  let figure item = maybe 0 id . lookup item
  return (result, \item -> figure item after - figure item before)

evaluate :: a -> IO ()
evaluate expression = IO (\_ -> const (Done ()) $!! expression)

--- Runs an action, for its result, run time, elapsed time and collections.
getTimings :: IO a -> IO (a, Int, Int, Int)
getTimings action = do
  (result, growth) <- measure action
  return (result, growth RunTime, growth ElapsedTime, growth GarbageCollections)

--- The figures of `getTimings` for the complete evaluation of an expression.
getTimingsNF :: a -> IO (Int, Int, Int)
getTimingsNF expression = do
  (_, run, elapsed, collections) <- getTimings (evaluate expression)
  return (run, elapsed, collections)

--- Runs an action and evaluates its result completely, for the elapsed time.
getElapsedTimeNF :: IO a -> IO (a, Int)
getElapsedTimeNF action = do
  (result, growth) <- measure (action >>= \x -> evaluate x >> return x)
  return (result, growth ElapsedTime)

--- Runs an action, and prints the time that it took.
profileTime :: IO a -> IO a
profileTime action = report timeLines action

--- Evaluates an expression completely, and prints the time that it took.
profileTimeNF :: a -> IO ()
profileTimeNF expression = profileTime (evaluate expression)

--- Runs an action, and prints its time and by how much the heap grew.
profileSpace :: IO a -> IO a
profileSpace action =
  report (timeLines ++ [("Heap usage:", Heap, " bytes")]) action

--- `profileSpace` for the complete evaluation of an expression.
profileSpaceNF :: a -> IO ()
profileSpaceNF expression = profileSpace (evaluate expression)

timeLines :: [(String, ProcessInfo, String)]
timeLines =
  [ ("Run time:", RunTime, " msec.")
  , ("Elapsed time:", ElapsedTime, " msec.")
  , ("Garbage collections:", GarbageCollections, "")
  ]

report :: [(String, ProcessInfo, String)] -> IO a -> IO a
report items action = do
  (result, growth) <- measure action
  putStr $ unlines
    [ take 21 (title ++ repeat ' ') ++ show (growth item) ++ unit
    | (title, item, unit) <- items
    ]
  return result

--- These do nothing: the collector decides by itself when to run.
garbageCollect, garbageCollectorOff, garbageCollectorOn :: IO ()
garbageCollect = return ()
garbageCollectorOff = return ()
garbageCollectorOn = return ()

effectMemory :: World -> Done (Int, Int, Int)
effectMemory external
