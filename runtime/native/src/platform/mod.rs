//! All that the native machine knows of the processor and the operating system.

mod faults;
mod memory;
mod x86_64;

pub use faults::enter_guarded;
pub use memory::{Guard, Mapping, address_space_left, guarded_list};
pub use x86_64::{Route, addresses, install_entries, prefetch};
