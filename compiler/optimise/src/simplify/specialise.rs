//! Calls that are not inlined: the closures, constructors and list producers among their arguments select a copy of
//! the function that has them built in.

use super::bind::Prefix;
use super::facts::Known;
use super::{Operand, Simplifier};
use crate::limits::specialising::{ARGUMENTS, CLOSURES, LOOP_SIZE, RESULTS};
use crate::round::{Key, Shape};
use crate::tree::{after_cheap_bindings, each_result, map_results};
use curry_core::{Expression, Role, Symbol};
use std::mem::take;

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn specialised_call(
        &mut self,
        name: Symbol,
        operands: Vec<Operand<'s>>,
        is_action: bool,
        prefix: &mut Prefix,
    ) -> Expression {
        let unit = self.round.source(name);
        let may_copy = self.round.finished(name).is_some() || self.round.knowledge.whole_program;
        if self.cold || !may_copy || unit.function.role == Role::Dictionary {
            return Expression::Call(name, self.arguments(operands, prefix));
        }
        let mut arguments = vec![];
        for (index, operand) in operands.into_iter().enumerate() {
            arguments.push(match operand {
                Operand::Input(Expression::Lambda(..), _) if !self.round.fate(name, index).applied => {
                    self.argument(operand, prefix)
                }
                _ if self.may_defer(&operand) && self.round.fate(name, index).is_only_applied() => {
                    self.deferred(&operand, prefix).unwrap_or_else(|| self.closure_or_argument(operand, prefix))
                }
                _ => self.closure_or_argument(operand, prefix),
            });
        }
        let saturated = arguments.len() == unit.arity();
        let mut target = name;
        self.build_in_values(&mut target, &mut arguments, saturated);
        if saturated && target != name {
            self.round.optimised(target, is_action);
        }
        if saturated && let Some(branches) = self.consume_in_branches(target, &mut arguments, prefix) {
            self.promising = true;
            return branches;
        }
        while saturated && self.round.knowledge.fuses && self.fuse(&mut target, &mut arguments, prefix) {
            self.round.optimised(target, is_action);
        }
        // The next pass may inline the copy, or specialise it further.
        self.promising |= target != name && (self.round.knowledge.whole_program || !self.round.breaks_cycle(target));
        Expression::Call(target, arguments)
    }

    fn build_in_values(&mut self, name: &mut Symbol, arguments: &mut Vec<Expression>, saturated: bool) {
        let mut wanted = vec![];
        let mut room = ARGUMENTS.saturating_sub(arguments.len());
        for (index, argument) in arguments.iter().enumerate() {
            wanted.push(
                self.is_wanted_closure(*name, index, argument)
                    || self.is_wanted_constructor(*name, index, argument, &mut room),
            );
        }
        if !wanted.contains(&true) {
            return;
        }
        let mut holes = vec![];
        let mut shapes = vec![];
        for (argument, &wanted) in arguments.iter().zip(&wanted) {
            shapes.push(if wanted { self.shape(argument, true, &mut { CLOSURES }) } else { Shape::Hole });
        }
        shapes.resize(self.round.source(*name).arity(), Shape::Hole);
        let padded = saturated && shapes.iter().all(is_closed);
        let Some(copy) = self.round.specialisation(Key { base: *name, shapes: shapes.clone(), extra: 0, padded })
        else {
            return;
        };
        take(arguments).into_iter().zip(&shapes).for_each(|(argument, shape)| self.fill(argument, shape, &mut holes));
        if padded {
            holes.push(curry_core::known::unit());
        }
        (*name, *arguments) = (copy, holes);
    }

    fn is_wanted_closure(&mut self, name: Symbol, index: usize, argument: &Expression) -> bool {
        self.closure(argument).is_some() && {
            let fate = self.round.fate(name, index);
            fate.applied && !fate.grows
        }
    }

    /// A constructor pays if the function only takes it apart, and it holds a closure or is built in the function's own
    /// loop. Other products are unpacked later, without a copy.
    fn is_wanted_constructor(&mut self, name: Symbol, index: usize, argument: &Expression, room: &mut usize) -> bool {
        let known = self.facts.known(argument).clone();
        let (constructor, fields) = match (argument, &known) {
            (Expression::Construct(constructor, fields), _) => (*constructor, fields.as_slice()),
            (_, Known::Constructor(constructor, fields)) => (*constructor, &**fields),
            _ => return false,
        };
        if !self.round.knowledge.whole_program || fields.is_empty() || fields.len() > *room + 1 {
            return false;
        }
        let is_function = |field: &Expression| matches!(field, Expression::Lambda(..)) || self.closure(field).is_some();
        let pays = match constructor.siblings {
            1 => fields.iter().any(is_function),
            _ => {
                let is_small_loop = self.round.is_simplifying(name) && self.round.current(name).size <= LOOP_SIZE;
                is_small_loop && !self.has_growing_closure(name)
            }
        };
        let wanted = pays && {
            let fate = self.round.fate(name, index);
            fate.matched && !fate.escapes && !fate.returned
        };
        *room -= if wanted { fields.len() - 1 } else { 0 };
        wanted
    }

    /// Whether a loop passes a new function to each turn. Two copies that call each other would hide that, and each
    /// such function would get a copy of its own.
    fn has_growing_closure(&mut self, name: Symbol) -> bool {
        (0..self.round.current(name).arity()).map(|index| self.round.fate(name, index)).any(|it| it.applied && it.grows)
    }

    /// The function of a partial application.
    fn closure(&mut self, output: &Expression) -> Option<Symbol> {
        match (output, self.facts.known(output)) {
            (_, Known::Partial(name, _)) => Some(*name),
            (Expression::Call(name, _), _) => self.is_value(output).then_some(*name),
            _ => None,
        }
    }

    fn shape(&mut self, output: &Expression, is_root: bool, closures: &mut usize) -> Shape {
        let known = self.facts.known(output).clone();
        let (constructor, parts) = match (output, &known) {
            (Expression::Construct(constructor, fields), _) => (Some(*constructor), fields.as_slice()),
            (_, Known::Constructor(constructor, fields)) => (Some(*constructor), &**fields),
            (Expression::Call(_, arguments), _) => (None, arguments.as_slice()),
            (_, Known::Partial(_, arguments)) => (None, &**arguments),
            _ => return Shape::Hole,
        };
        match (constructor, self.closure(output)) {
            (Some(constructor), _) if is_root => Shape::Construct(constructor, vec![Shape::Hole; parts.len()]),
            (None, Some(name)) if *closures > 0 => {
                *closures -= 1;
                Shape::Call(name, parts.iter().map(|part| self.shape(part, false, closures)).collect())
            }
            _ => Shape::Hole,
        }
    }

    /// Gathers the parts of the output that stand in the holes of its shape.
    fn fill(&self, output: Expression, shape: &Shape, holes: &mut Vec<Expression>) {
        let (Shape::Call(_, shapes) | Shape::Construct(_, shapes)) = shape else { return holes.push(output) };
        let parts = match (self.facts.known(&output), output) {
            (Known::Constructor(_, parts) | Known::Partial(_, parts), _) => {
                parts.iter().map(|part| self.facts.canonical(part).clone()).collect()
            }
            (_, Expression::Call(_, parts) | Expression::Construct(_, parts)) => parts,
            _ => unreachable!("the shape was taken from the output"),
        };
        parts.into_iter().zip(shapes).for_each(|(part, shape)| self.fill(part, shape, holes));
    }

    /// Moves a consumer to the results of its argument, if it starts by matching that, and so meets a constructor.
    fn consume_in_branches(
        &mut self,
        name: Symbol,
        arguments: &mut Vec<Expression>,
        prefix: &mut Prefix,
    ) -> Option<Expression> {
        let is_branching =
            |argument: &Expression| matches!(argument, Expression::Case(_) | Expression::Join(_) | Expression::Let(..));
        if !self.round.knowledge.fuses || !arguments.iter().any(is_branching) {
            return None;
        }
        let index = self.round.first_consumed(name).filter(|&index| is_branching(&arguments[index]))?;
        let (mut results, mut constructors) = (0, 0);
        each_result(&arguments[index], |result| {
            results += 1;
            constructors += u32::from(matches!(result, Expression::Construct(..)));
        });
        if constructors == 0 || results > RESULTS || !self.may_grow(results * arguments.len() as u32) {
            return None;
        }
        let mut list = std::mem::replace(&mut arguments[index], curry_core::known::unit());
        let atoms: Vec<_> = take(arguments).into_iter().map(|argument| self.name(argument, 0, prefix)).collect();
        map_results(&mut list, &mut |result| {
            let mut arguments = atoms.clone();
            arguments[index] = result;
            Expression::Call(name, arguments)
        });
        Some(list)
    }

    /// Fuses the call with one of its arguments, if it can.
    fn fuse(&mut self, name: &mut Symbol, arguments: &mut Vec<Expression>, prefix: &mut Prefix) -> bool {
        for index in 0..arguments.len() {
            let Expression::Call(producer, inner) = after_cheap_bindings(&arguments[index]) else { continue };
            let (producer, count) = (*producer, inner.len());
            if count == 0 || count != self.round.source(producer).arity() || !self.round.fuses(*name, index, producer) {
                continue;
            }
            let mut shapes = vec![Shape::Hole; arguments.len()];
            shapes[index] = Shape::Call(producer, vec![Shape::Hole; count]);
            let key = Key { base: *name, shapes, extra: 0, padded: false };
            if let Some(fused) = self.round.fusion(key, index, producer)
                && let Expression::Call(_, inner) = self.float(take(&mut arguments[index]), prefix)
            {
                arguments.splice(index..=index, inner);
                *name = fused;
                return true;
            }
        }
        false
    }
}

fn is_closed(shape: &Shape) -> bool {
    match shape {
        Shape::Hole => false,
        Shape::Call(_, shapes) | Shape::Construct(_, shapes) => shapes.iter().all(is_closed),
    }
}
