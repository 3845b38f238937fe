-- Actions, exceptions, the console and whole files.

--- An action that may change the world, and has a result. Evaluating an action
--- does not run it.
newtype IO a = IO (World -> Done a)

runAction :: IO a -> World -> Done a
runAction (IO action) world = action world

instance Functor IO where
  fmap f action = action >>= \x -> return (f x)

instance Applicative IO where
  pure x                = IO (\_ -> Done x)
  function <*> argument = ap function argument
  first *> second       = first >> second
  liftA2 combine first second = liftM2 combine first second

instance Monad IO where
  first >>= next = IO (\world -> case runAction first world of
    Done x -> runAction (next x) world)
  first >> second = IO (\world -> case runAction first world of
    Done _ -> runAction second world)
  return x = IO (\_ -> Done x)

instance MonadFail IO where
  fail reason = ioError (UserError reason)

instance Alternative IO where
  empty            = fail "mzero"
  first <|> second = catch first (\_ -> second)

instance Monoid a => Monoid (IO a) where
  mempty               = return mempty
  mappend first second = liftM2 mappend first second

-- An effect of the host as an action, which evaluates the arguments when it runs.
effect1 :: (a -> World -> Done r) -> a -> IO r
effect1 operation a = IO (\world -> (\x -> operation x world) $## a)

effect2 :: (a -> b -> World -> Done r) -> a -> b -> IO r
effect2 operation a b =
  IO (\world -> (\x -> (\y -> operation x y world) $## b) $## a)

--- An exception: from the system or `error`, from `userError` or `fail`, for an
--- action without a value, and for one with several.
data IOError
  = IOError String
  | UserError String
  | FailError String
  | NondetError String
  deriving Eq

instance Show IOError where
  show (IOError message)     = "i/o error: " ++ message
  show (UserError message)   = "user error: " ++ message
  show (FailError message)   = "fail error: " ++ message
  show (NondetError message) = "nondet error: " ++ message

--- An exception of the program's own.
userError :: String -> IOError
userError message = UserError message

--- The action that raises an exception.
ioError :: IOError -> IO a
ioError exception = IO (\_ -> raise exception)
 where
  raise (IOError message)     = primRaise 0 $## message
  raise (UserError message)   = primRaise 1 $## message
  raise (FailError message)   = primRaise 2 $## message
  raise (NondetError message) = primRaise 3 $## message

--- Runs an action, and the handler if the action raises an exception, fails, or
--- reaches effects in two alternatives.
catch :: IO a -> (IOError -> IO a) -> IO a
catch action handler = IO (\world -> primCatch (runAction action) handle world)
 where
  handle kind message world = runAction (handler (rebuild kind message)) world

  rebuild :: Int -> String -> IOError
  rebuild kind = case kind of
    0 -> IOError
    1 -> UserError
    2 -> FailError
    _ -> NondetError

-- Runs the second action however the first ends.
finally :: IO a -> IO () -> IO a
finally action cleanUp = do
  result <- action `catch` \exception -> cleanUp >> ioError exception
  cleanUp
  return result

-- The host's numbers for the standard streams.
standardInput, standardOutput, standardError :: Int
standardInput = 0
standardOutput = 1
standardError = 2

--- Reads a character from standard input. At its end that is an error.
getChar :: IO Char
getChar = effect1 effectGetChar standardInput

--- Reads a line from standard input, without its line break. At the end of the
--- input that is an error.
getLine :: IO String
getLine = effect1 effectGetLine standardInput

--- Writes a character to standard output.
putChar :: Char -> IO ()
putChar c = IO (\world -> primPutChar standardOutput c world)

--- Writes a string to standard output, as it is evaluated.
putStr :: String -> IO ()
putStr text = IO (\world -> writeText standardOutput text world)

--- Writes a string and a line break to standard output.
putStrLn :: String -> IO ()
putStrLn text = IO (\world -> writeLine standardOutput text world)

--- Writes a value and a line break to standard output.
print :: Show a => a -> IO ()
print x = putStrLn (show x)

writeText :: Int -> String -> World -> Done ()
writeText _      []       _     = Done ()
writeText handle (c : cs) world = case primPutChar handle c world of
  Done _ -> writeText handle cs world

writeLine :: Int -> String -> World -> Done ()
writeLine handle text world = case writeText handle text world of
  Done _ -> primPutChar handle '\n' world

--- The name of a file or directory.
type FilePath = String

--- The text of a file. It is read as it is needed, so a long file takes little
--- memory; the program may overwrite the file in the meantime.
readFile :: FilePath -> IO String
readFile path = effect2 effectOpen path 0 >>= readRest

--- Replaces the text of a file, which is created if need be.
writeFile :: FilePath -> String -> IO ()
writeFile path text = storeText path 1 text

--- Adds text to the end of a file, which is created if need be.
appendFile :: FilePath -> String -> IO ()
appendFile path text = storeText path 2 text

storeText :: FilePath -> Int -> String -> IO ()
storeText path mode text = do
  handle <- effect2 effectOpen path mode
  IO (writeText handle text)
  effect1 effectClose handle

-- Closes a handle, and gives the rest of its text lazily.
readRest :: Int -> IO String
readRest handle = effect1 effectContents handle
