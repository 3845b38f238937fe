--- Connections over TCP. A connection is a handle of System.IO that is open for
--- reading and writing. The interface is that of the package `socket`.
module Network.Socket
  ( Socket, listenOn, listenOnFresh, listenAt, accept, waitForSocketAccept
  , close
  , connectToSocket
  ) where

import System.IO (Handle)

--- A port at which clients can connect.
newtype Socket = Socket Int

--- Listens at a port, on every IPv4 address of the machine.
listenOn :: Int -> IO Socket
listenOn port = snd <$> listenAt "0.0.0.0" port

--- As `listenOn`, at a port that is free, and gives its number too.
listenOnFresh :: IO (Int, Socket)
listenOnFresh = listenAt "0.0.0.0" 0

--- Listens on one address, such as `"127.0.0.1"` for this machine's clients alone,
--- and gives the number of the port too. The port 0 asks for a free one.
listenAt :: String -> Int -> IO (Int, Socket)
listenAt address port = effect2 effectListen address port

--- Waits for a client, and gives its address and the connection.
accept :: Socket -> IO (String, Handle)
accept socket = waitForSocketAccept socket (-1) >>= maybe (accept socket) return

--- As `accept`, for at most so many milliseconds, unless they are negative.
waitForSocketAccept :: Socket -> Int -> IO (Maybe (String, Handle))
waitForSocketAccept socket limit = do
  clients <- effect2 effectAccept socket limit
  return (if null clients then Nothing else Just (head clients))

--- Stops listening. The connections stay open.
close :: Socket -> IO ()
close socket = effect1 effectStopListening socket

--- Connects to a port of a host, which is given by its name or address.
connectToSocket :: String -> Int -> IO Handle
connectToSocket host port = effect2 effectConnectSocket host port

effectListen :: String -> Int -> World -> Done (Int, Socket)
effectListen external

effectAccept :: Socket -> Int -> World -> Done [(String, Handle)]
effectAccept external

effectStopListening :: Socket -> World -> Done ()
effectStopListening external

effectConnectSocket :: String -> Int -> World -> Done Handle
effectConnectSocket external
