//! Recursive functions that are inlined all the same, because the number of turns is bounded: a consumer that is given
//! a short list that is written out, and a producer whose first cell is matched before the rest goes to a consumer.

use super::{Binding, Context, Frame, Operand, Scope, Simplifier};
use crate::limits::unrolling::{CELLS, UNROLLED_SIZE, WHILE_SEARCHING};
use crate::round::Unit;
use curry_core::known::{cons, nil};
use curry_core::{Expression, Literal, Pattern, Symbol};

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn is_worth_unrolling(&mut self, unit: &Unit, arguments: &[Operand<'s>], context: Context) -> bool {
        if !self.round.knowledge.whole_program
            || self.cold
            || unit.size > UNROLLED_SIZE
            || arguments.len() != unit.arity()
        {
            return false;
        }
        let name = unit.function.name;
        let scale = if self.round.host_is_searching() { WHILE_SEARCHING } else { 1 };
        for (index, argument) in arguments.iter().enumerate() {
            let cells = match argument {
                Operand::Atom(atom) => self.cells(atom, None, scale * CELLS),
                Operand::Input(list, scope) => self.cells(list, Some(*scope), scale * CELLS),
            };
            if let Some(size) = cells.map(|cells| cells * unit.size).filter(|&size| size <= scale * UNROLLED_SIZE)
                && self.round.shortens(unit, index)
            {
                return size == 0 || self.may_grow(unit.size);
            }
        }
        let Frame::Select(select) = self.frames[context] else { return false };
        let tail = select.case.branches.iter().take(2).find_map(|branch| match &branch.pattern {
            Pattern::Constructor(constructor, fields) if *constructor == cons() => Some(fields[1]),
            _ => None,
        });
        let is_whole_used = select.case.binder.is_some_and(|binder| select.scope.unit.occurrence(binder).count > 0);
        self.round.knowledge.fuses
            && select.shared.is_none()
            && !is_whole_used
            && tail.is_some_and(|tail| self.round.is_worth_peeling(name, select.scope.unit, tail))
            && self.may_grow(unit.size)
    }

    /// The length of a list that is written out, if it is at most `limit`. An atom has no scope.
    fn cells(&self, list: &Expression, scope: Option<Scope>, limit: u32) -> Option<u32> {
        match list {
            Expression::Construct(constructor, _) if *constructor == nil() => Some(0),
            Expression::Construct(constructor, fields) if *constructor == cons() => {
                Some(1 + self.cells(&fields[1], scope, limit.checked_sub(1)?)?)
            }
            Expression::Literal(Literal::String(text)) => {
                Some(text.chars().take(limit as usize + 1).count() as u32).filter(|&length| length <= limit)
            }
            Expression::Variable(variable) => match self.binding(variable.0, scope?) {
                Binding::Operand(Operand::Atom(atom)) => self.cells(atom, None, limit),
                Binding::Operand(Operand::Input(list, scope)) => self.cells(list, Some(*scope), limit),
                _ => None,
            },
            _ => None,
        }
    }

    /// A string literal is taken apart if it is short and matched at once.
    pub(super) fn string(&mut self, text: Symbol, context: Context) -> Expression {
        let is_matched = matches!(self.frames[context], Frame::Select(select) if !select.case.branches.is_empty());
        let mut characters = text.chars();
        match characters.next() {
            None => self.atom(Expression::Construct(nil(), vec![]), context),
            Some(first) if is_matched && characters.clone().nth(CELLS as usize).is_none() => {
                let rest = match characters.as_str() {
                    "" => Expression::Construct(nil(), vec![]),
                    rest => Expression::Literal(Literal::String(Symbol::from(rest))),
                };
                let fields = [Expression::Literal(Literal::Char(first.into())), rest];
                self.construct(cons(), fields.map(Operand::Atom).into(), context)
            }
            Some(_) => self.residual(Expression::Literal(Literal::String(text)), context),
        }
    }
}
