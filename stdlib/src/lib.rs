//! The Curry libraries, as the build script has compiled them from the folder `curry`.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

use curry_driver::Library;
use std::sync::LazyLock;

/// Differs between builds whose libraries differ.
pub const FINGERPRINT: &str = env!("LIBRARY_FINGERPRINT");

pub fn library() -> &'static Library {
    static BYTES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library"));
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::open(BYTES));
    &LIBRARY
}
