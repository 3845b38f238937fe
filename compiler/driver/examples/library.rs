//! Checks the library's sources without building anything that depends on them, and shows the warnings too:
//!
//!     cargo run -p curry-driver --example library [FUNCTION...]
//!
//! It prints the Core of the functions that are named, such as `Prelude.map`.

use curry_core::Definitions;
use curry_driver::{Library, library};
use std::process::ExitCode;

#[path = "../../../stdlib/sources.rs"]
mod sources;

fn main() -> std::io::Result<ExitCode> {
    let sources = sources::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../stdlib/curry").as_ref())?;
    let built = library::build(&sources);
    built.messages.iter().for_each(|message| eprint!("{message}"));
    let library = Library::open(built.bytes.leak());
    eprintln!("{} modules have no error", library.modules().count());
    for name in std::env::args().skip(1) {
        match library.function(name.as_str().into()) {
            Some(function) => println!("{function}"),
            None => eprintln!("there is no function {name}"),
        }
    }
    Ok(if built.failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
