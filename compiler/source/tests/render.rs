//! Diagnostics as text, for spans in every awkward place.

use curry_source::{Diagnostic, FileId, Files, SourceFile, Span, render};
use insta::assert_snapshot;
use proptest::prelude::*;

fn at(text: &str, part: &str) -> Span {
    let start = text.find(part).unwrap();
    Span::new(FileId(0), start..start + part.len())
}

fn show(diagnostic: Diagnostic, text: &str) -> String {
    render(&diagnostic, &SourceFile { path: "A.curry", text }, false)
}

#[test]
fn labels_notes_and_help() {
    let text = "one :: Int\n\n\none =\tfoo 日本 bar\n";
    let error =
        Diagnostic::error(at(text, "bar"), "wrong").label(at(text, "Int"), "declared").label(at(text, "foo"), "this");
    assert_snapshot!(show(error.note("first\nsecond").help("mend it"), text), @r"
    Error: wrong
       ╭─[ A.curry:4:14 ]
     1 │ one :: Int
       │        ─┬─
       │         ╰─── declared
       ┆
     4 │ one =   foo 日本 bar
       │         ─┬─      ─┬─
       │          │        ╰─── here
       │          ╰──────────── this
       │ Note: first
       │       second
       │ Help: mend it
    ───╯
    ");
}

#[test]
fn the_end_of_a_file_is_the_end_of_its_last_line() {
    let end = Span::new(FileId(0), 9..9);
    assert_snapshot!(show(Diagnostic::error(end, "short"), "a\nb = (\n\n"), @r"
    Error: short
       ╭─[ A.curry:2:6 ]
     2 │ b = (
       │      ^
    ───╯
    ");
    assert_snapshot!(show(Diagnostic::error(end, "empty"), ""), @r"
    Error: empty
       ╭─[ A.curry:1:1 ]
     1 │
       │ ^
    ───╯
    ");
}

#[test]
fn a_long_line_is_cut_around_its_marks() {
    let text = format!("xs = [{}oops, {}]", "1, ".repeat(50_000), "2, ".repeat(50_000));
    let warning = Diagnostic::warning("any", at(&text, "oops"), "odd").label(at(&text, "xs"), "in this");
    assert_snapshot!(show(warning, &text), @r"
    Warning: odd
       ╭─[ A.curry:1:150007 ]
     1 │ xs = [1, 1, 1, 1, 1, 1, 1, 1, 1,…1, 1, 1, 1, 1, 1, 1, 1, 1, 1, oops, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2…
       │ ─┬                                                             ──┬─
       │  │                                                               ╰─── here
       │  ╰─────────────────────────────────────────────────────────────────── in this
    ───╯
    ");
}

#[test]
fn only_line_feeds_count_as_line_breaks_and_controls_are_not_printed() {
    let text = "a\u{C}b\u{2028}\nc \u{1B}[2J\u{C} oops\nmore\n";
    assert_snapshot!(show(Diagnostic::error(at(text, "oops\nmore"), "wrong"), text), @r"
    Error: wrong
       ╭─[ A.curry:2:9 ]
     2 │ c ·[2J  oops
       │         ^^^^
    ───╯
    ");
}

#[test]
fn labels_in_other_files_get_their_own_place() {
    struct Two;
    impl Files for Two {
        fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
            [SourceFile { path: "A.curry", text: "f = g" }, SourceFile { path: "B.curry", text: "\ng = 1" }]
                .get(id.0 as usize)
                .copied()
        }
    }
    let error = Diagnostic::error(Span::new(FileId(0), 4..5), "private").label(Span::new(FileId(1), 1..2), "defined");
    assert_snapshot!(render(&error.label(Span::new(FileId(7), 0..1), "lost"), &Two, false), @r"
    Error: private
       ╭─[ A.curry:1:5 ]
     1 │ f = g
       │     ^
       ├─[ B.curry:2:1 ]
     2 │ g = 1
       │ ┬
       │ ╰── defined
    ───╯
    ");
}

#[test]
fn without_a_place_there_is_no_frame() {
    let error = Diagnostic::unplaced("no such file").note("looked here").help("look there");
    assert_eq!(show(error, ""), "Error: no such file\n  Note: looked here\n  Help: look there\n");
}

#[test]
fn colour_is_used_only_when_asked_for() {
    let (error, file) = (Diagnostic::error(at("x", "x"), "wrong"), SourceFile { path: "A.curry", text: "x" });
    assert!(render(&error, &file, true).contains("\u{1B}[31mError:"));
    assert!(!render(&error, &file, false).contains('\u{1B}'));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_spans_in_any_text_are_shown(
        text in prop::collection::vec(0..60usize, 0..400),
        spans in prop::collection::vec((0..500usize, 0..500usize), 1..4),
    ) {
        let text: String = text.into_iter().map(|code| "\n\t\r é日".chars().nth(code).unwrap_or('a')).collect();
        let spans: Vec<Span> = spans.into_iter().map(|(start, end)| Span::new(FileId(0), start..end)).collect();
        let error = spans.iter().fold(Diagnostic::error(spans[0], "wrong"), |error, &span| error.label(span, "remark"));
        let shown = show(error, &text);
        prop_assert!(shown.contains("A.curry:"));
        prop_assert_eq!(shown.matches("remark").count(), spans.len());
    }
}
