//! The operations on handles. A handle is a number, under which the host has a reader, a writer or both.

use crate::arguments::{Answer, Call, Location};
use crate::error::{cannot, raise};
use crate::input::{Origin, PATIENCE, Reader};
use crate::output::{Sink, Writer};
use crate::{Host, Stop, Term, platform, text};
use std::fs::{self, File, TryLockError};
use std::io::{self, IsTerminal, Seek, SeekFrom};
use std::time::{Duration, Instant};

pub const STANDARD_INPUT: i64 = 0;
pub const STANDARD_OUTPUT: i64 = 1;
pub const STANDARD_ERROR: i64 = 2;

/// `String -> Int -> IO Handle`, with 0 to read, 1 to write and 2 to append.
pub fn open(call: &Call) -> Answer {
    let (host, location, mode) = (call.host, call.location(0)?, call.int(1)?);
    let handle = host.new_handle();
    if mode == 0 {
        host.outputs().flush_quietly();
        let file = File::open(&location.path).map_err(cannot("open", &location.name))?;
        let kind = file.metadata().map_err(cannot("open", &location.name))?.file_type();
        if kind.is_dir() {
            return Err(raise(format!("cannot open {}: it is a directory", location.name)));
        }
        let origin = if kind.is_file() { Origin::Disk } else { Origin::Device };
        host.inputs().readers.insert(handle, Reader::new(location.name, file, origin));
    } else {
        prepare_change(host, &location)?;
        let file = File::options().create(true).write(true).truncate(mode == 1).append(mode != 1).open(&location.path);
        let file = file.map_err(cannot("open", &location.name))?;
        let watched = file.is_terminal();
        host.outputs().insert(handle, Writer::new(location.name, Sink::File(file), watched));
    }
    Ok(Term::Int(handle))
}

/// Completes the reads and writes that must not see a coming change of a file.
pub fn prepare_change(host: &Host, location: &Location) -> Result<(), Stop> {
    host.outputs().flush_quietly();
    fs::metadata(&location.path).map_or(Ok(()), |file| host.inputs().read_rest_of(&file, host))
}

/// Closing a handle twice does no harm.
pub fn close(call: &Call) -> Answer {
    call.host.inputs().close(call.int(0)?);
    call.host.close_output(call.int(0)?).map(|()| Term::UNIT)
}

pub fn flush(call: &Call) -> Answer {
    call.host.outputs().writer(call.int(0)?)?.flush().map(|()| Term::UNIT)
}

/// `Handle -> String -> IO ()`: writes all of the text in one piece.
pub fn put_text(call: &Call) -> Answer {
    call.host.put_text(call.int(0)?, call.text(1)?).map(|()| Term::UNIT)
}

/// `Handle -> Int -> IO ()`
pub fn put_byte(call: &Call) -> Answer {
    let number = call.int(1)?;
    let byte = u8::try_from(number).map_err(|_| raise(format!("cannot write {number} as a byte")))?;
    call.host.outputs().write(call.int(0)?, |bytes| bytes.push(byte)).map(|()| Term::UNIT)
}

/// `Handle -> Int -> IO [Int]`: at most so many bytes; none only at the end of the input.
pub fn get_bytes(call: &Call) -> Answer {
    let bytes = call.host.inputs().reader(call.int(0)?)?.some_bytes(call.host, call.int(1)? as usize)?;
    Ok(Term::List(bytes.into_iter().map(|byte| Term::Int(byte.into())).collect()))
}

pub fn get_char(call: &Call) -> Answer {
    let mut inputs = call.host.inputs();
    let reader = inputs.reader(call.int(0)?)?;
    reader.character(call.host)?.map(Term::Char).ok_or_else(|| end_of(reader))
}

pub fn get_line(call: &Call) -> Answer {
    let mut inputs = call.host.inputs();
    let reader = inputs.reader(call.int(0)?)?;
    reader.line(call.host)?.map(|line| Term::Text(text::decode(&line))).ok_or_else(|| end_of(reader))
}

fn end_of(reader: &Reader) -> Stop {
    raise(format!("cannot read {}: end of file", reader.name))
}

pub fn is_end(call: &Call) -> Answer {
    call.host.inputs().reader(call.int(0)?)?.is_end(call.host).map(Term::Bool)
}

