//! Cases: a known value selects its branch, and in the branches of any other its value is known.

use super::facts::{Known, State};
use super::{Context, Frame, Operand, Scope, Simplifier};
use crate::limits::binding::MEMORY;
use crate::tree::is_exhaustive;
use curry_core::known::{boolean, done};
use curry_core::{Branch, Case, Constructor, Expression, Gives, Literal, Matching, Pattern, Variable};
use std::mem::take;

/// A case that waits for its scrutinee.
#[derive(Clone, Copy)]
pub struct Select<'s> {
    pub case: &'s Case,
    pub scope: Scope<'s>,
    pub next: Context,
    /// Set if several scrutinees may reach it; its alternatives then become join points.
    pub shared: Option<usize>,
}

/// The branch for a constant or a constructor; none stands for the default.
pub fn branch_for(case: &Case, constructor: Option<Constructor>, literal: Option<&Literal>) -> Option<usize> {
    let matches = |branch: &Branch| match &branch.pattern {
        Pattern::Constructor(own, _) => Some(own.tag) == constructor.map(|constructor| constructor.tag),
        Pattern::Literal(own) => Some(own) == literal,
    };
    case.branches.iter().position(matches)
}

/// Whether a value that matches no branch of `unmatched` cannot match the pattern.
pub fn is_excluded(pattern: &Pattern, unmatched: &Case) -> bool {
    unmatched.branches.iter().take(MEMORY).any(|branch| match (&branch.pattern, pattern) {
        (Pattern::Constructor(one, _), Pattern::Constructor(other, _)) => one.tag == other.tag,
        (one, other) => one == other,
    })
}

