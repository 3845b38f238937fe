//! The handles that are open for reading. A read waits only for the bytes that it needs, shows pending output first, and
//! ends when the run is interrupted.

use crate::error::{cannot, raise};
use crate::handle::STANDARD_INPUT;
use crate::stream::Streams;
use crate::{Host, Stop, platform, text};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::net::TcpListener;
use std::time::Duration;

/// The bytes in a chunk of lazy input, at most. An engine builds a list of so many characters at once.
pub const CHUNK: usize = 4 * 1024;
const BLOCK: usize = 4 * CHUNK;

/// How long a wait goes on between two looks at the interrupt flag.
pub const PATIENCE: Duration = Duration::from_millis(50);

pub struct Inputs {
    pub readers: BTreeMap<i64, Reader>,
    pub listeners: BTreeMap<i64, TcpListener>,
    pub streams: Streams,
    /// It was closed, or given to a lazy stream. Its reader stays, for the stream and the next run.
    standard_input_is_closed: bool,
}

pub struct Reader {
    pub name: String,
    /// None if the buffer holds all that there is.
    pub file: Option<File>,
    pub origin: Origin,
    /// The most bytes in a chunk. It must have room for a character.
    pub chunk_size: usize,
    buffer: Vec<u8>,
    start: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A regular file, which never makes a reader wait.
    Disk,
    /// A terminal, a pipe or a connection.
    Device,
    /// A process that the program has started.
    Child,
}

impl Inputs {
    pub fn new(standard: Reader) -> Inputs {
        let readers = [(STANDARD_INPUT, standard)].into();
        Inputs { readers, listeners: BTreeMap::new(), streams: Streams::default(), standard_input_is_closed: false }
    }

    pub fn reader(&mut self, handle: i64) -> Result<&mut Reader, Stop> {
        let is_closed = handle == STANDARD_INPUT && self.standard_input_is_closed;
        let reader = self.readers.get_mut(&handle).filter(|_| !is_closed);
        reader.ok_or_else(|| raise("cannot read from a handle that is closed or open for writing only"))
    }

    /// Gives up the handle's reader, unless it is that of standard input.
    pub fn close(&mut self, handle: i64) -> Option<Reader> {
        self.standard_input_is_closed |= handle == STANDARD_INPUT;
        if handle == STANDARD_INPUT { None } else { self.readers.remove(&handle) }
    }

    pub fn release_standard_input(&mut self) {
        self.standard_input_is_closed = false;
    }
}

impl Reader {
    pub fn new(name: String, file: File, origin: Origin) -> Reader {
        Reader { name, file: Some(file), origin, chunk_size: CHUNK, buffer: Vec::new(), start: 0 }
    }

    pub fn standard_input(file: File) -> Reader {
        Reader::new("standard input".into(), file, Origin::Device)
    }

    pub fn bytes(bytes: &[u8]) -> Reader {
        let (name, buffer) = ("standard input".into(), bytes.to_vec());
        Reader { name, file: None, origin: Origin::Device, chunk_size: CHUNK, buffer, start: 0 }
    }

    pub fn is_end(&mut self, host: &Host) -> Result<bool, Stop> {
        Ok(self.pending().is_empty() && !self.fill(host)?)
    }

    pub fn character(&mut self, host: &Host) -> Result<Option<u32>, Stop> {
        while text::complete_length(self.pending()) == 0 && self.fill(host)? {}
        if self.pending().is_empty() {
            return Ok(None);
        }
        let (code, length) = text::decode_first(self.pending());
        self.start += length;
        Ok(Some(code))
    }

    /// At most so many; none only at the end of the input.
    pub fn some_bytes(&mut self, host: &Host, most: usize) -> Result<Vec<u8>, Stop> {
        self.is_end(host)?;
        Ok(self.take(self.pending().len().min(most)))
    }

    /// Without its line break; none at the end of the input.
    pub fn line(&mut self, host: &Host) -> Result<Option<Vec<u8>>, Stop> {
        let mut searched = 0;
        loop {
            if let Some(offset) = self.pending()[searched..].iter().position(|&byte| byte == b'\n') {
                let line = self.take(searched + offset);
                self.start += 1;
                return Ok(Some(line));
            }
            searched = self.pending().len();
            if !self.fill(host)? {
                return Ok((searched > 0).then(|| self.take(searched)));
            }
        }
    }

    /// Some whole characters; none only at the end of the input.
    pub fn chunk(&mut self, host: &Host) -> Result<Vec<u8>, Stop> {
        loop {
            let available = self.pending().len().min(self.chunk_size);
            let complete = text::complete_length(&self.pending()[..available]);
            if complete > 0 {
                return Ok(self.take(complete));
            }
            if !self.fill(host)? {
                return Ok(self.take(available));
            }
        }
    }

    /// Whether a read would not wait.
    pub fn is_ready(&self) -> bool {
        !self.pending().is_empty()
            || self.file.as_ref().is_none_or(|file| platform::await_input(&[file], Duration::ZERO))
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let target = match target {
            SeekFrom::Current(offset) => SeekFrom::Current(offset.saturating_sub(self.pending().len() as i64)),
            other => other,
        };
        let position = self.file.as_mut().ok_or(io::ErrorKind::NotSeekable)?.seek(target)?;
        self.start = self.buffer.len();
        Ok(position)
    }

    fn pending(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn take(&mut self, length: usize) -> Vec<u8> {
        self.start += length;
        self.buffer[self.start - length..self.start].to_vec()
    }

    /// Whether more bytes came.
    fn fill(&mut self, host: &Host) -> Result<bool, Stop> {
        let Some(file) = &mut self.file else { return Ok(false) };
        if self.origin != Origin::Disk {
            host.outputs().flush_quietly();
            while !platform::await_input(&[file], PATIENCE) {
                host.check_interrupt()?;
            }
        }
        let mut block = [0; BLOCK];
        let length = loop {
            match file.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => host.check_interrupt()?,
                result => break result.map_err(cannot("read", &self.name))?,
            }
        };
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.extend_from_slice(&block[..length]);
        Ok(length > 0)
    }
}