pub fn is_readable(call: &Call) -> Answer {
    Ok(Term::Bool(call.host.inputs().reader(call.int(0)?).is_ok()))
}

pub fn is_writable(call: &Call) -> Answer {
    Ok(Term::Bool(call.host.outputs().writer(call.int(0)?).is_ok()))
}

pub fn is_terminal(call: &Call) -> Answer {
    let handle = call.int(0)?;
    let reads = call.host.inputs().reader(handle).is_ok_and(|it| it.file.as_ref().is_some_and(File::is_terminal));
    let writes =
        call.host.outputs().writer(handle).is_ok_and(|it| matches!(&it.sink, Sink::File(it) if it.is_terminal()));
    Ok(Term::Bool(reads || writes))
}

/// `Handle -> Int -> Int -> IO ()`, with 0 to count bytes from the start, 1 from here and 2 from the end.
pub fn seek(call: &Call) -> Answer {
    let (handle, offset) = (call.int(0)?, call.int(2)?);
    let target = match call.int(1)? {
        0 => SeekFrom::Start(offset.try_into().map_err(|_| raise("cannot seek to a negative position"))?),
        1 => SeekFrom::Current(offset),
        _ => SeekFrom::End(offset),
    };
    if let Ok(reader) = call.host.inputs().reader(handle) {
        return reader.seek(target).map(|_| Term::UNIT).map_err(cannot("seek in", &reader.name));
    }
    let mut outputs = call.host.outputs();
    let writer = outputs.writer(handle).map_err(|_| raise("cannot seek in a handle that is closed"))?;
    writer.flush()?;
    let result = match &mut writer.sink {
        Sink::File(file) => file.seek(target),
        _ => Err(io::ErrorKind::NotSeekable.into()),
    };
    result.map(|_| Term::UNIT).map_err(cannot("seek in", &writer.name))
}

/// `[Handle] -> Int -> IO Int`: the index of the first handle that has input within so many milliseconds (or ever, if
/// they are negative), or -1.
pub fn wait_for_input(call: &Call) -> Answer {
    let handles = call.ints(0)?;
    let limit = u64::try_from(call.int(1)?).map_or(Duration::MAX, Duration::from_millis);
    call.host.outputs().flush_quietly();
    let mut inputs = call.host.inputs();
    let start = Instant::now();
    loop {
        for (index, &handle) in handles.iter().enumerate() {
            if inputs.reader(handle)?.is_ready() {
                return Ok(Term::Int(index as i64));
            }
        }
        let Some(left) = limit.checked_sub(start.elapsed()) else { return Ok(Term::Int(-1)) };
        let files: Vec<_> = handles.iter().filter_map(|handle| inputs.readers.get(handle)?.file.as_ref()).collect();
        platform::await_input(&files, left.min(PATIENCE));
        call.host.check_interrupt()?;
    }
}

/// `String -> IO Handle`: waits for the lock of a file, which is created if need be.
pub fn lock(call: &Call) -> Answer {
    let Location { name, path } = call.location(0)?;
    let file = loop {
        let file = File::options().create(true).append(true).open(&path).map_err(cannot("lock", &name))?;
        // The last holder may have removed the file between our opening and locking it.
        let is_current = || Ok::<_, io::Error>(platform::is_same_file(&file.metadata()?, &fs::metadata(&path)?));
        match file.try_lock() {
            Ok(()) if is_current().unwrap_or(false) => break file,
            Ok(()) | Err(TryLockError::WouldBlock) => crate::process::pause(call.host, PATIENCE / 10)?,
            Err(TryLockError::Error(error)) => return Err(cannot("lock", &name)(error)),
        }
    };
    let handle = call.host.new_handle();
    call.host.outputs().insert(handle, Writer::new(name, Sink::File(file), false));
    Ok(Term::Int(handle))
}

/// `String -> Handle -> IO ()`: removes a locked file unless something was written into it, and releases the lock.
pub fn unlock(call: &Call) -> Answer {
    let Location { path, .. } = call.location(0)?;
    if fs::metadata(&path).is_ok_and(|file| file.len() == 0) {
        // One that stays behind locks nobody out.
        fs::remove_file(path).ok();
    }
    call.host.close_output(call.int(1)?).map(|()| Term::UNIT)
}
