//! Any bytes, as a module, a literate module and input at the prompt: a tree or an error, and messages that can be
//! shown.

#![no_main]

use curry_source::{Diagnostic, FileId, SourceFile, render};
use curry_syntax::{Parsed, decode, parse, parse_input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    check(&text, parse(FileId(0), &text, false));
    check(&text, parse(FileId(0), &text, true));
    check(&text, parse_input(FileId(0), &text));
});

fn check<T>(text: &str, parsed: Parsed<T>) {
    assert_eq!(parsed.tree.is_none(), parsed.diagnostics.iter().any(Diagnostic::is_error));
    for diagnostic in &parsed.diagnostics {
        let span = diagnostic.span.expect("every message has a place");
        assert!(text.get(span.start as usize..span.end as usize).is_some(), "{diagnostic:?}");
    }
    if let Some(first) = parsed.diagnostics.first() {
        assert!(render(first, &SourceFile { path: "M.curry", text }, false).contains("M.curry:"));
    }
}
