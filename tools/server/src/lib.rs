//! The language server.
//!
//! One thread answers the messages in their order, from a [`Project`] that checks a module when it
//! is asked about. While no message waits, that thread brings the diagnostics of the other files up to date, a module
//! at a time. The server has no engine, so it cannot run a program.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod buffers;
mod features;
mod lines;
mod parts;
mod protocol;
mod publisher;
mod server;
mod session;
mod transport;
mod view;

use curry_driver::Sources;
use curry_driver::live::Project;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, TryRecvError};

/// The machine that the server runs on.
pub trait Host: Sources {
    /// The sources in and below some folders, but for hidden folders and installed packages; and whether these are
    /// all, which they are not if the folders are huge.
    fn source_files(&self, folders: &[PathBuf]) -> (Vec<PathBuf>, bool);

    /// Where the library's sources are shown to the editor.
    fn library_folder(&self) -> &Path;

    /// Makes sure that a file in that folder has this text.
    fn provide(&self, path: &Path, text: &str) -> Result<(), String>;
}

/// Serves a client until it leaves. Gives whether it has asked for a shutdown before, as it should.
pub fn serve(
    host: &dyn Host,
    project: Project,
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
) -> io::Result<bool> {
    // A client that writes without reading must not be blocked by us, so the queue has no bound.
    let (sender, messages) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || while transport::read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {})?;
    let mut server = server::Server::new(session::Session::new(host, project), output);
    loop {
        let message = match messages.try_recv() {
            Err(TryRecvError::Empty) if server.work_a_little()? => continue,
            Err(TryRecvError::Empty) => messages.recv().ok(),
            other => other.ok(),
        };
        if !message.map_or(Ok(false), |message| server.receive(message))? {
            return Ok(server.is_shut_down());
        }
    }
}
