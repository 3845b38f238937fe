//! What happens when the machine touches memory that it may not.
//!
//! Code checks for room only at safepoints, so it can run into a guard. The machine is then left for good, as if a service had
//! said so. Any other fault is a bug, which says so before the process dies of it.

use super::memory::Guard;
use super::{landing, processor};
use std::cell::Cell;
use std::sync::OnceLock;

thread_local! {
    /// The context of the machine that this thread runs, and its guards. Without a destructor, a handler may use it.
    static RUNNING: Cell<Option<(u64, [Guard; 4])>> = const { Cell::new(None) };
}

/// The handler that was there before, which is Rust's for the end of a thread's stack.
static PREVIOUS: OnceLock<libc::sigaction> = OnceLock::new();

/// Calls `enter`. False if the machine has met a guard.
///
/// # Safety
///
/// `enter` must do nothing but enter the machine with this context. If that meets a guard, it must never run again.
pub unsafe fn guarded(context: u64, guards: [Guard; 4], enter: impl FnOnce()) -> bool {
    PREVIOUS.get_or_init(install);
    RUNNING.set(Some((context, guards)));
    enter();
    RUNNING.take().is_some()
}

fn install() -> libc::sigaction {
    // SAFETY: zeroes are a valid `sigaction`, and the handler has the signature that `SA_SIGINFO` calls for. It runs on
    // the signal stack that Rust gives each of its threads.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = std::mem::zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, &mut previous);
        previous
    }
}

extern "C" fn on_fault(signal: libc::c_int, details: &libc::siginfo_t, thread: &mut libc::ucontext_t) {
    // SAFETY: the details of this signal have an address.
    let address = unsafe { details.si_addr() } as u64;
    match RUNNING.take() {
        // The frames that this abandons hold no lock, as the runtime writes to neither heap nor stack under one.
        Some((context, guards)) if guards.iter().any(|guard| (guard.start..guard.end).contains(&address)) => {
            processor::redirect(thread, landing::leave(), context);
        }
        running => {
            const MESSAGE: &str = "Internal error: the native machine touched memory that is not its own\n  This is a \
                bug in Curry. Please report it with the source files; --engine graph may get around it.\n";
            // SAFETY: the calls are async-signal-safe, and the pointers are to what they read. The instruction then
            // faults again, under the previous handler.
            unsafe {
                if running.is_some() {
                    libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                }
                match PREVIOUS.get() {
                    Some(previous) => _ = libc::sigaction(signal, previous, std::ptr::null_mut()),
                    None => _ = libc::signal(signal, libc::SIG_DFL),
                }
            }
        }
    }
}
