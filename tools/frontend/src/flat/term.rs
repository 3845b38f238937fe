//! Functions on their way to FlatCurry: without types, and with calls that have any number of arguments.

use super::types::Type;
use super::{Callee, Head};
use curry_check::Name;
use curry_core::Literal;

/// A local of the checked tree, or a later number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

#[derive(Clone)]
pub enum Term {
    Variable(Variable),
    /// No string.
    Literal(Literal),
    Call(Callee, Vec<Term>),
    /// Of something that is no call, to one argument.
    Apply(Box<Term>, Box<Term>),
    /// Recursive. A binding that is not used is dropped.
    Let(Vec<(Variable, Term)>, Box<Term>),
    /// Second names for variables.
    Alias(Vec<(Variable, Variable)>, Box<Term>),
    Free(Vec<Variable>, Box<Term>),
    Or(Box<Term>, Box<Term>),
    Case {
        is_flexible: bool,
        scrutinee: Box<Term>,
        branches: Vec<Branch>,
    },
    Typed(Box<Term>, Type),
    /// Where the guards of an alternative are all false, until it is known what comes after that.
    FallThrough,
}

pub type Branch = (Head, Vec<Variable>, Term);

/// A function that may still use the variables of the one that it stands in.
pub struct Draft {
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub body: Term,
}

impl Term {
    pub fn call(name: Name, arguments: Vec<Term>) -> Term {
        Term::Call(Callee::Function(name), arguments)
    }

    pub fn prelude(text: &str, arguments: Vec<Term>) -> Term {
        Term::call(Name::prelude(text), arguments)
    }

    pub fn construct(name: Name, fields: Vec<Term>) -> Term {
        Term::Call(Callee::Constructor(name), fields)
    }

    pub fn failed() -> Term {
        Term::prelude("failed", vec![])
    }

    pub fn boolean(value: bool) -> Term {
        Term::construct(Name::prelude(if value { "True" } else { "False" }), vec![])
    }

    pub fn integer(value: usize) -> Term {
        Term::Literal(Literal::Int(value as i64))
    }

    pub fn list(elements: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        let (empty, cons) = (Term::construct(Name::prelude("[]"), vec![]), Name::prelude(":"));
        elements.into_iter().rfold(empty, |rest, element| Term::construct(cons, vec![element, rest]))
    }

    pub fn string(text: &str) -> Term {
        Term::list(text.chars().map(|character| Term::Literal(Literal::Char(character.into()))))
    }

    pub fn tuple(components: Vec<Term>) -> Term {
        Term::construct(Name::tuple(components.len()), components)
    }

    pub fn variables(variables: &[Variable]) -> Vec<Term> {
        variables.iter().copied().map(Term::Variable).collect()
    }

    pub fn case(is_flexible: bool, scrutinee: Term, branches: Vec<Branch>) -> Term {
        if branches.is_empty() {
            Term::failed()
        } else {
            Term::Case { is_flexible, scrutinee: scrutinee.into(), branches }
        }
    }

    pub fn branch(condition: Term, then: Term, otherwise: Term) -> Term {
        let branch = |text, body| (Head::Constructor(Name::prelude(text)), vec![], body);
        Term::case(false, condition, vec![branch("True", then), branch("False", otherwise)])
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(self, |function, argument| match function {
            Term::Call(callee, mut earlier) => {
                earlier.push(argument);
                Term::Call(callee, earlier)
            }
            other => Term::Apply(other.into(), argument.into()),
        })
    }

    /// Visits each term directly inside, with the variables that this one binds for it.
    pub fn each_part(&mut self, visit: &mut impl FnMut(&[Variable], &mut Term)) {
        curry_source::deeper(|| match self {
            Term::Variable(_) | Term::Literal(_) | Term::FallThrough => {}
            Term::Call(_, arguments) => arguments.iter_mut().for_each(|argument| visit(&[], argument)),
            Term::Apply(first, second) | Term::Or(first, second) => {
                [first, second].into_iter().for_each(|it| visit(&[], it))
            }
            Term::Let(bindings, body) => {
                let bound: Vec<Variable> = bindings.iter().map(|(variable, _)| *variable).collect();
                bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).for_each(|part| visit(&bound, part));
            }
            Term::Alias(pairs, body) => visit(&Vec::from_iter(pairs.iter().map(|(second, _)| *second)), body),
            Term::Free(bound, body) => visit(bound, body),
            Term::Case { scrutinee, branches, .. } => {
                visit(&[], scrutinee);
                branches.iter_mut().for_each(|(_, bound, body)| visit(bound, body));
            }
            Term::Typed(body, _) => visit(&[], body),
        })
    }

    /// Visits the terms inside this one, and then this one.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.each_part(&mut |_, part| part.walk(visit));
        visit(self);
    }

    pub fn count(&mut self, counts: impl Fn(&Term) -> bool) -> usize {
        let mut count = 0;
        self.walk(&mut |term| count += usize::from(counts(term)));
        count
    }

    pub fn falling_to(mut self, next: &Term) -> Term {
        self.walk(&mut |term| {
            if let Term::FallThrough = term {
                *term = next.clone();
            }
        });
        self
    }
}
