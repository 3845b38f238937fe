//! What a beginner is told. `mistakes.txt` has the programs, each after a line `== NAME`; they are model-written.

use curry_driver::MemorySources;
use curry_pipeline::Warnings;

/// What `curry run` shows before it runs.
fn messages(source: &str) -> String {
    let (mut workspace, sources) =
        (curry_pipeline::workspace(vec![]), MemorySources::default().with("Main.curry", source));
    let loaded = curry_pipeline::load(&mut workspace, &sources, Some("Main.curry".into()));
    let shown = loaded.diagnostics.iter().filter(|message| Warnings::Unusual.include(message));
    shown.map(|message| curry_source::render(message, &workspace, false)).collect()
}

#[test]
fn each_mistake_is_told_what_to_change() {
    let mut transcript = String::new();
    for case in include_str!("mistakes.txt").split("\n== ").map(|case| case.trim_start_matches("== ")) {
        let (name, source) = case.split_once('\n').unwrap();
        let told = messages(source);
        assert!(told.contains("Help: "), "{name} gets no advice:\n{told}");
        transcript += &format!("== {name}\n{told}\n");
    }
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(transcript) });
}

#[test]
fn what_only_looks_like_a_mistake_gets_no_warning() {
    let source = "\
insert x ys       = x : ys
insert x (y : ys) = y : insert x ys
fac 0         = 1
fac n | n > 0 = n * fac (n - 1)
down 0 = 0
down n = n > 0 &> down (n - 1)
prefix (x : xs) = x : prefix xs
prefix _        = []
edge 1 = 2
edge 1 = 3
lastPlace xs = length xs-1
sure x = if x =:= 1 then 2 else failed
rotateLeft :: Int -> Int
rotateLeft n = n
rotateRight n = n
";
    assert_eq!(messages(source), "");
}
