//! On random systems, each strategy gives the term and the number of steps that its definition gives.
//! `REWRITE_SYSTEMS` sets how many systems each test tries.

use crate::definitions::{self, MOST_STEPS, Outcome};
use crate::random::{Features, System, Term, system};
use crate::{program, results, run};
use curry_rewrite::{Settings, Strategy};

pub const PLAIN: Features = Features {
    annotations: false,
    repeated_variables: false,
    calls_in_patterns: false,
    sharing: true,
    conditions: false,
};
pub const IRREGULAR: Features = Features { repeated_variables: true, calls_in_patterns: true, ..PLAIN };

pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("REWRITE_SYSTEMS").map_or(100, |count| count.parse().unwrap())
}

pub fn limited(strategy: Strategy) -> Settings {
    Settings { max_steps: MOST_STEPS, ..Settings::new(strategy) }
}

fn holds(strategy: Strategy, definition: fn(&System, &Term) -> Outcome, systems: impl Iterator<Item = System>) {
    let mut steps = 0;
    for system in systems {
        let source = system.to_string();
        for goal in &system.goals {
            let Some((term, rewrites)) = definition(&system, goal) else { continue };
            let (result, statistics) = run(&source, &goal.to_string(), limited(strategy));
            assert_eq!((result, statistics.rewrites), (Ok(term), rewrites), "\n{source}\n{goal}");
            steps += rewrites;
        }
    }
    assert!(steps > 2 * seeds().end, "the systems took only {steps} steps");
}

#[test]
fn innermost() {
    holds(Strategy::Innermost, definitions::innermost, seeds().map(|seed| system(seed, IRREGULAR)));
}

#[test]
fn outermost() {
    holds(Strategy::Outermost, definitions::outermost, seeds().map(|seed| system(seed, IRREGULAR)));
}

#[test]
fn on_demand() {
    let features = Features { annotations: true, ..IRREGULAR };
    holds(Strategy::OnDemand, definitions::on_demand, seeds().map(|seed| system(seed, features)));
}

#[test]
fn lazy_without_sharing() {
    let features = Features { annotations: true, calls_in_patterns: true, ..Features::default() };
    holds(Strategy::Lazy, definitions::lazy, seeds().map(|seed| system(seed, features)));
}

#[test]
fn lazy_with_sharing() {
    let features = Features { annotations: true, calls_in_patterns: true, ..PLAIN };
    holds(Strategy::Lazy, definitions::lazy, seeds().map(|seed| system(seed, features)));
}

/// In a constructor system both choose each rule as the normal forms of the arguments would.
#[test]
fn adaptive_agrees_with_innermost_in_no_more_steps() {
    for system in seeds().map(|seed| system(seed, Features { repeated_variables: true, ..PLAIN })) {
        for goal in &system.goals {
            let Some((term, rewrites)) = definitions::innermost(&system, goal) else { continue };
            let (result, statistics) = run(&system.to_string(), &goal.to_string(), limited(Strategy::Adaptive));
            assert_eq!(result, Ok(term), "\n{system}\n{goal}");
            assert!(statistics.rewrites <= rewrites, "\n{system}\n{goal}");
        }
    }
}

#[test]
fn the_analysis_keeps_the_result_and_saves_steps() {
    for (strategy, features) in [
        (Strategy::Innermost, IRREGULAR),
        (Strategy::Outermost, PLAIN),
        (Strategy::Adaptive, Features { repeated_variables: true, ..PLAIN }),
    ] {
        let (mut before, mut after) = (0, 0);
        for system in seeds().step_by(2).map(|seed| system(seed, features)) {
            for goal in system.goals.iter().filter(|goal| definitions::innermost(&system, goal).is_some()) {
                let program = program(&system.to_string(), Some(&goal.to_string()));
                let [plain, analysed] =
                    [false, true].map(|analyse| results(&program, Settings { analyse, ..limited(strategy) }));
                if plain.0.is_ok() {
                    (before, after) = (before + plain.1.rewrites, after + analysed.1.rewrites);
                    assert_eq!(plain.0, analysed.0, "{strategy:?}\n{system}\n{goal}");
                }
            }
        }
        assert!(after < before, "{strategy:?}: {before} steps without the analysis, {after} with it");
    }
}
