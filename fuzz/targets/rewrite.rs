//! Any text, in each format of rewrite systems: an error with a place, or a system that can be written, read again and
//! run.

#![no_main]

use curry_rewrite::{Event, Format, Output, Program, Redexes, Settings, Strategy, Terms, Text};
use curry_source::{Diagnostic, FileId, SourceFile, render};
use std::ops::ControlFlow;

const FORMATS: [(Format, Output); 4] =
    [(Format::Trs, Output::Trs), (Format::Xml, Output::Xml), (Format::Ari, Output::Ari), (Format::Rec, Output::Rec)];

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The last line is a term, if it starts with this.
    let (text, goal) = text.rsplit_once("\n-e ").map_or((text, None), |(text, goal)| (text, Some(goal)));
    for (format, _) in FORMATS {
        match read(format, text, goal) {
            Ok(program) => {
                program.warnings().iter().for_each(|warning| check(warning, text, goal));
                write(&program);
                run(&program);
            }
            Err(error) => check(&error, text, goal),
        }
    }
});

fn read(format: Format, text: &str, goal: Option<&str>) -> Result<Program, Box<Diagnostic>> {
    let file = Text { file: FileId(0), text: text.into() };
    let terms = Terms::new(goal.map(|goal| Text { file: FileId(1), text: goal.into() }).into_iter().collect());
    Program::from_text(format, &file, &terms, true, &mut |_| Ok(file.clone()))
}

fn check(message: &Diagnostic, text: &str, goal: Option<&str>) {
    let span = message.span.expect("every message of a reader has a place");
    let text = if span.file == FileId(0) { text } else { goal.unwrap() };
    assert!(text.get(span.start as usize..span.end as usize).is_some(), "{message:?}");
    assert!(render(message, &SourceFile { path: "system", text }, false).contains("system:"));
}

fn write(program: &Program) {
    for (format, output) in FORMATS {
        let Ok((text, _)) = program.write(output) else { continue };
        let again = read(format, &text, None).unwrap_or_else(|error| panic!("{text}\n{error:?}"));
        // The order of the symbols is not part of a system.
        let sorted = |text: &str| std::collections::BTreeSet::from_iter(text.lines().map(String::from));
        assert_eq!(sorted(&again.write(output).unwrap().0), sorted(&text));
    }
    let text = program.write(Output::Curry).unwrap().0;
    let module = curry_syntax::parse(FileId(0), &text, false).tree.unwrap_or_else(|| panic!("{text}"));
    if let Err(errors) = Program::from_module(&module, "M", &Terms::new(Vec::new())) {
        panic!("{text}\n{errors:?}");
    }
}

fn run(program: &Program) {
    let settings = |strategy| Settings { max_steps: 6, max_memory: 1 << 20, trace: true, ..Settings::new(strategy) };
    let mut events = 0;
    let mut observer = |_: Event| {
        events += 1;
        if events < 100 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    for strategy in [Strategy::Innermost, Strategy::Outermost, Strategy::Adaptive, Strategy::Lazy, Strategy::OnDemand] {
        // A strategy may refuse the rules.
        let _ = program.rewrite(&settings(strategy), &mut observer);
    }
    program.search(Redexes::All, &settings(Strategy::Innermost), &mut observer);
}
