//! All that the commands need of the operating system beyond the standard library: signals, limits and file modes.

#![allow(unsafe_code)]

use std::fs::{File, OpenOptions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicI32, Ordering};

/// The signal that asks us to stop, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

extern "C" fn note_signal(signal: i32) {
    SIGNAL.store(signal, Ordering::Relaxed);
}

extern "C" fn ignore_signal(_: i32) {}

/// Unlike ignoring a signal, handling it is not passed on to the programs that we start.
fn handle(signal: i32, handler: extern "C" fn(i32)) {
    // SAFETY: the handlers in this file are async-signal-safe: they neither allocate nor take a lock.
    let before = unsafe { libc::signal(signal, handler as libc::sighandler_t) };
    if before == libc::SIG_IGN {
        // SAFETY: ignoring a signal runs no code. Whoever started us in the background meant it to be ignored.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// While it lives, Ctrl-C and a request to terminate do not end the process, but show in [`is_signalled`].
pub struct HeldSignals(());

impl HeldSignals {
    pub fn new() -> HeldSignals {
        [libc::SIGINT, libc::SIGTERM].into_iter().for_each(|signal| handle(signal, note_signal));
        HeldSignals(())
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        for signal in [libc::SIGINT, libc::SIGTERM].into_iter().filter(|&it| it != libc::SIGINT || !keeps_ctrl_c()) {
            // SAFETY: neither the default action nor ignoring runs code of ours.
            unsafe {
                if libc::signal(signal, libc::SIG_DFL) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    }
}

static KEEPS_CTRL_C: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

fn keeps_ctrl_c() -> bool {
    KEEPS_CTRL_C.load(Ordering::Relaxed)
}

/// From now on Ctrl-C never ends the process.
pub fn keep_ctrl_c() {
    KEEPS_CTRL_C.store(true, Ordering::Relaxed);
    handle(libc::SIGINT, note_signal);
}

pub fn is_signalled() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// Ends the process by the signal that was held, so that a shell's loop ends too. A Ctrl-C that is kept is forgotten.
pub fn die_if_signalled() {
    let signal = SIGNAL.swap(0, Ordering::Relaxed);
    if signal != 0 && (signal != libc::SIGINT || !keeps_ctrl_c()) {
        // SAFETY: these calls take no pointers, and the default action runs no code of ours.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

/// While it lives, a change of the window's size calls no handler.
pub struct UnseenResizes(libc::sigaction);

impl UnseenResizes {
    pub fn new() -> UnseenResizes {
        // SAFETY: all zeros are a valid `sigaction`, that of the default action, which runs no code. Both pointers are to
        // live values.
        unsafe {
            let (default, mut before) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigaction(libc::SIGWINCH, &default, &mut before);
            UnseenResizes(before)
        }
    }
}

impl Drop for UnseenResizes {
    fn drop(&mut self) {
        // SAFETY: it puts back the action that the system has handed out.
        unsafe { libc::sigaction(libc::SIGWINCH, &self.0, std::ptr::null_mut()) };
    }
}

/// Makes a write past `ulimit -f` an error that can be reported.
pub fn survive_file_size_limit() {
    handle(libc::SIGXFSZ, ignore_signal);
}

/// Rust aborts when an allocation fails. This turns that into an error like any other, wherever it happens.
pub fn report_refused_memory() {
    extern "C" fn on_abort(_: i32) {
        const MESSAGE: &str = "Error: out of memory: the system allows no more\n";
        if std::io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
            // SAFETY: both calls are async-signal-safe, and the pointer is to as many bytes as are written.
            unsafe {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
        }
    }
    handle(libc::SIGABRT, on_abort);
}

/// By default, glibc grows the heap of each new thread a page at a time, with a system call for each. Under a limit
/// on the address space, the threads share one heap instead, since each would reserve 64 MB.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let (parameter, value) =
            if address_space_limit().is_some() { (libc::M_ARENA_MAX, 1) } else { (libc::M_TOP_PAD, 64 << 20) };
        // Merging the fast bins again and again costs the compiler a tenth of its time.
        for (parameter, value) in [(parameter, value), (libc::M_MXFAST, 0)] {
            // SAFETY: it takes no pointers, and no other thread runs yet.
            unsafe { libc::mallopt(parameter, value) };
        }
    }
}

/// In bytes, if `ulimit -v` or `ulimit -d` has set one.
pub fn address_space_limit() -> Option<u64> {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit).min()
}

/// The running executable, where possible also after it was replaced on disk.
pub fn own_executable() -> std::io::Result<File> {
    File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))
}

pub fn create_executable(path: &Path) -> std::io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o777).open(path)
}

/// Whether what is written to standard output goes to a file, and so never shows on the terminal.
pub fn output_is_file() -> bool {
    use std::os::fd::AsFd;
    let file = std::io::stdout().as_fd().try_clone_to_owned().map(File::from);
    file.and_then(|file| file.metadata()).is_ok_and(|metadata| metadata.is_file())
}

pub fn shell(line: &str) -> std::process::Command {
    let mut shell = std::process::Command::new("sh");
    shell.arg("-c").arg(line);
    shell
}

/// Differs for another file, and after any change to this one.
pub fn identity(file: &std::fs::Metadata) -> impl std::fmt::Debug + use<> {
    (file.dev(), file.ino(), file.len(), file.mtime(), file.mtime_nsec())
}

/// Fails if it is there already, and another user could write in it.
pub fn make_private_folder(folder: &Path) -> std::io::Result<()> {
    std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    // SAFETY: it takes no arguments, and cannot fail.
    let (user, found) = (unsafe { libc::geteuid() }, folder.metadata()?);
    if found.uid() == user && found.mode() & 0o022 == 0 {
        Ok(())
    } else {
        Err(std::io::ErrorKind::PermissionDenied.into())
    }
}

/// Ours in the user's cache. All in it may be deleted.
pub fn cache_folder() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(
        given
            .or_else(|| Some(std::env::home_dir()?.join(".cache")).filter(|folder| folder.is_absolute()))?
            .join("curry"),
    )
}

/// Where the prompt keeps its history.
pub fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("curry/history"))
}
