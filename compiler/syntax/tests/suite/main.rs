//! Text in; a tree in brackets, or messages, out.

mod files;
mod limits;
mod messages;
mod show;
mod trees;

use curry_source::{Diagnostic, FileId, SourceFile, render};
use curry_syntax::Module;

fn rendered(text: &str, diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| render(diagnostic, &SourceFile { path: "M.curry", text }, false)).collect()
}

fn module(text: &str) -> Module {
    let parsed = curry_syntax::parse(FileId(0), text, false);
    parsed.tree.unwrap_or_else(|| panic!("{}", rendered(text, &parsed.diagnostics)))
}

/// The declarations, with all their structure in brackets.
fn tree(text: &str) -> String {
    show::declarations(&module(text).declarations)
}

fn messages(text: &str) -> String {
    rendered(text, &curry_syntax::parse(FileId(0), text, false).diagnostics)
}
