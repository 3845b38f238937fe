//! A generated program: text that remembers its subexpressions and their types, so that it can be shrunk.

use crate::types::Type;
use std::fmt::{self, Write};

#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    pub functions: Vec<Function>,
    pub goal: Expression,
    /// Its values come in a fixed order under depth-first search.
    pub is_ordered: bool,
    /// Of a search without an end: how much work it may take to reach its value.
    pub most_work: Option<u64>,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub signature: String,
    pub rules: Vec<Vec<Part>>,
}

#[derive(Clone)]
pub struct Expression {
    pub result: Type,
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub enum Part {
    Text(String),
    Expression(Expression),
}

impl Expression {
    pub fn text(result: &Type, text: impl Into<String>) -> Expression {
        Expression { result: result.clone(), parts: vec![Part::Text(text.into())] }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.parts.iter().try_for_each(|part| part.fmt(out))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Text(text) => out.write_str(text),
            Part::Expression(expression) => expression.fmt(out),
        }
    }
}

impl Program {
    pub fn is_action(&self) -> bool {
        self.goal.result == Type::Action
    }

    /// The declarations, with the goal as a constant of this name.
    pub fn source(&self, goal_name: &str) -> String {
        let mut source = String::new();
        for function in &self.functions {
            let _ = writeln!(source, "{} :: {}", function.name, function.signature);
            for rule in &function.rules {
                let _ = writeln!(source, "{} {}", function.name, rule.iter().map(Part::to_string).collect::<String>());
            }
            source.push('\n');
        }
        source + &format!("{goal_name} :: {}\n{goal_name} = {}\n\n", self.goal.result, self.goal)
    }
}

/// One module for many programs, all actions or none, so that the library is compiled once for them all. Its `main`
/// runs the program whose number is the count of its arguments.
pub fn module(programs: &[Program]) -> String {
    let mut source = include_str!("Preamble.curry").to_string() + "\n";
    let mut answers = vec![];
    let mut main = String::from("main = case length (unsafePerformIO getArgs) of\n");
    for (number, program) in programs.iter().enumerate() {
        source += &program.source(&format!("goal{number}"));
        if program.is_action() {
            let _ = writeln!(main, "  {number} -> goal{number}");
        } else {
            // Without `Show`, a value is printed by its structure, with its variables.
            answers.push(format!("Answer{number} {}", program.goal.result));
            let _ = writeln!(main, "  {number} -> Answer{number} goal{number}");
        }
    }
    if !answers.is_empty() {
        let _ = writeln!(source, "data Answer = {}\n", answers.join(" | "));
    }
    source + &main
}
