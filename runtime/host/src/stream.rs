//! Lazy input. A stream is a numbered sequence of chunks that all workers share, so asking for a chunk is pure: a copied
//! alternative gets the same text and repeats no read. Earlier chunks are dropped when the caller is the only one.
//!
//! Laziness is meant to save memory and nothing else. So the rest of a file is read before the program overwrites it,
//! and when too many files are half read.

use crate::arguments::{Answer, Call};
use crate::error::raise;
use crate::handle::STANDARD_INPUT;
use crate::input::{CHUNK, Inputs, Origin, Reader};
use crate::{Host, Stop, Term, platform, text};
use std::collections::{BTreeMap, VecDeque};
use std::fs::Metadata;

const MOST_OPEN_FILES: usize = 64;

/// Another process may change any file, but reading the rest of a larger one than this costs more than it is worth.
const MODEST_SIZE: u64 = 16 << 20;

#[derive(Default)]
pub struct Streams {
    buffers: BTreeMap<i64, Buffer>,
    /// For the streams whose end has not been read. That of standard input has none, since it borrows its reader.
    sources: BTreeMap<i64, Option<Reader>>,
}

#[derive(Default)]
struct Buffer {
    dropped: usize,
    chunks: VecDeque<Vec<u8>>,
}

/// `Handle -> IO String`: closes the handle, and gives its text, of which a stream has the rest.
pub fn contents(call: &Call) -> Answer {
    let (host, handle) = (call.host, call.int(0)?);
    let mut inputs = host.inputs();
    inputs.reader(handle)?;
    let mut source = inputs.close(handle);
    let mut first = Vec::new();
    if let Some(reader) = source.as_mut().filter(|reader| reader.origin == Origin::Disk) {
        first = reader.chunk(host)?;
        if first.len() < CHUNK && reader.is_end(host)? {
            return Ok(Term::Text(text::decode(&first)));
        }
    }
    let is_child = source.as_ref().is_some_and(|reader| reader.origin == Origin::Child);
    let stream = host.new_handle();
    inputs.streams.buffers.insert(stream, Buffer::default());
    inputs.streams.sources.insert(stream, source);
    if is_child {
        // Programs read a command's output to wait for its end.
        while inputs.read_chunk(stream, host)? {}
    } else if inputs.streams.sources.len() > MOST_OPEN_FILES {
        inputs.read_modest_files(host)?;
    }
    Ok(Term::Input { text: text::decode(&first), stream, index: 0 })
}

/// `Int -> Int -> String`: the text of a stream from the chunk at an index on.
pub fn chunk(call: &Call) -> Answer {
    let (stream, index) = (call.int(0)?, call.int(1)? as usize);
    let mut inputs = call.host.inputs();
    let lacks = |inputs: &Inputs| inputs.streams.buffers.get(&stream).is_some_and(|it| it.end() <= index);
    while lacks(&inputs) && inputs.read_chunk(stream, call.host)? {}
    let Some(buffer) = inputs.streams.buffers.get_mut(&stream) else { return Ok(Term::Text(Vec::new())) };
    let offset = index.checked_sub(buffer.dropped).ok_or_else(|| raise("lazy input was needed after its release"))?;
    let text = buffer.chunks.get(offset).map(|bytes| text::decode(bytes)).unwrap_or_default();
    if call.context.exclusive {
        if text.is_empty() {
            inputs.streams.buffers.remove(&stream);
        } else {
            buffer.chunks.drain(..offset);
            buffer.dropped = index;
        }
    }
    Ok(if text.is_empty() { Term::Text(text) } else { Term::Input { text, stream, index: index as i64 + 1 } })
}

impl Host {
    /// For tests, so that a short text has many chunks.
    pub fn use_small_chunks(&self) {
        self.inputs().readers.values_mut().for_each(|reader| reader.chunk_size = char::MAX.len_utf8());
    }
}

impl Buffer {
    fn end(&self) -> usize {
        self.dropped + self.chunks.len()
    }
}

impl Inputs {
    /// Before the file is changed.
    pub fn read_rest_of(&mut self, file: &Metadata, host: &Host) -> Result<(), Stop> {
        self.read_files(host, |other| platform::is_same_file(file, other))
    }

    /// Before another process runs.
    pub fn read_modest_files(&mut self, host: &Host) -> Result<(), Stop> {
        self.read_files(host, |file| file.len() <= MODEST_SIZE)
    }

    fn read_files(&mut self, host: &Host, is_wanted: impl Fn(&Metadata) -> bool) -> Result<(), Stop> {
        let wanted = self.streams.sources.iter().filter_map(|(stream, source)| {
            let file = source.as_ref()?.file.as_ref()?.metadata().ok()?;
            (file.is_file() && is_wanted(&file)).then_some(*stream)
        });
        for stream in wanted.collect::<Vec<_>>() {
            while self.read_chunk(stream, host)? {}
        }
        Ok(())
    }

    /// Whether there was another chunk.
    fn read_chunk(&mut self, stream: i64, host: &Host) -> Result<bool, Stop> {
        let Some(source) = self.streams.sources.get_mut(&stream) else { return Ok(false) };
        let Some(reader) = source.as_mut().or(self.readers.get_mut(&STANDARD_INPUT)) else { return Ok(false) };
        let chunk = reader.chunk(host)?;
        if chunk.is_empty() {
            self.streams.sources.remove(&stream);
            return Ok(false);
        }
        self.streams.buffers.entry(stream).or_default().chunks.push_back(chunk);
        Ok(true)
    }
}
