-- Paths, monad transformers, bytes and sockets.

import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Control.Monad.Trans.Cont
import Control.Monad.Trans.Except
import Control.Monad.Trans.Maybe
import Control.Monad.Trans.Reader
import Control.Monad.Trans.State
import Control.Monad.Trans.Writer
import Data.Assoc
import Network.Socket
import System.FilePath
import System.IO
import System.IO.BinaryFile
import Test.Prop

paths :: [FilePath]
paths = concat [mapM (const "a./") [1 .. count] | count <- [0 .. 5 :: Int]]

splitPathsLoseNothing :: Prop
splitPathsLoseNothing = forAll paths $ \path ->
  [concat (splitPath path), uncurry (++) (splitExtension path), uncurry (++) (splitExtensions path)]
  -=- replicate 3 path

aPathIsItsFolderAndName :: Prop
aPathIsItsFolderAndName = forAll paths $ \path ->
  always (equalFilePath path (takeDirectory path </> takeFileName path))

somePaths :: Prop
somePaths =
  [ normalise "./a//./b/../", "a" </> "/b", "a" </> "b" <.> "c", replaceBaseName "a/b.c.d" "e"
  , takeExtension "a.b/c", takeDirectory "/a", makeRelative "/a/" "/a/b/c", makeRelative "/a" "/ab" ]
  -=- ["a/b/../", "/b", "a/b.c", "a/e.d", "", "/", "b/c", "/ab"]

effectsStack :: PropIO
effectsStack = runWriterT (runStateT (runExceptT (runReaderT program 10)) 1)
               `returns` ((Left "at 22", 22 :: Int), "ab")
 where
  program = do
    step <- ask
    lift . lift $ modify (+ step) >> lift (tell "a")
    letter <- liftIO (return 'b')
    lift $ (throwE () `catchE` \_ -> lift (modify (* 2) >> lift (tell [letter])))
    count <- lift (lift get)
    () <- lift (throwE ("at " ++ show count))
    lift (lift (put 0))

nothingEndsAComputation :: Prop
nothingEndsAComputation =
  runState (runMaybeT ((lift (put 'a') >> empty >> lift (put 'b')) <|> lift (return ()))) 'x' -=- (Just (), 'a')

continuationsAreBounded :: Prop
continuationsAreBounded =
  evalCont (fmap (+ 1) (reset (fmap (* 2) (shift (\twice -> return (twice (twice 5))))))) -=- (21 :: Int)

everyByteSurvives :: PropIO
everyByteSurvives = copy `returns` (0, [1 .. 255] ++ [195, 169])
 where
  copy = do
    output <- openBinaryFile "bytes" WriteMode
    mapM_ (hPutByte output) [0 .. 255] >> hPutStr output "é" >> hClose output
    input <- openBinaryFile "bytes" ReadMode
    liftM2 (,) (hGetByte input) (hGetBinaryContents input)

noByteIsTooLarge :: PropIO
noByteIsTooLarge = toIOError (hPutByte stdout 256)

aClientTalksToAServer :: PropIO
aClientTalksToAServer = talk `returns` (True, "127.0.0.1", "gnip")
 where
  talk = do
    (port, socket) <- listenAt "127.0.0.1" 0
    early <- waitForSocketAccept socket 1
    client <- connectToSocket "127.0.0.1" port
    (address, server) <- accept socket
    close socket
    hPutStrLn client "ping"
    hGetLine server >>= hPutStr server . reverse >> hClose server
    answer <- hGetContents client
    return (maybe True (const False) early, address, answer)

aPortIsTakenOnce :: PropIO
aPortIsTakenOnce = toIOError (listenAt "127.0.0.1" 0 >>= listenAt "127.0.0.1" . fst)

associationsAreReplaced :: PropIO
associationsAreReplaced =
  (mapM_ (setAssoc "key") ["old", "new"] >> mapM getAssoc ["key", "other"]) `returns` [Just "new", Nothing]
