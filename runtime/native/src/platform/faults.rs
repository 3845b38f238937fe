//! What happens when the machine touches memory that it may not, on x86-64 Linux.
//!
//! Code checks for room only when it polls, so it can run into a guard. The machine is then left for good, as if a
//! gateway had said so. Any other fault is a bug, which says so before the process dies of it.

use super::memory::Guard;
use super::x86_64::{Route, enter};
use crate::machine::Machine;
use crate::value::Value;
use std::cell::Cell;
use std::sync::OnceLock;

thread_local! {
    /// The address of the machine that this thread runs, and its guards. Without a destructor, a handler may use it.
    static RUNNING: Cell<Option<(u64, [Guard; 4])>> = const { Cell::new(None) };
}

/// The handler that was there before, which is Rust's for the end of a thread's stack.
static PREVIOUS: OnceLock<libc::sigaction> = OnceLock::new();

unsafe extern "C" {
    fn curry_route();
}

/// Returns `()` to the machine's top frame and runs it. False if it has met a guard: it must then never run again.
pub fn enter_guarded(machine: &mut Machine, guards: [Guard; 4]) -> bool {
    PREVIOUS.get_or_init(install);
    RUNNING.set(Some((&raw mut *machine as u64, guards)));
    enter(machine, Value::UNIT);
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

extern "C" fn on_fault(signal: libc::c_int, details: &libc::siginfo_t, context: &mut libc::ucontext_t) {
    // SAFETY: the details of this signal have an address.
    let address = unsafe { details.si_addr() } as u64;
    match RUNNING.take() {
        // The frames that this abandons hold no lock, as the runtime writes to neither heap nor stack under one.
        Some((machine, guards)) if guards.iter().any(|&[start, end]| (start..end).contains(&address)) => {
            let registers = &mut context.uc_mcontext.gregs;
            registers[libc::REG_R15 as usize] = machine as i64;
            registers[libc::REG_RAX as usize] = Route::Leave as i64;
            registers[libc::REG_RIP as usize] = curry_route as *const () as i64;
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
