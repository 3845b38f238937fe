//! The rewriter against the papers' examples, and against their definitions written directly.

mod definitions;
mod limits;
mod messages;
mod papers;
mod properties;
mod random;

use curry_rewrite::{Program, Settings, Statistics, Stop, Strategy};
use curry_source::FileId;

const STRATEGIES: [Strategy; 5] =
    [Strategy::Innermost, Strategy::Outermost, Strategy::Adaptive, Strategy::Lazy, Strategy::OnDemand];

fn program(source: &str, goal: Option<&str>) -> Program {
    let parsed = curry_syntax::parse(FileId(0), source, false);
    let module = parsed.tree.unwrap_or_else(|| panic!("{source}\n{:?}", parsed.diagnostics));
    let goal = goal.map(|goal| curry_syntax::parse_goal(FileId(1), goal).tree.unwrap());
    Program::read(&module, goal.as_ref()).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

fn run(source: &str, goal: &str, settings: Settings) -> (Result<String, Stop>, Statistics) {
    let outcome = program(source, Some(goal)).rewrite(&Settings { count_matching: true, ..settings }).unwrap();
    (outcome.result.map(|term| term.to_string()), outcome.statistics)
}

/// The final term and the number of steps.
fn rewrite(source: &str, goal: &str, strategy: Strategy) -> (String, u64) {
    let (result, statistics) = run(source, goal, Settings::new(strategy));
    (result.unwrap(), statistics.rewrites)
}
