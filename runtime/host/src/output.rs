//! The handles that are open for writing, and when their buffers are written out.
//!
//! A file is written in blocks. A line for a standard stream or another process is written at once, unless lines come
//! faster than one a millisecond for long; the rest follows at the next tick, and before the program waits for anything.
//! Standard output and standard error keep their order between them.

use crate::error::{cannot, raise};
use crate::handle::{STANDARD_ERROR, STANDARD_OUTPUT};
use crate::host::lock;
use crate::{Observer, Outcome, Stop};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const ERROR_NAME: &str = "standard error";
const BLOCK: usize = 32 * 1024;
const LINES_IN_A_BURST: u32 = 100;
const PAUSE: Duration = Duration::from_millis(1);

pub struct Outputs {
    writers: BTreeMap<i64, Writer>,
    /// The standard stream that was written last; the buffer of the other is empty.
    latest: i64,
    last_flush: Instant,
    burst: u32,
}

pub enum Sink {
    File(File),
    Memory(Arc<Mutex<Vec<u8>>>),
    Nowhere,
}

pub struct Writer {
    pub name: String,
    pub sink: Sink,
    /// Somebody may be waiting for each line.
    watched: bool,
    standard: bool,
    closed: bool,
    buffer: Vec<u8>,
    /// From a flush that the program did not ask for; its next use of the handle gets it.
    failure: Option<Stop>,
    observer: Option<Arc<dyn Observer>>,
}

impl Outputs {
    pub fn new(output: Sink, error: Sink) -> Outputs {
        let standard = |name: &str, sink| Writer { standard: true, ..Writer::new(name.into(), sink, true) };
        let writers =
            [(STANDARD_OUTPUT, standard("standard output", output)), (STANDARD_ERROR, standard(ERROR_NAME, error))];
        Outputs { writers: writers.into(), latest: STANDARD_OUTPUT, last_flush: Instant::now(), burst: 0 }
    }

    pub fn observe(&mut self, observer: Arc<dyn Observer>) {
        for writer in self.writers.values_mut().filter(|writer| writer.standard) {
            writer.observer = Some(observer.clone());
        }
    }

    pub fn insert(&mut self, handle: i64, writer: Writer) {
        self.writers.insert(handle, writer);
    }

    pub fn writer(&mut self, handle: i64) -> Result<&mut Writer, Stop> {
        let writer = self.writers.get_mut(&handle).filter(|writer| !writer.closed);
        writer.ok_or_else(|| raise("cannot write to a handle that is closed or open for reading only"))
    }

    pub fn write(&mut self, handle: i64, fill: impl FnOnce(&mut Vec<u8>)) -> Result<(), Stop> {
        self.keep_order(handle);
        let writer = self.writer(handle)?;
        writer.failure.take().map_or(Ok(()), Err)?;
        fill(&mut writer.buffer);
        let (is_full, ends_line) = (writer.buffer.len() >= BLOCK, writer.watched && writer.buffer.ends_with(b"\n"));
        if is_full || ends_line && (handle == STANDARD_ERROR || self.may_flush_line()) {
            self.writer(handle)?.flush()?;
        }
        Ok(())
    }

    /// Adds bytes whose handle is known to have been open.
    pub fn append(&mut self, handle: i64, bytes: impl Iterator<Item = u8>) {
        self.keep_order(handle);
        if let Some(writer) = self.writers.get_mut(&handle) {
            writer.buffer.extend(bytes);
        }
    }

    pub fn tick(&mut self) {
        let is_due = self.writers.values().any(|writer| writer.watched && !writer.buffer.is_empty());
        if is_due && self.last_flush.elapsed() >= PAUSE {
            self.last_flush = Instant::now();
            self.writers.values_mut().filter(|writer| writer.watched).for_each(Writer::flush_quietly);
        }
    }

    /// Before the program waits, or lets another see its files.
    pub fn flush_quietly(&mut self) {
        self.writers.values_mut().for_each(Writer::flush_quietly);
    }

    /// Flushes every handle, and reports the first failure.
    pub fn flush_all(&mut self) -> Result<(), Stop> {
        let results: Vec<_> = self.writers.values_mut().map(Writer::flush).collect();
        results.into_iter().collect()
    }

    pub fn close(&mut self, handle: i64) -> Result<(), Stop> {
        let Ok(writer) = self.writer(handle) else { return Ok(()) };
        let result = writer.flush();
        writer.closed = true;
        if !writer.standard {
            self.writers.remove(&handle);
        }
        result
    }

    pub fn reopen_standard(&mut self) {
        self.writers.values_mut().for_each(|writer| writer.closed = false);
    }

    fn keep_order(&mut self, handle: i64) {
        if handle != self.latest && [STANDARD_OUTPUT, STANDARD_ERROR].contains(&handle) {
            let other = std::mem::replace(&mut self.latest, handle);
            self.writers.get_mut(&other).into_iter().for_each(Writer::flush_quietly);
        }
    }

    fn may_flush_line(&mut self) -> bool {
        let now = Instant::now();
        let pauses = (now - self.last_flush).as_micros() / PAUSE.as_micros();
        self.burst = self.burst.saturating_sub(pauses.try_into().unwrap_or(u32::MAX));
        let allowed = self.burst < LINES_IN_A_BURST;
        if allowed {
            self.burst += 1;
            self.last_flush = now;
        }
        allowed
    }
}

impl Writer {
    pub fn new(name: String, sink: Sink, watched: bool) -> Writer {
        let buffer = Vec::new();
        Writer { name, sink, watched, standard: false, closed: false, buffer, failure: None, observer: None }
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        self.flush_quietly();
        self.failure.take().map_or(Ok(()), Err)
    }

    fn flush_quietly(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        if let Some(observer) = &self.observer {
            observer.before_output(&self.buffer, self.name == ERROR_NAME);
        }
        let result = match &mut self.sink {
            Sink::File(file) => file.write_all(&self.buffer),
            Sink::Memory(memory) => lock(memory).write_all(&self.buffer),
            Sink::Nowhere => Ok(()),
        };
        self.buffer.clear();
        match result {
            Ok(()) => {}
            // The reader has seen enough, as `head` has.
            Err(error) if self.standard && error.kind() == io::ErrorKind::BrokenPipe => {
                self.failure = Some(Stop::End(Outcome::Exited(0)))
            }
            Err(error) => self.failure = Some(cannot("write to", &self.name)(error)),
        }
    }
}
