//! `do` blocks and list comprehensions.

use crate::build::{Lets, at, branch, condition, cons, flexible, integer, string, variable};
use crate::expression::spine;
use crate::lowering::Lowering;
use crate::matching::{Subject, automaton};
use crate::pattern::Sides;
use curry_check::tree::{self, Evidence, ExpressionKind, Pattern, Statement, StatementKind};
use curry_core::{Comparison, Expression, IntOperation, Known, Matching, Primitive, Variable, known};
use curry_source::deeper;

impl Lowering<'_> {
    pub fn statements(&mut self, statements: &[Statement], last: &tree::Expression) -> Expression {
        let Some((first, later)) = statements.split_first() else { return self.expression(last) };
        deeper(|| match &first.kind {
            StatementKind::Let(groups) => self.bindings(groups).around(self.statements(later, last)),
            StatementKind::Expression { expression, monad } => {
                let actions = vec![self.expression(expression), self.statements(later, last)];
                self.prelude_method(Known::Then, *monad, actions)
            }
            StatementKind::Bind { pattern, source, monad, fail } => {
                let (source, result) = (self.expression(source), self.fresh());
                let mismatch =
                    fail.map(|it| self.prelude_method(Known::Fail, it, vec![string("Pattern match failed!")]));
                let rest = self.match_one(pattern, result, mismatch, |this| this.statements(later, last));
                self.prelude_method(Known::Bind, *monad, vec![source, Expression::lambda(vec![result], rest)])
            }
        })
    }

    /// `case subject of { pattern -> matched; _ -> mismatch }`
    fn match_one(
        &mut self,
        pattern: &Pattern,
        subject: Variable,
        mut mismatch: Option<Expression>,
        mut matched: impl FnMut(&mut Self) -> Expression,
    ) -> Expression {
        let mut sides = Sides::new(self.source, 1);
        sides.add_row(std::slice::from_ref(pattern), false);
        sides.add_row(&[], false);
        let (automaton, subject) = (automaton(&sides.table), Subject::Variables(vec![subject]));
        let case = self.match_sides(&sides, &automaton, Matching::Rigid, subject, |this, row, _| {
            if row == 0 { matched(this) } else { mismatch.take().unwrap_or_default() }
        });
        if sides.table.tests.is_empty() { case } else { at(pattern.span, case) }
    }

    /// `[element | qualifiers] ++ rest`, as a loop for each generator that builds no list but the result. `rest` binds
    /// no variable, so it may be copied.
    pub fn comprehension(
        &mut self,
        element: &tree::Expression,
        qualifiers: &[Statement],
        rest: Expression,
    ) -> Expression {
        let Some((first, later)) = qualifiers.split_first() else { return cons(self.expression(element), rest) };
        deeper(|| match &first.kind {
            StatementKind::Let(groups) => self.bindings(groups).around(self.comprehension(element, later, rest)),
            StatementKind::Expression { expression, .. } => {
                let test = self.expression(expression);
                at(first.span, condition(test, self.comprehension(element, later, rest.clone()), Some(rest)))
            }
            StatementKind::Bind { pattern, source, .. } => {
                let (generator, state) = (self.fresh(), self.fresh());
                let go_on = |next| Expression::apply(variable(generator), vec![next]);
                let step = |this: &mut Self, item, next: Expression| {
                    this.match_one(pattern, item, Some(next.clone()), |this| {
                        this.comprehension(element, later, next.clone())
                    })
                };
                let mut lets = Lets::default();
                let (start, body) = if let Some([from, to]) = self.int_range(source) {
                    let (from, to) = (self.expression(from), self.expression(to));
                    let bounds = vec![variable(state), self.share(to, &mut lets)];
                    let is_past = Expression::Primitive(Primitive::CompareInt(Comparison::Greater), bounds);
                    let next =
                        Expression::Primitive(Primitive::Int(IntOperation::Add), vec![variable(state), integer(1)]);
                    (from, condition(is_past, rest, Some(step(self, state, go_on(next)))))
                } else {
                    let (item, tail) = (self.fresh(), self.fresh());
                    let more = branch(known::cons(), vec![item, tail], step(self, item, go_on(variable(tail))));
                    (self.expression(source), flexible(variable(state), vec![branch(known::nil(), vec![], rest), more]))
                };
                lets.bind_all(vec![(generator, Expression::lambda(vec![state], at(first.span, body)))], true);
                lets.around(go_on(start))
            }
        })
    }

    /// The bounds of `[from .. to]` at the type `Int`.
    fn int_range<'e>(&self, source: &'e tree::Expression) -> Option<[&'e tree::Expression; 2]> {
        let (head, bounds) = spine(source);
        let ExpressionKind::Global(function) = &head.kind else { return None };
        let evidence = &self.source.evidence;
        let Evidence::Instance(instance, _) = evidence.get(evidence.list(function.dictionaries).next()?) else {
            return None;
        };
        (function.name.is(Known::EnumFromTo) && instance == Known::EnumInt.qualified())
            .then(|| bounds.try_into().ok())?
    }
}
