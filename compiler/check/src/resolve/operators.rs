//! Builds the tree of a chain of operators by their fixities, without recursion, for expressions and patterns alike.

use super::Resolver;
use super::names::{Meaning, Target};
use crate::Fixity;
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{Associativity, QualifiedName};

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub name: QualifiedName,
    /// None for the minus sign of a negation.
    pub target: Option<Target>,
    fixity: Fixity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Operator {
    pub fn infix(name: QualifiedName, meaning: Meaning) -> Self {
        Operator { name, target: Some(meaning.target), fixity: meaning.fixity }
    }

    pub fn negation(span: Span) -> Self {
        let fixity = Fixity { associativity: Associativity::Left, precedence: 6 };
        Operator { name: QualifiedName { module: None, text: Symbol::from("-"), span }, target: None, fixity }
    }

    /// Whether it takes its operands before `outer` does, when it stands on this side of it.
    pub fn binds_before(self, outer: Operator, side: Side) -> bool {
        let wanted = if side == Side::Left { Associativity::Left } else { Associativity::Right };
        let (own, other) = (self.fixity, outer.fixity);
        own.precedence > other.precedence || (own == other && own.associativity == wanted)
    }

    /// An unknown operator's fixity is a guess, which should cause no more errors.
    pub fn is_unknown(self) -> bool {
        matches!(self.target, Some(Target::Unknown))
    }

    pub fn label(self, diagnostic: Diagnostic) -> Diagnostic {
        let what = if self.target.is_some() { format!("`{}`", self.name) } else { "a negation".to_owned() };
        diagnostic.label(self.name.span, format!("{what} is `{}`", self.fixity))
    }
}

/// The part of a chain that has been read.
pub(super) struct Chain<T> {
    operands: Vec<T>,
    operators: Vec<Operator>,
    /// Applies an operator to its left operand, of which a negation has none, and its right one.
    apply: fn(&mut Resolver, Operator, Option<T>, T) -> T,
}

impl<T> Chain<T> {
    pub fn new(apply: fn(&mut Resolver, Operator, Option<T>, T) -> T) -> Self {
        Chain { operands: vec![], operators: vec![], apply }
    }

    pub fn operand(&mut self, operand: T) {
        self.operands.push(operand);
    }

    pub fn negation(&mut self, resolver: &mut Resolver, span: Span) {
        let negation = Operator::negation(span);
        if let Some(&before) = self.operators.last()
            && !negation.binds_before(before, Side::Right)
            && !before.is_unknown()
        {
            let error = Diagnostic::error(span, format!("a negation cannot follow `{}` directly", before.name));
            resolver.scope.error(before.label(negation.label(error)).help("put it in parentheses, as in `(-1)`"));
        }
        self.operators.push(negation);
    }

    pub fn operator(&mut self, resolver: &mut Resolver, mut next: Operator) {
        while let Some(&before) = self.operators.last().filter(|&&before| !next.binds_before(before, Side::Right)) {
            if !before.binds_before(next, Side::Left) && !before.is_unknown() && !next.is_unknown() {
                resolver.scope.error(clash(before, next));
                // The grouping is a guess, so its types are not checked.
                next.target = Some(Target::Unknown);
            }
            self.reduce(resolver);
        }
        self.operators.push(next);
    }

    fn reduce(&mut self, resolver: &mut Resolver) {
        if let (Some(operator), Some(right)) = (self.operators.pop(), self.operands.pop()) {
            let left = operator.target.and_then(|_| self.operands.pop());
            self.operands.push((self.apply)(resolver, operator, left, right));
        }
    }

    /// The tree, and the operator at its root. The chain must end in an operand.
    pub fn finish(mut self, resolver: &mut Resolver) -> (T, Option<Operator>) {
        let root = self.operators.first().copied();
        while !self.operators.is_empty() {
            self.reduce(resolver);
        }
        (self.operands.swap_remove(0), root)
    }
}

fn clash(before: Operator, next: Operator) -> Diagnostic {
    let (first, second) = (before.name, next.name);
    let message = match first.text == second.text {
        true => format!("`{first}` cannot be chained without parentheses"),
        false => format!("`{first}` and `{second}` cannot be mixed without parentheses"),
    };
    let is_comparison = |name: QualifiedName| matches!(name.text.as_str(), "==" | "/=" | "<" | "<=" | ">" | ">=");
    next.label(before.label(Diagnostic::error(second.span, message))).help(
        match is_comparison(first) && is_comparison(second) {
            true => format!("to make both comparisons, write `a {first} b && b {second} c`"),
            false => "add parentheses to say which comes first".to_owned(),
        },
    )
}
