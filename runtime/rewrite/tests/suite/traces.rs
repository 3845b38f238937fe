//! A trace is a derivation, and the term at the limit of steps is one of its terms.

use crate::properties::{IRREGULAR, PLAIN, limited, seeds};
use crate::random::{CONSTRUCTORS, Condition, Features, System, Term, system};
use crate::{program, results};
use curry_rewrite::{Cause, Event, Program, Settings, Strategy};
use std::collections::HashMap;
use std::ops::ControlFlow::{Break, Continue};

const LONGEST_TERM: usize = 600;

struct Step {
    before: Term,
    after: Term,
    rule: usize,
    positions: Vec<Vec<usize>>,
    depth: usize,
}

/// The steps until the run ends or its terms get large, and the result.
fn trace(program: &Program, strategy: Strategy) -> (Vec<Step>, Option<String>) {
    let (mut steps, mut result) = (Vec::new(), None);
    let observer = &mut |event: Event| {
        match event {
            Event::Step(step) => {
                let ([before, after], Cause::Rule { number, .. }) =
                    ([step.before, step.after].map(|it| it.to_string()), step.cause)
                else {
                    panic!("nothing is built in");
                };
                if step.has_more_positions || before.len().max(after.len()) > LONGEST_TERM {
                    return Break(());
                }
                let [before, after] = [before, after].map(|text| Term::parse(&text));
                steps.push(Step {
                    before,
                    after,
                    rule: number as usize - 1,
                    positions: step.positions,
                    depth: step.depth,
                });
            }
            Event::Result(term) => result = Some(term.to_string()),
            _ => {}
        }
        Continue(())
    };
    program.rewrite(&Settings { trace: true, max_steps: 20, ..limited(strategy) }, observer).unwrap();
    (steps, result)
}

fn reached(program: &Program, strategy: Strategy, max_steps: u64) -> Option<Term> {
    let mut reached = None;
    let observer = &mut |event: Event| {
        if let Event::Reached(term) = event {
            reached = Some(Term::parse(&term.to_string()));
        }
        Continue(())
    };
    program.rewrite(&Settings { max_steps, ..limited(strategy) }, observer).unwrap();
    reached
}

/// Whether the rule, applied at the positions, leads from the one term to the other.
fn is_valid(system: &System, step: &Step) -> bool {
    let ((left, right), mut term) = (&system.rules[step.rule], step.before.clone());
    let sides = system.conditions[step.rule]
        .iter()
        .flat_map(|(Condition::Oriented(one, other) | Condition::Join(one, other))| [one, other]);
    let in_conditions: Vec<&Term> = sides.flat_map(Term::subterms).collect();
    // A right side has the value of a call that a condition has evaluated.
    let reuses =
        right.subterms().iter().any(|it| matches!(it, Term::Apply(CONSTRUCTORS.., _)) && in_conditions.contains(it));
    for position in &step.positions {
        let (mut bindings, result) = (HashMap::new(), step.after.clone().at(position).clone());
        if !term.at(position).matches(left, &mut bindings) || !(reuses || result.matches(right, &mut bindings)) {
            return false;
        }
        *term.at(position) = result;
    }
    !step.positions.is_empty() && term == step.after
}

fn holds(strategy: Strategy, features: Features) {
    let mut count = 0;
    for system in seeds().step_by(3).map(|seed| system(seed, Features { conditions: seed % 2 == 1, ..features })) {
        for goal in &system.goals {
            let program = program(&system.to_string(), Some(&goal.to_string()));
            if program.check(Some(strategy)).iter().any(|remark| remark.is_error()) {
                continue;
            }
            let ((steps, result), mut last) = (trace(&program, strategy), Some(goal));
            for (index, step) in steps.iter().enumerate() {
                let context = || format!("step {index} of {goal}: {} -> {}\n{system}", step.before, step.after);
                assert!(is_valid(&system, step), "rule {} at {:?}, {}", step.rule + 1, step.positions, context());
                // A condition's steps may change what it shares with the term.
                assert!(step.depth > 0 || last.is_none_or(|last| *last == step.before), "{}", context());
                last = (step.depth == 0).then_some(&step.after);
            }
            if let Some(result) = result {
                let (untraced, statistics) = results(&program, limited(strategy));
                assert!(last.is_none_or(|last| last.to_string() == result), "{goal}\n{system}");
                assert_eq!((untraced, statistics.rewrites), (Ok(result), steps.len() as u64), "{goal}\n{system}");
            }
            if let Some(step) = steps.get(steps.len() / 2).filter(|step| step.depth == 0) {
                assert_eq!(reached(&program, strategy, steps.len() as u64 / 2).as_ref(), Some(&step.before));
            }
            count += steps.len() as u64;
        }
    }
    assert!(count > seeds().end, "the traces had only {count} steps");
}

#[test]
fn innermost() {
    holds(Strategy::Innermost, IRREGULAR);
}

#[test]
fn outermost() {
    holds(Strategy::Outermost, IRREGULAR);
}

#[test]
fn adaptive() {
    holds(Strategy::Adaptive, Features { repeated_variables: true, ..PLAIN });
}

#[test]
fn lazy() {
    holds(Strategy::Lazy, Features { annotations: true, calls_in_patterns: true, ..PLAIN });
}

#[test]
fn on_demand() {
    holds(Strategy::OnDemand, Features { annotations: true, ..IRREGULAR });
}
