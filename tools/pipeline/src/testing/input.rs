//! A made-up value, and its code for the library's `Test.Prop.Inputs`.

use curry_host::Term;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    /// The number of its type.
    pub of: usize,
    pub value: Value,
    /// The fields of a constructor, or the results of a function.
    pub parts: Rc<[Input]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(i64),
    /// By its bits.
    Float(u64),
    Char(char),
    /// By its place in its type.
    Constructor(usize),
    /// It takes one of its results by a hash of its argument.
    Function,
    /// By its place among the values of a generator.
    Generated(usize),
    Failed,
}

/// The characters by their size: one of each kind comes early.
pub fn characters() -> impl Iterator<Item = String> {
    const EARLY: [&str; 7] = ["a", "b ", "A0", "c\n", "\"\\", "\t\u{e4}", "\0\u{20ac}"];
    let others = (' '..='~').filter(|it| !EARLY.iter().any(|early| early.contains(*it)));
    EARLY.map(String::from).into_iter().chain(others.map(String::from))
}

impl Value {
    pub fn float(value: f64) -> Value {
        // A negative zero would be a second zero.
        Value::Float((value + 0.0).to_bits())
    }
}

impl Input {
    pub fn leaf(of: usize, value: Value) -> Input {
        Input { of, value, parts: Rc::default() }
    }

    pub fn contains(&self, value: Value) -> bool {
        self.value == value || self.parts.iter().any(|part| part.contains(value))
    }

    /// With `labels`, which counts them in preorder, the functions report their calls.
    pub fn code(&self, labels: &mut Option<i64>) -> Term {
        let literal = |term| Term::Tuple(vec![Term::Int(0), Term::List(vec![term])]);
        let number = match self.value {
            Value::Int(value) => return literal(Term::Int(value)),
            Value::Float(bits) => return literal(Term::Float(f64::from_bits(bits))),
            Value::Char(value) => return literal(Term::Char(value.into())),
            Value::Constructor(place) | Value::Generated(place) => place as i64,
            Value::Function => {
                *labels = labels.map(|last| last + 1);
                labels.unwrap_or(0)
            }
            Value::Failed => -1,
        };
        Term::Tuple(vec![Term::Int(number), self.codes_of_parts(labels)])
    }

    pub fn codes_of_parts(&self, labels: &mut Option<i64>) -> Term {
        Term::List(self.parts.iter().map(|part| part.code(labels)).collect())
    }
}
