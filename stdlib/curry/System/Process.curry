--- This process and others.
module System.Process (system, exitWith, getPID, sleep) where

--- Runs a line of the shell on the program's standard streams, for its status.
system :: String -> IO Int
system line = effect1 effectSystem line

--- Ends the program with a status. `catch` does not stop it.
exitWith :: Int -> IO a
exitWith status = effect1 effectExit status

--- The number of this process.
getPID :: IO Int
getPID = IO effectProcessNumber

--- Waits for so many seconds.
sleep :: Int -> IO ()
sleep seconds = effect1 effectSleep seconds

effectSystem :: String -> World -> Done Int
effectSystem external

effectExit :: Int -> World -> Done a
effectExit external

effectProcessNumber :: World -> Done Int
effectProcessNumber external

effectSleep :: Int -> World -> Done ()
effectSleep external
