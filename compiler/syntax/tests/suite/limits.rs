//! Generated code, and text that is no Curry at all. Time that grows too fast shows as a hang.

use crate::{module, rendered};
use curry_source::FileId;
use curry_syntax::{DEEPEST_NESTING, parse};

/// Dropping a deep tree needs the stack that the commands have.
fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

fn errors(text: &str) -> Vec<String> {
    parse(FileId(0), text, false).diagnostics.into_iter().map(|error| error.message).collect()
}

#[test]
fn long_things() {
    let constructors: String = (0..1000).map(|number| format!(" | C{number} Int")).collect();
    let text = format!(
        "data T = C{constructors}\nxs = [{}0]\nsum = {}0\nmain = do\n{}  end\n{}",
        "1, ".repeat(100_000),
        "1 + ".repeat(20_000),
        "  x <- f y\n".repeat(5000),
        "f 1 = 2\n".repeat(10_000)
    );
    assert_eq!(module(&text).declarations.len(), 10_004);
}

const NESTINGS: [(&str, &str, &str); 9] = [
    ("f = ", "(", ")"),
    ("f = ", "[x | x <- ", "]"),
    ("f = ", "a >>= \\x -> b + (", ")"),
    ("f = ", "do a; x <- (", "); b"),
    ("f = ", "let g | a = ", " in b"),
    ("f = ", "if a then b else ", ""),
    ("f = ", "a where g = ", ""),
    ("f :: ", "[a -> (", ")]"),
    ("f = \\ ", "~(y@[", "])"),
];

fn nested((start, open, close): (&str, &str, &str), depth: usize, innermost: &str) -> String {
    let end = if start.contains('\\') { " -> x" } else { "" };
    format!("{start}{}{innermost}{}{end}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_things() {
    on_large_stack(|| {
        NESTINGS.into_iter().for_each(|form| assert_eq!(errors(&nested(form, 2000, "x")), [""; 0], "{form:?}"))
    });
}

#[test]
fn an_error_deep_inside_is_reported_once() {
    on_large_stack(|| {
        for form in NESTINGS {
            assert_eq!(errors(&nested(form, 300, "x class")).len(), 1, "{form:?}");
        }
    });
}

#[test]
fn nesting_past_the_limit_is_refused() {
    on_large_stack(|| {
        let errors = errors(&nested(NESTINGS[0], DEEPEST_NESTING + 1, "x"));
        assert_eq!(errors, [format!("this is nested more than {DEEPEST_NESTING} levels deep")]);
    });
}

#[test]
fn a_flood_of_errors_is_cut_off() {
    let diagnostics = parse(FileId(0), &"f = )\n§\n".repeat(5000), false).diagnostics;
    assert_eq!(diagnostics.len(), 25);
    assert_eq!(diagnostics[24].notes.last().unwrap(), "there are more errors after this one");
}

#[test]
fn any_sequence_of_tokens_gives_a_tree_or_an_error() {
    let words: Vec<&str> = "x C M.f 1 'c' \"s\" + - ! `f` ( ) ( ) [ ] { } , ; _ .. :: = = \\ | <- -> @ ~ => case of do let in \
        where if then else data newtype type class instance deriving import module free external infixl default é “ ' \" {- {-# -}"
        .split(' ')
        .chain(["\n", "\n ", "\n  ", "\n"])
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let start = ["", "f = ", "f x | ", "f = do\n  ", "data T = ", "f :: ", "f = case x of\n  "][random.usize(..7)];
        let text =
            (0..random.usize(..12)).fold(start.to_owned(), |text, _| text + words[random.usize(..words.len())] + " ");
        let parsed = parse(FileId(0), &text, false);
        assert_eq!(parsed.tree.is_none(), parsed.diagnostics.iter().any(|found| found.is_error()), "{text}");
        assert_eq!(
            rendered(&text, &parsed.diagnostics).matches("M.curry:").count(),
            parsed.diagnostics.len(),
            "{text}"
        );
    }
}
