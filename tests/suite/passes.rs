//! Each pass of the optimiser by itself, with Core in and Core out; the parser for that; and the flags that select passes.

use crate::helper::{Project, checkout, golden};
use curry_core::{Expression, Function, Level, Module, Origin, Program, Symbol};
use curry_driver::{MemorySources, Root, Workspace};
use curry_optimise::{Pass, run_passes};

/// `tests/passes/NAME.core` after the pass of that name, or after those that its line `-- passes:` names. The entry is
/// `main`. A function whose name starts with `kept` shows what the pass must leave alone, and is listed only if it has
/// changed.
fn transformed(pass: Pass) -> String {
    let path = checkout().join(format!("tests/passes/{}.core", pass.name()));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let names = text.lines().find_map(|line| line.strip_prefix("-- passes: ")).unwrap_or(pass.name());
    let passes: Vec<_> = names.split(' ').map(|name| name.parse::<curry_optimise::Runs>().unwrap().pass).collect();
    let module = curry_core::parse("Prelude".into(), &text, None).unwrap_or_else(|error| panic!("{names}: {error}"));
    let run = |passes: &[Pass]| run_passes(&module, "Prelude.main".into(), passes).unwrap();
    let others: Vec<_> = passes.iter().copied().filter(|&other| other != pass).collect();
    let (without, mut with) = (run(&others), run(&passes));
    assert_ne!(without.to_string(), with.to_string(), "{} does nothing", pass.name());
    let is_kept = |name: &Symbol, function: &Function| {
        name.starts_with("Prelude.kept")
            && without.functions.get(name).map(Function::to_string) == Some(function.to_string())
    };
    with.functions.retain(|name, function| !is_kept(name, function));
    with.functions.sort_keys();
    format!("{text}\n-- becomes\n\n{with}")
}

#[test]
fn each_pass_does_its_work_on_its_example() {
    // An example for `outline` has thousands of lines, so tests/suite/optimiser/space.rs generates one.
    for pass in Pass::all().filter(|&pass| pass != Pass::Outline) {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(pass.name(), transformed(pass)) });
    }
}

/// The functions of a program that uses much of the language, at some level.
fn linked(level: Level) -> Program {
    let source = r#"
        import Control.Search.SetFunctions
        data Tree a = Leaf | Tree a :^: Tree a | Tip { label :: a } deriving (Eq, Ord, Show, Read)
        final (_ ++ [x]) = x
        knot n = let { xs = n : ys; ys = (\k -> if k then -1.5e300 else 0.25) True : xs } in take 3 xs
        main = do
          print (final "a\"(\1\&2'", knot 1.0, read "Leaf" < Tip (2 ^ 70 - 1180591620717411303424, '\''))
          mapM_ print (sortValues (set1 (\n -> case n of { 0 -> 1; _ | n > 1 -> n ? -n; _ -> 2 }) 7))
        "#;
    let source = String::from_iter(source.lines().map(|line| format!("{}\n", line.get(8..).unwrap_or_default())));
    let mut workspace = Workspace::new(curry_stdlib::library(), vec![]);
    let sources = MemorySources::default().with("Main.curry", &source);
    let scope = workspace.load(&sources, &[Root::File("Main.curry".into())]).result.unwrap().pop();
    let entry = workspace.goal(scope, "main").result.unwrap();
    workspace.link(&entry, level).unwrap()
}

#[test]
fn printed_core_is_read_back() {
    for level in [Level::Plain, Level::Full] {
        let Program { functions, types, .. } = linked(level);
        // A dictionary has no declared type.
        let has_dictionary = |function: &Function| function.to_string().contains("#dictionary");
        let stub = |function: Function| match has_dictionary(&function) {
            true => Function { body: Expression::Fail, ..function },
            false => function,
        };
        let all = Module { name: "All".into(), types, functions: functions.into_values().map(stub).collect() };
        assert!(all.functions.len() > 30);
        for function in &all.functions {
            let (home, text) = (curry_core::split_name(&function.name).0, function.to_string());
            let read = curry_core::parse(home.into(), &text, Some(&all));
            let read = read.unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(read.functions[0].to_string(), text);
            assert_eq!(read.verify(), Ok(()), "{text}");
        }
    }
}

#[test]
fn faulty_core_is_refused_with_its_line() {
    let faults = [
        ("f x =\n  case x of\n    True -> y", "line 3: `y` is not in scope"),
        ("f x =\n  case x of\n    Just y -> y", "line 3: expected a pattern, and found `Just`"),
        ("f x = (x", "line 1: expected `)`, and found the end"),
        ("f = 1\n\nf = 2", "line 3: this name is defined already"),
        ("f = 'ab'", "line 1: this is no literal: 'ab'"),
        ("f x", "line 1: expected a type, a role or a function"),
    ];
    for (text, message) in faults {
        assert_eq!(curry_core::parse("M".into(), text, None).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_copy_has_the_origin_of_its_function() {
    let program = linked(Level::Full);
    let origins: Vec<_> = program.functions.values().map(|function| function.origin).collect();
    let is_copy = |function: &&Function| function.name.starts_with("Main.Read#Tree#readsPrec#");
    let method = Origin::Method { class: "Prelude.Read".into(), method: "readsPrec".into() };
    assert_eq!(program.functions.values().find(is_copy).map(|function| function.origin), Some(method));
    assert!(origins.contains(&Origin::Declared("++".into())));
}

#[test]
fn passes_can_be_listed_stopped_and_left_out() {
    golden!(
        "
        total :: [Int] -> Int
        total []       = 0
        total (x : xs) = x + total xs

        main = total [1 ? 2, 3]
        ",
        "curryc --list-passes",
        "curryc Main.curry --emit core --after instantiate",
        "curryc Main.curry --emit core --after accumulate",
        "curryc Main.curry --emit core --disable-pass accumulate,strict:2",
        "curryc Main.curry --after stricter",
        "curryc Main.curry --after strict:0",
        "curryc Main.curry --after strict:9",
        "curryc Main.curry --disable-pass strict:9",
        "curryc Main.curry --disable-pass instantiate",
        "curryc Main.curry -O1 --after strict"
    );
}

#[test]
fn a_program_runs_after_any_pass_and_without_it() {
    let project = Project::new("main = foldl (\\(s, n) x -> (s + x, n + 1)) (0, 0) (map (* 2) [1 .. (3 ? 4)])");
    let run = |flag: &str| project.output(&format!("curryc Main.curry -o main --search dfs {flag} && ./main"));
    for flag in ["--after ground", "--after fuse", "--after strict:2", "--disable-pass fuse,close,simplify"] {
        assert_eq!(run(flag), "(12,3)\n(20,4)\n", "{flag}");
    }
}
