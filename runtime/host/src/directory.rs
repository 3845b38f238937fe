//! The operations on directories, and on files as their entries.

use crate::arguments::{Answer, Call, Location};
use crate::error::{cannot, raise};
use crate::{Stop, Term, handle, platform, text};
use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

pub fn is_file(call: &Call) -> Answer {
    Ok(Term::Bool(fs::metadata(call.location(0)?.path).is_ok_and(|entry| !entry.is_dir())))
}

pub fn is_directory(call: &Call) -> Answer {
    Ok(Term::Bool(call.location(0)?.path.is_dir()))
}

pub fn file_size(call: &Call) -> Answer {
    Ok(Term::Int(metadata(call)?.len() as i64))
}

/// In seconds since the start of 1970.
pub fn modification_time(call: &Call) -> Answer {
    Ok(Term::Int(platform::modification_time(&metadata(call)?)))
}

/// Sorted, and without `.` and `..`.
pub fn entries(call: &Call) -> Answer {
    let mut names: Vec<_> = at(call, "list", |path| fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect())?;
    names.sort();
    Ok(Term::List(names.iter().map(text::from_system).collect()))
}

pub fn current(call: &Call) -> Answer {
    let chosen = call.host.environment().directory.clone();
    let directory = chosen.map_or_else(std::env::current_dir, Ok);
    directory.map(text::from_system).map_err(cannot("find", "the working directory"))
}

pub fn set_current(call: &Call) -> Answer {
    let directory = at(call, "change to", |path| {
        let directory = fs::canonicalize(path)?;
        // Only a directory that may be entered has this entry.
        fs::metadata(directory.join(".")).map(|_| directory)
    })?;
    call.host.environment().directory = Some(directory);
    Ok(Term::UNIT)
}

pub fn create(call: &Call) -> Answer {
    at(call, "create the directory", |path| fs::create_dir(path)).map(|()| Term::UNIT)
}

pub fn remove(call: &Call) -> Answer {
    at(call, "remove the directory", |path| fs::remove_dir(path)).map(|()| Term::UNIT)
}

pub fn remove_file(call: &Call) -> Answer {
    at(call, "remove", |path| fs::remove_file(path)).map(|()| Term::UNIT)
}

pub fn rename(call: &Call) -> Answer {
    let (old, new) = (call.location(0)?, call.location(1)?);
    fs::rename(old.path, new.path).map_err(cannot("rename", format!("{} to {}", old.name, new.name)))?;
    Ok(Term::UNIT)
}

pub fn copy_file(call: &Call) -> Answer {
    let (source, target) = (call.location(0)?, call.location(1)?);
    let subject = format!("{} to {}", source.name, target.name);
    if let (Ok(source), Ok(target)) = (fs::metadata(&source.path), fs::metadata(&target.path))
        && platform::is_same_file(&source, &target)
    {
        return Err(raise(format!("cannot copy {subject}: they are the same file")));
    }
    handle::prepare_change(call.host, &target)?;
    fs::copy(source.path, target.path).map(|_| Term::UNIT).map_err(cannot("copy", subject))
}

fn metadata(call: &Call) -> Result<Metadata, Stop> {
    call.host.outputs().flush_quietly();
    at(call, "inspect", |path| fs::metadata(path))
}

/// Does something with the path that is the first argument.
fn at<T>(call: &Call, verb: &str, action: impl FnOnce(&Path) -> io::Result<T>) -> Result<T, Stop> {
    let Location { name, path } = call.location(0)?;
    action(&path).map_err(cannot(verb, name))
}
