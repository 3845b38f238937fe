//! What the machine knows of the operating system, and the little that Rust has to know of the processor. The rest of that is
//! in the crate `curry-stubs`.

#![allow(unsafe_code, reason = "these are system calls")]

mod faults;
pub mod landing;
mod memory;
#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
mod processor;

pub use faults::guarded;
pub use memory::{Guard, Mapping, address_space_left, guarded_list};
pub use processor::prefetch;
