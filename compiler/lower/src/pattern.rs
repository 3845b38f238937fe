//! Patterns. Their constructors and literals go into a matching table. What is left is done at the leaf of a row: its
//! variables are bound, its lazy patterns become selectors, and its functional patterns and repeated variables become
//! conditions.

use crate::build::{Lets, at, condition, list, tuple, variable};
use crate::expression::literal;
use crate::lowering::Lowering;
use crate::matching::{self, Graph, Head, Leaves, Position, Row, Subject, Table, TestId};
use curry_check::tree::{self, EvidenceTable, Local, Pattern, PatternKind};
use curry_core::{Expression, Literal, Matching, Primitive, Variable, known};
use curry_source::{Span, deeper};
use rustc_hash::FxHashSet;

/// What a row does with a position that it uses.
#[derive(Clone, Copy)]
pub enum Use<'a> {
    Variable(Local),
    Repeated(Local, Span),
    Lazy(&'a Pattern),
    Functional(&'a Pattern),
}

/// The left-hand sides of some rules or alternatives.
pub struct Sides<'a> {
    pub table: Table,
    /// For each row, in the order of [`Row::uses`].
    pub uses: Vec<Vec<Use<'a>>>,
    evidence: &'a EvidenceTable,
}

impl<'a> Sides<'a> {
    pub fn new(source: &'a tree::Module, arguments: usize) -> Self {
        Sides { table: Table::new(arguments), uses: vec![], evidence: &source.evidence }
    }

    pub fn add_row(&mut self, patterns: &'a [Pattern], falls_through: bool) {
        let row = self.uses.len();
        self.uses.push(vec![]);
        self.table.rows.push(Row { falls_through, ..Row::default() });
        self.table.rows[row].tests = self.tests(patterns, 0);
    }

    /// Whether matching a row takes more than the table's tests.
    pub fn has_conditions(&self) -> bool {
        self.uses.iter().flatten().any(|it| !matches!(it, Use::Variable(_)))
    }

    fn tests(&mut self, patterns: &'a [Pattern], first: Position) -> Vec<TestId> {
        patterns.iter().zip(first..).filter_map(|(pattern, position)| self.test(pattern, position)).collect()
    }

    fn test(&mut self, pattern: &'a Pattern, position: Position) -> Option<TestId> {
        deeper(|| match &pattern.kind {
            PatternKind::Wildcard => None,
            PatternKind::Variable(local) => self.note(position, Use::Variable(*local)),
            PatternKind::Repeated(local, _) => self.note(position, Use::Repeated(*local, pattern.span)),
            PatternKind::Lazy(inner) => self.note(position, Use::Lazy(inner)),
            PatternKind::Call(..) => self.note(position, Use::Functional(pattern)),
            PatternKind::As(local, inner) => {
                self.note(position, Use::Variable(*local));
                self.test(inner, position)
            }
            PatternKind::Literal(Literal::String(text)) => {
                self.list(text.chars(), position, |this, it, position| this.literal(Literal::Char(it.into()), position))
            }
            PatternKind::Literal(value) => self.literal(value.clone(), position),
            PatternKind::Number(number) => {
                self.literal(self.evidence.literal(number).expect("a pattern's number has a known type"), position)
            }
            PatternKind::List(elements) => self.list(elements.iter(), position, Self::test),
            PatternKind::Constructor(constructor, fields) if constructor.is_newtype => {
                let wrappers = self.table.wrappers.entry(position).or_default();
                if !wrappers.contains(&constructor.core.name) {
                    wrappers.push(constructor.core.name);
                }
                self.test(&fields[0], position)
            }
            PatternKind::Constructor(constructor, fields) => {
                let head = self.table.head(Head::Constructor(constructor.core));
                let first = self.table.open(position, head).start;
                let below = self.tests(fields, first);
                Some(self.table.test(position, head, below))
            }
        })
    }

    /// Notes a use, which tests nothing.
    fn note(&mut self, position: Position, usage: Use<'a>) -> Option<TestId> {
        let row = self.uses.len() - 1;
        self.table.rows[row].uses.push(position);
        self.uses[row].push(usage);
        None
    }

    fn literal(&mut self, value: Literal, position: Position) -> Option<TestId> {
        let head = self.table.head(Head::Literal(value));
        Some(self.table.test(position, head, vec![]))
    }

    fn list<T>(
        &mut self,
        elements: impl Iterator<Item = T>,
        mut position: Position,
        test: impl Fn(&mut Self, T, Position) -> Option<TestId>,
    ) -> Option<TestId> {
        let [nil, cons] = [known::nil(), known::cons()].map(|it| self.table.head(Head::Constructor(it)));
        let mut cells = Vec::new();
        for element in elements {
            let head = self.table.open(position, cons).start;
            cells.push((position, test(self, element, head)));
            position = head + 1;
        }
        let end = self.table.test(position, nil, vec![]);
        let link = |tail, (cell, head): (Position, Option<TestId>)| {
            self.table.test(cell, cons, head.into_iter().chain([tail]).collect())
        };
        Some(cells.into_iter().rev().fold(end, link))
    }
}

/// Two variables that a repeated variable makes equal, and where it stands.
pub type Equation = (Variable, Variable, Span);

