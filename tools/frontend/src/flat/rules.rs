//! Rules as rows for `matching`. What is no constructor pattern becomes part of the right side: a functional pattern a
//! condition with `=:<=`, a repeated variable one with `=:=`, and a lazy pattern a selection for each of its variables.

use super::expression::{Translator, literal, variable};
use super::matching::{Row, Shape};
use super::term::{Draft, Term, Variable};
use super::{Head, named};
use crate::program::SET_FUNCTIONS;
use curry_check::Name;
use curry_check::tree::{self, Body, PatternKind};
use curry_core::Literal;

/// What the patterns of one rule add to its right side.
#[derive(Default)]
struct Additions {
    free: Vec<Variable>,
    bindings: Vec<(Variable, Term)>,
    matches: Vec<Term>,
    equations: Vec<Term>,
}

impl Translator<'_> {
    pub fn function(&mut self, name: Name, function: &tree::Function) -> Draft {
        let arguments = self.fresh_all(function.rules[0].patterns.len());
        let rows = function.rules.iter().map(|rule| self.rule(rule, &Term::failed())).collect();
        let mut body = self.every_match(&arguments, rows);
        if let Some(default) = &function.default_rule {
            body = Term::Or(body.into(), self.default_rule(&function.rules, default, &arguments).into());
        }
        Draft { name, parameters: function.dictionaries.iter().copied().map(variable).chain(arguments).collect(), body }
    }

    /// It applies if the set of the other rules' matches is empty (Antoy, Hanus: Default Rules for Curry).
    fn default_rule(&mut self, rules: &[tree::Rule], default: &tree::Rule, arguments: &[Variable]) -> Term {
        let packed =
            |items: Vec<Term>| items.into_iter().rfold(Term::tuple(vec![]), |rest, it| Term::tuple(vec![it, rest]));
        let mut test = |rule: &tree::Rule| {
            let body = self.guarded(&rule.right, &Term::failed(), |_, _| Term::tuple(vec![]));
            let Row { shapes, body } = self.row(&rule.patterns, body);
            let pair = |rest, shape| Shape::Node(Head::Constructor(Name::tuple(2)), vec![shape, rest]);
            Row { shapes: vec![shapes.into_iter().rfold(Shape::Any, pair)], body }
        };
        let (rows, parameter) = (rules.iter().map(&mut test).collect(), self.fresh());
        let body = self.every_match(&[parameter], rows);
        let test = self.anonymous("test", vec![parameter], body);
        let call = |text, arguments| Term::call(named(SET_FUNCTIONS.into(), text), arguments);
        let is_due = call("isEmpty", vec![call("set1", vec![test, packed(Term::variables(arguments))])]);
        let row = self.rule(default, &Term::failed());
        Term::branch(is_due, self.every_match(arguments, vec![row]), Term::failed())
    }

    pub fn rule(&mut self, rule: &tree::Rule, otherwise: &Term) -> Row {
        let body = self.right_side(&rule.right, otherwise);
        self.row(&rule.patterns, body)
    }

    /// `otherwise` is the result if no guard is true.
    pub fn right_side(&mut self, right: &tree::RightSide, otherwise: &Term) -> Term {
        self.guarded(right, otherwise, Self::expression)
    }

    fn guarded(
        &mut self,
        right: &tree::RightSide,
        otherwise: &Term,
        result: fn(&mut Self, &tree::Expression) -> Term,
    ) -> Term {
        self.within(&right.locals, |this| match &right.body {
            Body::Plain(expression) => result(this, expression),
            Body::Guarded(guards) => {
                let guards: Vec<_> =
                    guards.iter().map(|(test, then)| (this.expression(test), result(this, then))).collect();
                guards.into_iter().rfold(otherwise.clone(), |rest, (test, then)| Term::branch(test, then, rest))
            }
        })
    }

    pub fn row(&mut self, patterns: &[tree::Pattern], body: Term) -> Row {
        let mut additions = Additions::default();
        let shapes = patterns.iter().map(|pattern| self.shape(pattern, &mut additions)).collect();
        let Additions { free, bindings, matches, equations } = additions;
        let conditions = matches.into_iter().chain(equations).rev();
        let body = match conditions.reduce(|rest, first| Term::prelude("&>", vec![first, rest])) {
            Some(condition) => Term::prelude("cond", vec![condition, body]),
            None => body,
        };
        let body = if bindings.is_empty() { body } else { Term::Let(bindings, body.into()) };
        Row { shapes, body: if free.is_empty() { body } else { Term::Free(free, body.into()) } }
    }

    fn shape(&mut self, pattern: &tree::Pattern, additions: &mut Additions) -> Shape {
        curry_source::deeper(|| match &pattern.kind {
            PatternKind::Wildcard => Shape::Any,
            PatternKind::Variable(local) => Shape::variable(variable(*local)),
            PatternKind::Repeated(local, dictionary) => {
                Shape::variable(self.repetition(*local, *dictionary, additions))
            }
            PatternKind::Literal(Literal::String(text)) => Shape::list(
                text.chars().map(|it| Shape::Node(Head::Literal(Literal::Char(it.into())), vec![])).collect(),
            ),
            PatternKind::Literal(value) => Shape::Node(Head::Literal(value.clone()), vec![]),
            PatternKind::Number(number) => {
                Shape::Node(Head::Literal(self.module.evidence.literal(number).unwrap_or(number.value.clone())), vec![])
            }
            PatternKind::Constructor(constructor, fields) => Shape::Node(
                Head::Constructor(constructor.name),
                fields.iter().map(|it| self.shape(it, additions)).collect(),
            ),
            PatternKind::List(elements) => Shape::list(elements.iter().map(|it| self.shape(it, additions)).collect()),
            PatternKind::As(local, inner) => Shape::Bind(variable(*local), self.shape(inner, additions).into()),
            PatternKind::Lazy(inner) => {
                let whole = self.fresh();
                additions.bindings.extend(self.selections(inner, whole));
                Shape::variable(whole)
            }
            PatternKind::Call(.., dictionary) => {
                let (argument, call) = (self.fresh(), self.value(pattern, additions));
                additions
                    .matches
                    .push(Term::prelude("=:<=", vec![self.dictionary(*dictionary), call, Term::Variable(argument)]));
                Shape::variable(argument)
            }
        })
    }

    fn repetition(&mut self, first: tree::Local, dictionary: tree::Dictionary, additions: &mut Additions) -> Variable {
        let again = self.fresh();
        let sides = Term::variables(&[variable(first), again]);
        additions.equations.push(Term::prelude("=:=", vec![self.dictionary(dictionary)]).apply(sides));
        again
    }

    /// A part of a functional pattern, as an expression over free variables.
    fn value(&mut self, pattern: &tree::Pattern, additions: &mut Additions) -> Term {
        let mut all = |this: &mut Self, parts: &[tree::Pattern]| -> Vec<Term> {
            curry_source::deeper(|| parts.iter().map(|part| this.value(part, additions)).collect())
        };
        let free = match &pattern.kind {
            PatternKind::Literal(value) => return literal(value),
            PatternKind::Number(number) => return self.number(number),
            PatternKind::Constructor(constructor, fields) => {
                return Term::construct(constructor.name, all(self, fields));
            }
            PatternKind::List(elements) => return Term::list(all(self, elements)),
            PatternKind::Call(function, arguments, _) => return self.global(function).apply(all(self, arguments)),
            PatternKind::Lazy(inner) => return self.value(inner, additions),
            PatternKind::As(local, inner) => {
                let value = self.value(inner, additions);
                additions.bindings.push((variable(*local), value));
                return Term::Variable(variable(*local));
            }
            PatternKind::Wildcard => self.fresh(),
            PatternKind::Variable(local) => variable(*local),
            PatternKind::Repeated(local, dictionary) => self.repetition(*local, *dictionary, additions),
        };
        additions.free.push(free);
        Term::Variable(free)
    }

    /// Each variable of a pattern, with the call that takes it out of the whole.
    pub fn selections(&mut self, pattern: &tree::Pattern, whole: Variable) -> Vec<(Variable, Term)> {
        let (mut bound, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(next) = pending.pop() {
            if let PatternKind::Variable(local) | PatternKind::As(local, _) = &next.kind {
                bound.push(*local);
            }
            match &next.kind {
                PatternKind::As(_, inner) | PatternKind::Lazy(inner) => pending.push(inner),
                PatternKind::Constructor(_, parts) | PatternKind::List(parts) => pending.extend(parts.iter().rev()),
                _ => {}
            }
        }
        let mut selection = |local: tree::Local| {
            let (parameter, row) =
                (self.fresh(), self.row(std::slice::from_ref(pattern), Term::Variable(variable(local))));
            let body = self.every_match(&[parameter], vec![row]);
            (variable(local), self.anonymous("selFP", vec![parameter], body).apply([Term::Variable(whole)]))
        };
        bound.into_iter().map(&mut selection).collect()
    }
}
