//! All that the native machine knows of the processor and the operating system.

mod memory;
mod x86_64;

pub use memory::{Mapping, address_space_left};
pub use x86_64::{Route, addresses, enter, install_entries};
