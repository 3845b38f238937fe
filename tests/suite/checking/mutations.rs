//! Programs with a few words or lines changed at random. Most still parse, so they reach the checker in states that no
//! one would write. Each must be rejected with a place, or become Core that the verifier accepts.
//!
//! For a longer run set `CURRY_MUTATIONS` to a number, and `CURRY_MUTATE` to files, separated by `:`.

use curry_core::{Callee, Definitions};
use curry_driver::{MemorySources, Root, Workspace};
use fastrand::Rng;
use std::ops::Range;

/// Where the names, numbers and operators are.
fn words(text: &str) -> Vec<Range<usize>> {
    let sort = |byte: u8| match byte {
        b'_' | b'\'' | 128.. => 1,
        _ if byte.is_ascii_alphanumeric() => 1,
        _ if b"!#$%&*+./<=>?@\\^|-~:".contains(&byte) => 2,
        _ => 0,
    };
    let mut end = 0;
    let runs = text.as_bytes().chunk_by(|&a, &b| sort(a) == sort(b)).map(|run| {
        end += run.len();
        (end - run.len()..end, sort(run[0]))
    });
    const RESERVED: &str =
        "= | -> <- :: => \\ .. -- where let in do of case if then else data type class instance import";
    let is_free = |word: &Range<usize>| !RESERVED.split(' ').any(|reserved| reserved == &text[word.clone()]);
    runs.filter(|(word, sort)| *sort != 0 && is_free(word)).map(|(word, _)| word).collect()
}

fn mutate(text: &mut String, random: &mut Rng) {
    let words = words(text);
    let Some(word) = random.choice(&words).cloned() else { return };
    let is_name = |word: &Range<usize>| !curry_syntax::is_operator(&text[word.clone()]);
    let alike: Vec<_> = words.iter().filter(|other| is_name(other) == is_name(&word)).collect();
    let other = text[alike[random.usize(..alike.len())].clone()].to_owned();
    let line_start = text[..word.start].rfind('\n').map_or(0, |at| at + 1);
    let line = line_start..text[word.end..].find('\n').map_or(text.len(), |at| word.end + at + 1);
    let (old, old_line) = (text[word.clone()].to_owned(), text[line.clone()].to_owned());
    match random.u8(..10) {
        0 => text.replace_range(line, ""),
        1 => text.insert_str(line.start, &old_line),
        2 => text.replace_range(word, ""),
        3 => text.replace_range(word, &format!("({old} {other})")),
        4 => text.replace_range(word, random.choice(["_", "[]", "()", "0", "1.5", "(,)", "[a]"]).unwrap()),
        5 => *text = text.replace(&format!(" {old} "), &format!(" {other} ")),
        _ => text.replace_range(word, &other),
    }
}

/// Gives whether it was accepted.
fn check(text: &str) -> bool {
    let mut workspace = Workspace::new(curry_stdlib::library(), vec![]);
    let outcome =
        workspace.load(&MemorySources::default().with("/Main.curry", text), &[Root::File("/Main.curry".into())]);
    for diagnostic in &outcome.diagnostics {
        assert!(diagnostic.span.is_some(), "no place: {}", diagnostic.message);
        curry_source::render(diagnostic, &workspace, false);
    }
    assert_eq!(outcome.result.is_none(), outcome.diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
    outcome.result.is_some_and(|modules| {
        let core = workspace.core(modules[0]).unwrap();
        let callee = |name| workspace.function(name).map_or(Callee::Undefined, |it| Callee::Arity(it.parameters.len()));
        core.functions.iter().try_for_each(|function| function.verify(&callee)).unwrap();
        true
    })
}

#[test]
fn changed_programs_are_rejected_or_compiled() {
    let count = std::env::var("CURRY_MUTATIONS").map_or(150, |count| count.parse().unwrap());
    let read = |paths| std::env::split_paths(&paths).map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let programs: Vec<String> = std::env::var_os("CURRY_MUTATE").map_or_else(|| vec![super::TOUR.to_owned()], read);
    let mut accepted = 0;
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let program = &programs[random.usize(..programs.len())];
        let mut text: String = program.split_inclusive('\n').filter(|line| !line.starts_with("--")).collect();
        for _ in 0..random.usize(1..4) {
            mutate(&mut text, &mut random);
        }
        let verdict = std::panic::catch_unwind(|| check(&text));
        accepted += u64::from(verdict.unwrap_or_else(|_| panic!("seed {seed} gives this program:\n{text}")));
    }
    println!("{accepted} of {count} were accepted");
    assert!(0 < accepted && accepted < count, "the changes should reach both verdicts");
}
