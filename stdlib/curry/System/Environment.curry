--- The program's arguments, its environment variables, and its machine.
module System.Environment
  ( getArgs, getProgName, getEnv, setEnv, unsetEnv, getHostname
  , isPosix, isWindows
  ) where

--- The arguments of the program, without its name.
getArgs :: IO [String]
getArgs = IO effectArguments

--- The name of the program.
getProgName :: IO String
getProgName = IO effectProgramName

--- The value of an environment variable; `""` if it is not set.
getEnv :: String -> IO String
getEnv name = effect1 effectGetVariable name

--- Sets an environment variable, for this program and the commands it starts.
setEnv :: String -> String -> IO ()
setEnv name value = effect2 effectSetVariable name value

--- Removes an environment variable.
unsetEnv :: String -> IO ()
unsetEnv name = effect1 effectUnsetVariable name

--- The name of the machine.
getHostname :: IO String
getHostname = IO effectHostName

--- The kind of operating system, which is always a Unix.
isPosix, isWindows :: Bool
isPosix = True
isWindows = False

effectArguments :: World -> Done [String]
effectArguments external

effectProgramName, effectHostName :: World -> Done String
effectProgramName external
effectHostName external

effectGetVariable :: String -> World -> Done String
effectGetVariable external

effectSetVariable :: String -> String -> World -> Done ()
effectSetVariable external

effectUnsetVariable :: String -> World -> Done ()
effectUnsetVariable external
