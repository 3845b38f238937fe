//! Shrinks a program while it keeps its fault. A candidate that does not compile has not kept it.

use crate::program::{Expression, Part, Program};

pub fn shrink(mut program: Program, mut is_faulty: impl FnMut(&Program) -> bool) -> Program {
    loop {
        let before = length(&program);
        for function in (0..program.functions.len()).rev() {
            for rule in (0..program.functions[function].rules.len()).rev() {
                let mut candidate = program.clone();
                candidate.functions[function].rules.remove(rule);
                if !candidate.functions[function].rules.is_empty() && is_faulty(&candidate) {
                    program = candidate;
                }
            }
        }
        let mut place = 0;
        while let Some(replacements) = expression_at(&mut program, place).map(|it| replacements(it)) {
            let mut candidates = replacements.into_iter().map(|replacement| {
                let mut candidate = program.clone();
                if let Some(expression) = expression_at(&mut candidate, place) {
                    *expression = replacement;
                }
                without_unused_functions(candidate)
            });
            match candidates.find(&mut is_faulty) {
                Some(smaller) => program = smaller,
                None => place += 1,
            }
        }
        if length(&program) == before {
            return program;
        }
    }
}

fn length(program: &Program) -> usize {
    program.source("").len()
}

/// The simplest expression of its type, and its nearest subexpressions of that type.
fn replacements(expression: &Expression) -> Vec<Expression> {
    let mut found = vec![Expression::text(&expression.result, expression.result.simplest())];
    let mut pending: Vec<&Part> = expression.parts.iter().collect();
    while let Some(part) = pending.pop() {
        match part {
            Part::Expression(below) if below.result == expression.result => found.push(below.clone()),
            Part::Expression(below) => pending.extend(&below.parts),
            Part::Text(_) => {}
        }
    }
    let length = expression.to_string().len();
    found.retain(|replacement| replacement.to_string().len() < length);
    found
}

/// Counts the goal first, and parents before their children.
fn expression_at(program: &mut Program, place: usize) -> Option<&mut Expression> {
    fn expressions(parts: &mut [Part]) -> impl DoubleEndedIterator<Item = &mut Expression> {
        parts
            .iter_mut()
            .filter_map(|part| if let Part::Expression(expression) = part { Some(expression) } else { None })
    }
    let rules = program.functions.iter_mut().flat_map(|function| &mut function.rules);
    let mut pending: Vec<&mut Expression> =
        rules.flat_map(|rule| expressions(rule)).chain([&mut program.goal]).collect();
    for _ in 0..place {
        let passed = pending.pop()?;
        pending.extend(expressions(&mut passed.parts).rev());
    }
    pending.pop()
}

/// A function is defined before all that use it.
fn without_unused_functions(mut program: Program) -> Program {
    let mut used = program.goal.to_string();
    for place in (0..program.functions.len()).rev() {
        if used.contains(&program.functions[place].name) {
            used.extend(program.functions[place].rules.iter().flatten().map(Part::to_string));
        } else {
            program.functions.remove(place);
        }
    }
    program
}