/// The leaves of a graph, from a function of the row, the variables that it uses, and what follows its guards.
pub struct LeavesBy<'l, 'a, F>(pub &'l mut Lowering<'a>, pub F);

impl<'a, F> Leaves for LeavesBy<'_, 'a, F>
where
    F: FnMut(&mut Lowering<'a>, usize, Vec<Variable>, Option<Expression>) -> Expression,
{
    fn fresh(&mut self) -> Variable {
        self.0.fresh()
    }

    fn leaf(&mut self, row: usize, variables: Vec<Variable>, otherwise: Option<Expression>) -> Expression {
        self.1(self.0, row, variables, otherwise)
    }
}

/// What stands between the tests of a row and its right-hand side.
#[derive(Default)]
struct Preamble {
    lets: Lets,
    /// The variables that functional patterns bind.
    narrowed: FxHashSet<Local>,
    equations: Vec<Equation>,
}

impl Lowering<'_> {
    /// `right_side` is given a row, with its variables in scope, and what follows its guards if that is not failure.
    pub fn match_sides(
        &mut self,
        sides: &Sides,
        graph: &Graph,
        matching: Matching,
        subject: Subject,
        mut right_side: impl FnMut(&mut Self, usize, Option<Expression>) -> Expression,
    ) -> Expression {
        let leaf = |this: &mut Self, row: usize, variables: Vec<Variable>, otherwise: Option<Expression>| {
            this.leaf(&sides.uses[row], &variables, |this| right_side(this, row, otherwise))
        };
        matching::emit(&sides.table, graph, matching, subject, &mut LeavesBy(self, leaf))
    }

    fn leaf(&mut self, uses: &[Use], at_hand: &[Variable], body: impl FnOnce(&mut Self) -> Expression) -> Expression {
        let mut preamble = Preamble::default();
        let (mut patterns, mut values, mut span) = (vec![], vec![], None::<Span>);
        for (&usage, &value) in uses.iter().zip(at_hand) {
            match usage {
                Use::Variable(local) => self.identify(local, value),
                Use::Repeated(local, span) => preamble.equations.push((self.local(local), value, span)),
                Use::Lazy(pattern) => {
                    self.declare_pattern(pattern);
                    let selectors = self.selectors(pattern, value, &mut preamble.equations);
                    preamble.lets.bind_all(selectors, false);
                }
                Use::Functional(pattern) => {
                    patterns.push(self.narrowed(pattern, &mut preamble));
                    values.push(variable(value));
                    span = Some(span.unwrap_or(pattern.span).to(pattern.span));
                }
            }
        }
        // One call matches all the functional patterns, so that it notices a variable that they share.
        let matching =
            span.map(|span| (span, Expression::Primitive(Primitive::LazyUnify, vec![tuple(patterns), tuple(values)])));
        let equate = |(first, again, span): Equation| {
            (span, Expression::Primitive(Primitive::Unify, vec![variable(first), variable(again)]))
        };
        // They are solved side by side, since one may bind what another waits for.
        let both = |(later_span, later): (Span, _), (span, first): (Span, _)| {
            (span, Expression::Primitive(Primitive::Both, vec![at(span, first), at(later_span, later)]))
        };
        let constraints = matching.into_iter().chain(preamble.equations.into_iter().map(equate)).rev().reduce(both);
        let body = match (constraints, body(self)) {
            (Some((span, constraint)), body) => at(span, condition(constraint, body, None)),
            (None, body) => body,
        };
        preamble.lets.around(body)
    }

    /// A functional pattern as an expression, whose variables are free.
    fn narrowed(&mut self, pattern: &Pattern, preamble: &mut Preamble) -> Expression {
        let mut all = |this: &mut Self, patterns: &[Pattern]| -> Vec<Expression> {
            patterns.iter().map(|pattern| deeper(|| this.narrowed(pattern, preamble))).collect()
        };
        let free = at(pattern.span, Expression::Free);
        let (local, value) = match &pattern.kind {
            PatternKind::Wildcard => return free,
            PatternKind::Literal(value) => return literal(value),
            PatternKind::Number(number) => return self.number(number),
            PatternKind::List(elements) => return list(all(self, elements)),
            PatternKind::Lazy(inner) => return self.narrowed(inner, preamble),
            PatternKind::Constructor(constructor, fields) => {
                let fields = all(self, fields);
                return self.construct(*constructor, fields);
            }
            PatternKind::Call(function, arguments, _) => {
                let arguments = all(self, arguments);
                return self.call(function, arguments, pattern.span);
            }
            PatternKind::Repeated(local, _) if preamble.narrowed.contains(local) => {
                return variable(self.local(*local));
            }
            PatternKind::Repeated(local, _) => {
                let again = self.fresh();
                preamble.lets.bind(again, free);
                preamble.equations.push((self.local(*local), again, pattern.span));
                return variable(again);
            }
            PatternKind::Variable(local) => (*local, free),
            PatternKind::As(local, inner) => (*local, deeper(|| self.narrowed(inner, preamble))),
        };
        let name = self.declare(local);
        preamble.narrowed.insert(local);
        preamble.lets.bind(name, value);
        variable(name)
    }
}
