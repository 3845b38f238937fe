//! Loads `Main.curry` as `curry check` does.

use curry_driver::{Library, MemorySources, Root, Workspace};
use curry_source::Diagnostic;
use std::sync::LazyLock;

#[path = "../../stdlib/sources.rs"]
mod sources;

/// Built here, since the library's build script would need a second copy of the compiler.
pub static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let sources = sources::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../stdlib/curry").as_ref()).unwrap();
    Library::open(curry_driver::library::build(&sources).bytes.leak())
});

/// It fails exactly if there is an error, and its first message can be shown.
pub fn load(sources: &MemorySources) {
    let mut workspace = Workspace::new(&LIBRARY, Vec::new());
    let outcome = workspace.load(sources, &[Root::File("Main.curry".into())]);
    assert_eq!(outcome.result.is_none(), outcome.diagnostics.iter().any(Diagnostic::is_error));
    if let Some(first) = outcome.diagnostics.first() {
        assert!(curry_source::render(first, &workspace, false).contains(&first.message));
    }
}
