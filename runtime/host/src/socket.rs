//! TCP. A connection is a handle with a reader and a writer; a listening socket has a number of the same series.

use crate::arguments::{Answer, Call};
use crate::error::{cannot, raise};
use crate::input::{Origin, PATIENCE, Reader};
use crate::output::{Sink, Writer};
use crate::{Host, Stop, Term, platform};
use std::io::{self, ErrorKind};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

/// `String -> Int -> IO (Int, Socket)`: listens at an address and a port, and gives the port that it got.
pub fn listen(call: &Call) -> Answer {
    let (address, port) = (call.string(0)?, port(call)?);
    let start = || {
        let listener = TcpListener::bind((address.as_str(), port))?;
        listener.set_nonblocking(true)?;
        Ok::<_, io::Error>((listener.local_addr()?.port(), listener))
    };
    let (port, listener) = start().map_err(cannot("listen at", format!("port {port} of {address}")))?;
    let socket = call.host.new_handle();
    call.host.inputs().listeners.insert(socket, listener);
    Ok(Term::Tuple(vec![Term::Int(port.into()), Term::Int(socket)]))
}

/// `Socket -> Int -> IO [(String, Handle)]`: the client that comes within so many milliseconds (or ever, if they are
/// negative), or none.
pub fn accept(call: &Call) -> Answer {
    let (host, socket, start) = (call.host, call.int(0)?, Instant::now());
    let limit = u64::try_from(call.int(1)?).map_or(Duration::MAX, Duration::from_millis);
    host.outputs().flush_quietly();
    loop {
        let inputs = host.inputs();
        let listener =
            inputs.listeners.get(&socket).ok_or_else(|| raise("cannot accept at a socket that is closed"))?;
        match listener.accept() {
            Ok((stream, client)) => {
                drop(inputs);
                let handle = connection(host, stream, format!("the connection from {client}"))?;
                return Ok(Term::List(vec![Term::Tuple(vec![Term::string(&client.ip().to_string()), handle])]));
            }
            // A client may have given up while it waited.
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::ConnectionAborted) => {}
            Err(error) => return Err(cannot("accept", "a client")(error)),
        }
        let Some(left) = limit.checked_sub(start.elapsed()) else { return Ok(Term::List(vec![])) };
        platform::await_input(&[listener], left.min(PATIENCE));
        host.check_interrupt()?;
    }
}

pub fn stop_listening(call: &Call) -> Answer {
    call.host.inputs().listeners.remove(&call.int(0)?);
    Ok(Term::UNIT)
}

/// `String -> Int -> IO Handle`
pub fn connect(call: &Call) -> Answer {
    let (address, port) = (call.string(0)?, port(call)?);
    let name = format!("port {port} of {address}");
    call.host.outputs().flush_quietly();
    let stream = TcpStream::connect((address.as_str(), port)).map_err(cannot("connect to", &name))?;
    connection(call.host, stream, name)
}

fn port(call: &Call) -> Result<u16, Stop> {
    let number = call.int(1)?;
    number.try_into().map_err(|_| raise(format!("there is no port {number}")))
}

fn connection(host: &Host, stream: TcpStream, name: String) -> Answer {
    // The writer has a buffer of its own, so the system need not wait for more.
    let prepared = stream.set_nonblocking(false).and_then(|()| stream.set_nodelay(true));
    let copy = prepared.and_then(|()| stream.try_clone()).map_err(cannot("open", &name))?;
    let handle = host.new_handle();
    host.inputs().readers.insert(handle, Reader::new(name.clone(), platform::pipe_file(copy), Origin::Device));
    host.outputs().insert(handle, Writer::new(name, Sink::File(platform::pipe_file(stream)), true));
    Ok(Term::Int(handle))
}
