//! What the host needs of a Unix system and the standard library lacks.

#![allow(unsafe_code, reason = "system calls")]

use std::fs::{File, Metadata};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

mod memory;

pub use memory::default_memory_limit;

pub const SHELL: &str = "/bin/sh";

pub struct Usage {
    pub milliseconds: i64,
    pub peak_bytes: i64,
}

/// A standard stream without the standard library's buffer and lock; none if it is closed.
pub fn duplicate(stream: impl AsFd) -> Option<File> {
    stream.as_fd().try_clone_to_owned().ok().map(File::from)
}

pub fn system_text(bytes: Vec<u8>) -> std::ffi::OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

pub fn pipe_file(pipe: impl Into<OwnedFd>) -> File {
    File::from(pipe.into())
}

pub fn is_same_file(first: &Metadata, second: &Metadata) -> bool {
    (first.dev(), first.ino()) == (second.dev(), second.ino())
}

pub fn modification_time(file: &Metadata) -> i64 {
    file.mtime()
}

/// As a shell reports it.
pub fn status_number(status: ExitStatus) -> i64 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1).into()
}

/// Whether one of the files has input, its end or an error to report, within the limit.
pub fn await_input<F: AsRawFd>(files: &[&F], limit: Duration) -> bool {
    let entry = |file: &&F| libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    let mut entries: Vec<_> = files.iter().map(entry).collect();
    let milliseconds = limit.as_micros().div_ceil(1000).try_into().unwrap_or(libc::c_int::MAX);
    // SAFETY: the pointer and the length are those of a live vector.
    let ready = unsafe { libc::poll(entries.as_mut_ptr(), entries.len() as libc::nfds_t, milliseconds) };
    ready > 0 || ready < 0 && std::io::Error::last_os_error().kind() != std::io::ErrorKind::Interrupted
}

pub fn host_name() -> Vec<u8> {
    let mut name = [0_u8; 256];
    // SAFETY: the call writes at most the given length into the array.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    name.into_iter().take_while(|&byte| byte != 0).collect()
}

pub fn usage() -> Usage {
    // SAFETY: `rusage` holds only integers, so zeros are a value of it, and the call writes within it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    let time = |it: libc::timeval| Duration::from_secs(it.tv_sec as u64) + Duration::from_micros(it.tv_usec as u64);
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let milliseconds = (time(usage.ru_utime) + time(usage.ru_stime)).as_millis() as i64;
    Usage { milliseconds, peak_bytes: usage.ru_maxrss * unit }
}

/// Zero for a time that the system cannot convert.
pub fn zone_offset(seconds: i64) -> i64 {
    // SAFETY: zeros are a value of `tm`, and both pointers are to live variables. The call reads the environment, which
    // the toolchain never changes.
    unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        if libc::localtime_r(&seconds, &mut local).is_null() { 0 } else { local.tm_gmtoff }
    }
}
