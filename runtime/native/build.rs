//! Has `curry-stubs` write the machine code for the target's processor.

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let architecture = std::env::var("CARGO_CFG_TARGET_ARCH").expect("cargo names the processor");
    let Some(assembly) = curry_stubs::generate(&architecture) else {
        return println!("cargo::error=the native machine has no port to {architecture}");
    };
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo names a folder"));
    for (name, text) in [("routines.s", assembly.routines), ("trampoline.s", assembly.trampoline)] {
        std::fs::write(folder.join(name), text).expect("cargo's folder is writable");
    }
}
