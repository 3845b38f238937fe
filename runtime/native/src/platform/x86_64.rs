//! x86-64.

/// Asks for the line at an address to be brought into the cache.
#[inline(always)]
pub fn prefetch(address: u64) {
    // SAFETY: every x86-64 has the instruction, and it never faults.
    unsafe { std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address as *const i8) }
}

/// Has a thread that a signal has stopped go on at this address, with this context in the pinned register.
pub fn redirect(thread: &mut libc::ucontext_t, address: u64, context: u64) {
    let registers = &mut thread.uc_mcontext.gregs;
    registers[libc::REG_R15 as usize] = context as i64;
    registers[libc::REG_RIP as usize] = address as i64;
}

/// Has the processor fetch the code that was just written to these addresses. This one does that by itself.
pub fn synchronise_code(_addresses: std::ops::Range<u64>) {}
