//! How a run divides the memory that it may have.

use crate::platform;

#[derive(Clone, Copy)]
pub struct Plan {
    pub workers: usize,
    pub max_memory: u64,
    /// The address space that each worker reserves for its stack, and for its nursery. Code that goes further between
    /// two safepoints meets a guard.
    pub reserve: usize,
}

const MEGABYTE: u64 = 1 << 20;

/// What a reserve has beyond the limit.
const SLACK: u64 = 16 * MEGABYTE;

impl Plan {
    /// Under a limit on the address space, each worker takes from what the program may use. So no more than two are
    /// kept at its expense.
    pub fn new(wanted: Option<u64>, workers: usize) -> Plan {
        let available = curry_host::default_memory_limit();
        let mut max_memory = wanted.unwrap_or(available);
        let mut workers = workers as u64;
        if let Some(left) = platform::address_space_left() {
            let is_affordable =
                |count| largest_limit(left, count) >= if count == 2 { max_memory.min(4 * SLACK) } else { max_memory };
            workers = (2..=workers).take_while(|&count| is_affordable(count)).last().unwrap_or(1);
            max_memory = max_memory.min(largest_limit(left, workers).max(4 * MEGABYTE));
        }
        let reserve = max_memory.min(4 * available).min(1 << 40).next_multiple_of(MEGABYTE) + SLACK;
        Plan { workers: workers as usize, max_memory, reserve: reserve as usize }
    }
}

/// Each worker maps 37 sixteenths of its reserve, two survivor spaces, a guard and the stack of its thread. The old
/// generations and what Rust allocates get one and a half times the limit.
fn largest_limit(address_space: u64, workers: u64) -> u64 {
    let fixed = workers * (37 * SLACK / 16 + 40 * MEGABYTE);
    address_space.saturating_sub(fixed) / (37 * workers + 24) * 16 / MEGABYTE * MEGABYTE
}
