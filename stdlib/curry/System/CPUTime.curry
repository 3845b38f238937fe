--- Clocks for measuring a program.
module System.CPUTime (getCPUTime, getElapsedTime) where

--- The processor time of all workers so far, in milliseconds.
getCPUTime :: IO Int
getCPUTime = IO effectProcessorTime

--- The time since the program started, in milliseconds.
getElapsedTime :: IO Int
getElapsedTime = IO effectElapsedTime

effectProcessorTime, effectElapsedTime :: World -> Done Int
effectProcessorTime external
effectElapsedTime external
