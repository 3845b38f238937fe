//! Checks and lowers the Curry libraries, so that no run of a user's has to.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

mod sources;

/// Dropping and encoding a tree recurse without a guard.
const STACK_BYTES: usize = 256 << 20;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=curry");
    let sources = sources::read("curry".as_ref())?;
    let compiler = std::thread::Builder::new().stack_size(STACK_BYTES);
    let built = compiler.spawn(move || curry_driver::library::build(&sources))?.join().expect("the compiler ends");
    if built.failed {
        eprintln!("{}", built.messages.concat());
        return Err(std::io::Error::other("the library in stdlib/curry has errors"));
    }
    built.messages.iter().flat_map(|message| message.lines()).for_each(|line| println!("cargo::warning={line}"));
    let output = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo runs this script"));
    let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(&built.bytes);
    println!("cargo::rustc-env=LIBRARY_FINGERPRINT={fingerprint:016x}");
    std::fs::write(output.join("library"), built.bytes)
}