/// Whether its only value is `True`.
fn is_constraint(expression: &Expression) -> bool {
    matches!(expression, Expression::Primitive(primitive, _) if primitive.effects().gives == Gives::True)
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn atom(&mut self, atom: Expression, context: Context) -> Expression {
        let atom = if let Expression::Variable(_) = atom { self.facts.canonical(&atom).clone() } else { atom };
        if let Expression::Literal(Literal::String(text)) = atom {
            return self.string(text, context);
        }
        let select = match self.frames[context] {
            Frame::Return => return atom,
            Frame::Select(select) => Some(select),
            Frame::Apply(..) => None,
        };
        let atoms = |parts: &[Expression]| parts.iter().cloned().map(Operand::Atom).collect();
        match (select, &atom, self.facts.known(&atom)) {
            (None, _, Known::Partial(name, arguments)) => self.call(*name, atoms(arguments), self.site, context),
            (_, Expression::Call(name, _), _) => self.call(*name, vec![], self.site, context),
            (Some(select), _, Known::Constructor(constructor, fields)) => {
                let branch = branch_for(select.case, Some(*constructor), None);
                self.alternative(select, branch, atoms(fields), Some(atom))
            }
            (Some(select), Expression::Construct(constructor, _), _) => {
                self.alternative(select, branch_for(select.case, Some(*constructor), None), vec![], Some(atom))
            }
            (Some(select), Expression::Literal(literal), _) => {
                self.alternative(select, branch_for(select.case, None, Some(literal)), vec![], Some(atom))
            }
            (Some(select), _, known) if self.takes_default(select.case, self.facts.state(&atom), known) => {
                self.alternative(select, None, vec![], Some(atom))
            }
            _ => self.residual(atom, context),
        }
    }

    /// Whether a value is evaluated as far as the case needs, and matches none of its branches.
    fn takes_default(&self, case: &Case, state: State, known: &Known) -> bool {
        match (state, known) {
            (State::Lazy, _) => false,
            (State::Evaluated, _) => {
                case.branches.is_empty() && case.matching == Matching::Flexible && self.round.knowledge.no_lazy_bindings
            }
            (_, Known::Unmatched(earlier)) => case.branches.iter().all(|branch| is_excluded(&branch.pattern, earlier)),
            _ => case.branches.is_empty(),
        }
    }

    pub(super) fn construct(
        &mut self,
        constructor: Constructor,
        fields: Vec<Operand<'s>>,
        context: Context,
    ) -> Expression {
        if fields.is_empty() {
            return self.atom(Expression::Construct(constructor, vec![]), context);
        }
        if let Frame::Select(select) = self.frames[context]
            && select.case.binder.is_none_or(|binder| select.scope.unit.occurrence(binder).count == 0)
        {
            return self.alternative(select, branch_for(select.case, Some(constructor), None), fields, None);
        }
        let mut prefix = self.prefix();
        let result = if let Frame::Select(_) = self.frames[context] {
            let fields = fields.into_iter().map(|field| self.share(field, &mut prefix)).collect();
            let atom = self.name(Expression::Construct(constructor, fields), 1, &mut prefix);
            self.atom(atom, context)
        } else {
            let value = self.constructed(constructor, fields, &mut prefix);
            self.residual(value, context)
        };
        self.wrap(prefix, result)
    }

    /// Goes on with a branch or the default, given its fields, and the whole value if the case's binder is used.
    pub(super) fn alternative(
        &mut self,
        select: Select<'s>,
        branch: Option<usize>,
        fields: Vec<Operand<'s>>,
        whole: Option<Expression>,
    ) -> Expression {
        let Some((variables, body)) = parts(select.case, branch) else { return Expression::Fail };
        if let Some(shared) = select.shared.filter(|_| !self.is_copied(select, body)) {
            return self.jump_to_alternative(shared, branch, fields, whole);
        }
        if let (Some(binder), Some(whole)) = (select.case.binder, whole) {
            self.set(binder, select.scope, Operand::Atom(whole));
        }
        let mut prefix = self.prefix();
        self.bind_all(variables, select.scope, fields, &mut prefix);
        let body = self.expression(body, select.scope, select.next);
        self.wrap(prefix, body)
    }

    pub(super) fn residual_case(&mut self, scrutinee: Expression, select: Select<'s>) -> Expression {
        if let Some(shared) = select.shared.filter(|_| self.is_matched_elsewhere(select)) {
            return self.jump_to_case(shared, scrutinee);
        }
        let case = select.case;
        let state = self.state_after(&scrutinee);
        let matching = if state == State::Bound { Matching::Rigid } else { case.matching };
        let is_bound = matching == Matching::Rigid || !case.branches.is_empty();
        let (next, opened) = match select.shared {
            None if self.has_several_results(case) => self.open(select.next),
            _ => (select.next, vec![]),
        };
        let select = Select { next, ..select };
        let outside = self.facts.mark();
        let binder = self.facts.fresh(if is_bound { State::Bound } else { State::Evaluated });
        let known = self.facts.known(&scrutinee).clone();
        self.name_scrutinee(&scrutinee, binder);
        let is_possible = |pattern: &Pattern| match (&known, &scrutinee) {
            (Known::Unmatched(earlier), _) => !is_excluded(pattern, earlier),
            (_, scrutinee) if is_constraint(scrutinee) => {
                matches!(pattern, Pattern::Constructor(constructor, _) if *constructor == boolean(true))
            }
            _ => true,
        };
        let mut branches = vec![];
        for (index, branch) in case.branches.iter().enumerate().filter(|(_, branch)| is_possible(&branch.pattern)) {
            let mark = self.facts.mark();
            let fields: Vec<_> = branch.pattern.variables().iter().map(|_| self.facts.fresh(State::Lazy)).collect();
            let pattern = self.assume_pattern(binder, &branch.pattern, fields);
            let fields = pattern.variables().iter().map(|&field| Operand::Atom(Expression::Variable(field))).collect();
            let body = self.alternative(select, Some(index), fields, Some(Expression::Variable(binder)));
            branches.push(Branch { pattern, body });
            self.facts.restore(mark);
        }
        let mut result = Case { matching, scrutinee, binder: Some(binder), branches, default: None };
        if case.default.is_some() && !is_exhaustive(&result) {
            self.assume_default(binder, case);
            result.default = Some(self.alternative(select, None, vec![], Some(Expression::Variable(binder))));
        }
        self.facts.restore(outside);
        let result = self.tidy(result, state);
        self.close(opened, result)
    }

    /// What is known about the head normal form of some output.
    pub(super) fn state_after(&self, output: &Expression) -> State {
        let is_bound = match output {
            Expression::Primitive(primitive, _) => primitive.effects().gives != Gives::NormalForm,
            Expression::Literal(_) => true,
            other => self.facts.state(other) == State::Bound,
        };
        if is_bound || self.round.knowledge.no_variables { State::Bound } else { State::Evaluated }
    }

    fn name_scrutinee(&mut self, scrutinee: &Expression, binder: Variable) {
        match scrutinee {
            Expression::Variable(variable) => {
                let fact = &self.facts[*variable];
                let (is_integer, is_world, parent) = (fact.is_integer, fact.is_world, fact.parent);
                let fact = &mut self.facts[binder];
                (fact.is_integer, fact.is_world, fact.parent) = (is_integer, is_world, parent);
                self.facts.assume(*variable, Known::Same(Expression::Variable(binder)));
            }
            Expression::Primitive(primitive, operands) if primitive.is_arithmetic() => {
                self.facts.computed(*primitive, operands, binder)
            }
            _ => {}
        }
    }

    /// Notes that `binder` matches the pattern, and returns the pattern with the given fields.
    pub(super) fn assume_pattern(&mut self, binder: Variable, pattern: &Pattern, fields: Vec<Variable>) -> Pattern {
        match pattern {
            // A pattern for zero matches both zeros.
            Pattern::Literal(Literal::Float(_)) => pattern.clone(),
            Pattern::Literal(literal) => {
                self.facts.assume(binder, Known::Same(Expression::Literal(literal.clone())));
                pattern.clone()
            }
            Pattern::Constructor(constructor, _) => {
                let known = match fields.first() {
                    None => Known::Same(Expression::Construct(*constructor, vec![])),
                    Some(&first) => {
                        self.facts[first].parent = Some(binder);
                        Known::Constructor(*constructor, fields.iter().copied().map(Expression::Variable).collect())
                    }
                };
                self.facts.assume(binder, known);
                Pattern::Constructor(*constructor, fields)
            }
        }
    }

    fn assume_default(&mut self, binder: Variable, case: &'s Case) {
        let known = match case.branches.as_slice() {
            [] => return,
            [Branch { pattern: Pattern::Constructor(other, _), .. }] if *other == boolean(other.tag == 1) => {
                Known::Same(Expression::Construct(boolean(other.tag == 0), vec![]))
            }
            _ => Known::Unmatched(case),
        };
        self.facts.assume(binder, known);
    }

    /// Removes from a case of the output what does nothing. `state` is that of its scrutinee, once evaluated.
    fn tidy(&mut self, mut case: Case, state: State) -> Expression {
        let binder = case.binder.map(Expression::Variable);
        case.default.take_if(|default| *default == Expression::Fail && !case.branches.is_empty());
        if self.round.knowledge.prunes
            && case.default.is_none()
            && case.branches.iter().any(|it| it.body != Expression::Fail)
        {
            case.branches.retain(|branch| branch.body != Expression::Fail);
        }
        let is_identity = |branch: &Branch| match (&branch.pattern, &branch.body) {
            (Pattern::Constructor(constructor, _), Expression::Construct(built, fields)) => {
                built == constructor && fields.is_empty()
            }
            (_, body) => Some(body) == binder.as_ref(),
        };
        let only_true = is_constraint(&case.scrutinee);
        let never_waits = state == State::Bound
            || match case.branches.first() {
                Some(branch) => matches!(branch.pattern, Pattern::Constructor(constructor, _) if constructor == done()),
                None => case.matching == Matching::Flexible,
            };
        if never_waits
            && (is_exhaustive(&case) || (only_true && !case.branches.is_empty()))
            && case.branches.iter().all(is_identity)
            && (case.default.is_none() || case.default == binder)
        {
            return case.scrutinee;
        }
        // The inner case has its own name for the value, so nothing else mentions the outer binder.
        if let (true, Some(Expression::Case(inner))) = (case.branches.is_empty(), &mut case.default)
            && Some(&inner.scrutinee) == binder.as_ref()
        {
            inner.scrutinee = take(&mut case.scrutinee);
            if case.matching == Matching::Rigid {
                inner.matching = Matching::Rigid;
            }
            return case.default.unwrap_or_default();
        }
        Expression::Case(Box::new(case))
    }
}

/// The variables and the body of a branch or of the default.
pub fn parts(case: &Case, branch: Option<usize>) -> Option<(&[Variable], &Expression)> {
    match branch {
        Some(index) => Some((case.branches[index].pattern.variables(), &case.branches[index].body)),
        None => case.default.as_ref().map(|default| (&[][..], default)),
    }
}
