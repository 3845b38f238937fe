//! The process of a command: the stack that it runs on, its status, and what a panic says.

use crate::ending::{Ending, Failure};
use crate::{messages, platform};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

static PANICKED: AtomicBool = AtomicBool::new(false);

/// Runs a command, unless `instead` takes over.
pub fn start(instead: impl FnOnce() -> Option<Ending>, command: impl FnOnce() -> Ending + Send + 'static) -> ! {
    std::panic::set_hook(Box::new(report_panic));
    platform::tune_allocator();
    platform::report_refused_memory();
    platform::survive_file_size_limit();
    end(instead().unwrap_or_else(|| {
        // Ending from that thread saves freeing all that the compiler has built.
        on_large_stack(|| end(command()))?.join().unwrap_or(Err(Failure::BUG))
    }))
}

fn end(ending: Ending) -> ! {
    platform::die_if_signalled();
    std::process::exit(ending.map_or_else(|Failure(status)| status, |()| 0))
}

/// Starts a thread whose stack suffices to drop, copy and encode the deepest tree. Only the pages that are touched
/// cost memory, but all count against a limit on the address space.
pub fn on_large_stack<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Ending<JoinHandle<T>> {
    const WANTED: u64 = 1 << 30;
    let bytes = platform::address_space_limit().map_or(WANTED, |limit| (limit / 16).min(WANTED));
    let thread = std::thread::Builder::new().stack_size(bytes as usize).spawn(work);
    thread.map_err(|error| messages::fail(format!("cannot start a thread: {}", messages::cause(&error))))
}

/// Whether a thread has panicked since this was last asked. The others may be waiting for it for ever.
pub fn has_panicked() -> bool {
    PANICKED.swap(false, Ordering::Relaxed)
}

fn report_panic(panic: &std::panic::PanicHookInfo) {
    let place = panic.location().map_or(String::new(), |location| format!(" at {location}"));
    let command: Vec<_> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    messages::tell(format!(
        "Internal error: {}{place}\n  This is a bug in Curry {}, not in your program. Please report it with this \
         message and the source files.\n  The command was: {}",
        panic.payload_as_str().unwrap_or("unknown cause"),
        env!("CARGO_PKG_VERSION"),
        command.join(" "),
    ));
    let backtrace = std::backtrace::Backtrace::capture();
    if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
        messages::tell(backtrace);
    }
    PANICKED.store(true, Ordering::Relaxed);
}

#[cfg(test)]
mod tests {
    /// It runs itself in a second process, where the command panics.
    #[test]
    fn a_panic_says_that_it_is_our_bug() {
        if std::env::var_os("CURRY_PANIC").is_some() {
            super::start(|| None, || panic!("on purpose"));
        }
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let ended = again.arg("a_panic_says_that_it_is_our_bug").env("CURRY_PANIC", "1").output().unwrap();
        let message = String::from_utf8_lossy(&ended.stderr);
        assert_eq!(ended.status.code(), Some(101), "{message}");
        for wanted in ["on purpose at cli/src/process.rs:", "a bug in Curry", "Please report it"] {
            assert!(message.contains(wanted), "{message}");
        }
    }
}
