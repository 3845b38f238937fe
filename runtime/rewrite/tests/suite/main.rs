//! The rewriter against the papers' examples, and against their definitions written directly.

mod conditions;
mod definitions;
mod formats;
mod limits;
mod messages;
mod papers;
mod properties;
mod random;
mod search;
mod traces;

use curry_rewrite::{Event, Format, Outcome, Program, Redexes, Settings, Statistics, Stop, Strategy, Terms, Text};
use curry_source::{Diagnostic, FileId};
use std::ops::ControlFlow;

const STRATEGIES: [Strategy; 5] =
    [Strategy::Innermost, Strategy::Outermost, Strategy::Adaptive, Strategy::Lazy, Strategy::OnDemand];

fn read_module(source: &str, terms: &Terms<&str>) -> Result<Program, Vec<Diagnostic>> {
    let parsed = curry_syntax::parse(FileId(0), source, false);
    let module = parsed.tree.unwrap_or_else(|| panic!("{source}\n{:?}", parsed.diagnostics));
    let terms = terms.try_map(|goal| curry_syntax::parse_goal(FileId(1), goal).tree.ok_or(())).unwrap();
    Program::from_module(&module, "M", &terms)
}

fn program(source: &str, goal: Option<&str>) -> Program {
    read_module(source, &Terms::new(Vec::from_iter(goal))).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

fn read_text(format: Format, source: &str, terms: &Terms<&str>) -> Result<Program, Box<Diagnostic>> {
    let text = |file, text: &str| Text { file: FileId(file), text: text.into() };
    let terms = terms.try_map(|term| Ok::<_, ()>(text(1, term))).unwrap();
    Program::from_text(format, &text(0, source), &terms, true, &mut |_| Err("there is no such file".to_owned()))
}

fn trs(source: &str, goal: &str, target: Option<&str>) -> Program {
    let terms = Terms { goals: vec![goal], target };
    read_text(Format::Trs, source, &terms).unwrap_or_else(|error| panic!("{source}\n{error:?}"))
}

/// The terms of all events, a line each.
fn observed(run: impl FnOnce(curry_rewrite::Observer) -> Outcome) -> (Result<String, Stop>, Statistics) {
    let mut lines = Vec::new();
    let outcome = run(&mut |event| {
        match event {
            Event::Start(term) | Event::Result(term) => lines.push(term.to_string()),
            Event::Step(step) => lines.push(step.after.to_string()),
            Event::Reached(_) | Event::Nothing(_) => {}
        }
        ControlFlow::Continue(())
    });
    (outcome.ending.map(|()| lines.join("\n")), outcome.statistics)
}

fn results(program: &Program, settings: Settings) -> (Result<String, Stop>, Statistics) {
    observed(|observer| program.rewrite(&settings, observer).unwrap())
}

fn search(program: &Program, redexes: Redexes, max_steps: u64) -> Result<String, Stop> {
    let settings = Settings { max_steps, max_memory: 20 << 20, ..Settings::new(Strategy::Innermost) };
    observed(|observer| program.search(redexes, &settings, observer)).0
}

fn run(source: &str, goal: &str, settings: Settings) -> (Result<String, Stop>, Statistics) {
    results(&program(source, Some(goal)), Settings { count_matching: true, ..settings })
}

/// The final term and the number of steps.
fn rewrite(source: &str, goal: &str, strategy: Strategy) -> (String, u64) {
    let (result, statistics) = run(source, goal, Settings::new(strategy));
    (result.unwrap(), statistics.rewrites)
}
