//! What a system knows of a symbol.

use crate::arithmetic::{Integer, Operation};
use curry_source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Constructor,
    /// The root of some left side, or a built-in operation.
    Function,
    /// Of a rule. A variable of the term to rewrite is a constant that means `Unknown`.
    Variable,
}

/// What a symbol stands for besides its rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Plain,
    Integer(Integer),
    Operation(Operation),
    /// No value: `==` cannot tell it from anything, and it is no part of the signature.
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub name: String,
    pub arity: usize,
    pub role: Role,
    pub meaning: Meaning,
    /// The indices of its `STRATEGY` pragma or its replacement map, or else the default.
    pub annotation: Vec<i32>,
    pub pragma: Option<Span>,
    /// The annotation is a replacement map, so it binds the strategies that ignore pragmas too.
    pub has_map: bool,
}

impl Symbol {
    pub(super) fn new(name: String, arity: usize, role: Role) -> Symbol {
        let mut symbol =
            Symbol { name, arity, role, meaning: Meaning::Plain, annotation: Vec::new(), pragma: None, has_map: false };
        symbol.evaluate_first(0..arity);
        symbol
    }

    /// Sets the annotation to these arguments and then the rules.
    pub(crate) fn evaluate_first(&mut self, arguments: impl IntoIterator<Item = usize>) {
        let indices = arguments.into_iter().map(|argument| argument as i32 + 1);
        self.annotation = indices.chain((self.role == Role::Function).then_some(0)).collect();
    }

    pub(crate) fn set_map(&mut self, arguments: impl IntoIterator<Item = usize>) {
        self.evaluate_first(arguments);
        self.has_map = true;
    }

    /// Whether the positive index of the argument is listed. Arguments count from 0 here, and from 1 in annotations.
    pub(crate) fn is_eager(&self, argument: usize) -> bool {
        (self.pragma.is_none() && !self.has_map) || self.annotation.contains(&(argument as i32 + 1))
    }

    pub(crate) fn is_on_demand(&self, argument: usize) -> bool {
        self.pragma.is_some() && self.annotation.contains(&-(argument as i32 + 1))
    }

    pub(crate) fn is_frozen(&self, argument: usize) -> bool {
        self.has_map && !self.is_eager(argument)
    }

    pub(crate) fn evaluates_all(&self) -> bool {
        (0..self.arity).all(|argument| self.is_eager(argument))
    }

    pub(crate) fn operation(&self) -> Option<Operation> {
        if let Meaning::Operation(operation) = self.meaning { Some(operation) } else { None }
    }
}
