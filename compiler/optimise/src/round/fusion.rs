//! Fusion of a function that consumes a list with the call that produces it, after Wadler's "Deforestation".
//!
//! If `f` starts by matching its argument, `f (g x)` becomes a new function: the body of `g` with `f` around each result.
//! Where the result is a cell, the body of `f` meets it and the cell disappears; what is left is `f (g y)` again, which
//! is the new function. A consumer that matches later is first split at that match. Nothing is evaluated in another
//! order, so this holds whatever the two functions may choose or fail.

use super::derive::specialised;
use super::usage::Use;
use super::{Key, Round, Unit};
use crate::limits::fusion::{FAMILY_LIMIT, FUSED_PARAMETERS, FUSED_SIZE};
use crate::limits::specialising::SEARCH_LIMIT;
use crate::tree::{after_cheap_bindings, variables, walk_mut};
use crate::tree::{clone_deep, closed_function, each_result, fresh, instantiate, map_results};
use curry_core::known::{cons, nil};
use curry_core::{Expression, Function, Symbol, Variable};
use rustc_hash::FxHashSet;
use std::mem::take;

impl<'a> Round<'a, '_> {
    /// Whether fusing `consumer` at parameter `index` with `producer` would remove every cell between them.
    pub fn fuses(&mut self, consumer: Symbol, index: usize, producer: Symbol) -> bool {
        if !self.consumes(consumer, index) {
            return false;
        }
        let Some(family) = self.family(producer) else { return false };
        // Alternatives share the cells of a list, and with them the work of producing it.
        let is_cheap = |member: &Symbol| self.finished(*member).is_some_and(|unit| calls_only(unit, &family));
        let is_searching = self.host_is_searching() || self.entries[&consumer].searching;
        // An argument that chooses half way leaves the rest of the list to each alternative, with all that it skips.
        let skips = |member: &Symbol| self.finished(*member).is_some_and(|unit| skips_cells(unit, &family));
        let repeats_skips = self.is_given_choices(consumer) && family.iter().any(skips);
        !is_searching || (family.iter().all(is_cheap) && !repeats_skips)
    }

    fn is_given_choices(&self, name: Symbol) -> bool {
        let mut bases = std::iter::successors(Some(name), |name| Some(self.entries[name].origin.as_ref()?.base));
        bases.any(|name| self.knowledge.given_choices.contains(&name))
    }

    /// The finished function, with the rest of each list that it returns computed by a call.
    fn producer(&mut self, name: Symbol) -> Option<&'a Unit> {
        if let Some(unit) = self.derived.producers.get(&name) {
            return Some(unit);
        }
        let mut unit = self.finished(name).filter(|unit| unit.size <= FUSED_SIZE)?;
        let mut is_plain = true;
        each_result(&unit.function.body, |result| is_plain &= !has_complex_tail(result));
        if !is_plain {
            // Simplifying a tail may ask for this producer again.
            self.derived.producers.insert(name, unit);
            let mut function = clone_deep(&unit.function);
            map_results(&mut function.body, &mut |mut result| {
                if let (true, Expression::Construct(_, fields)) = (has_complex_tail(&result), &mut result) {
                    self.outline(&mut fields[1], unit);
                }
                result
            });
            unit = self.arena.alloc(self.unit(function, unit.generation, false));
        }
        self.derived.producers.insert(name, unit);
        Some(unit)
    }

    /// Moves a part of `unit` into a function of its own, which this round does not inline.
    fn outline(&mut self, part: &mut Expression, unit: &Unit) {
        let (name, captured) = (self.names.after(unit.function.name), part.free_variables());
        if !captured.is_empty() {
            self.add(closed_function(name, &captured, take(part)), unit.generation + 1, None, self.host_is_searching());
            self.optimised(name, false);
            self.break_cycle(name);
            *part = Expression::Call(name, variables(&captured));
        }
    }

    /// `key` has one shape that is not a hole: a call of the producer, with holes.
    pub fn fusion(&mut self, key: Key, index: usize, producer: Symbol) -> Option<Symbol> {
        self.derive(key, |round, key| {
            let (consumer, producer) = (round.finished(key.base)?, round.producer(producer)?);
            let list = consumer.function.parameters[index];
            let mut cells = 0;
            each_result(&producer.function.body, |result| cells += u32::from(is_cell(result)));
            let parameters = consumer.arity() + producer.arity() - 1;
            if producer.size + consumer.size * cells.max(1) > FUSED_SIZE || parameters > FUSED_PARAMETERS {
                None
            } else if starts_by_matching(&consumer.function.body, list) {
                Some(composed(&consumer.function, index, &producer.function))
            } else {
                Some(specialised(&round.split(consumer, list)?, key))
            }
        })
    }

    /// The functions that produce the list of `producer`, if they do so in a loop that never reads its own list.
    fn family(&mut self, producer: Symbol) -> Option<Vec<Symbol>> {
        let (mut family, mut has_cells, mut loops) = (vec![producer], false, false);
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            next += 1;
            let Some(unit) = self.producer(member) else { continue };
            let mut successors = vec![];
            each_result(&unit.function.body, |result| match result {
                Expression::Construct(constructor, fields) if *constructor == cons() => {
                    if let Expression::Call(callee, arguments) = &fields[1] {
                        has_cells = true;
                        successors.push((*callee, arguments));
                    }
                }
                Expression::Call(callee, arguments) => successors.push((*callee, arguments)),
                _ => {}
            });
            let mut own_calls = 0;
            for (callee, arguments) in successors {
                own_calls += usize::from(callee == member);
                for (index, argument) in arguments.iter().enumerate() {
                    if matches!(after_cheap_bindings(argument), Expression::Call(name, _) if *name == member) {
                        own_calls += usize::from(!self.fate(callee, index).evaluated);
                    }
                }
                if family.contains(&callee) {
                    loops = true;
                } else if family.len() < FAMILY_LIMIT && !arguments.is_empty() {
                    family.push(callee);
                }
            }
            if member == producer && mentions(unit, member) > own_calls {
                return None;
            }
        }
        (has_cells && loops && self.finished(producer).is_some()).then_some(family)
    }

    /// Whether the parameter is a list of which each cell is matched once and then forgotten.
    fn consumes(&mut self, consumer: Symbol, index: usize) -> bool {
        let Some(start) = self.finished(consumer).filter(|start| !start.grows(index)) else { return false };
        self.is_consumed(start, start.function.parameters[index], vec![(consumer, index)])
    }

    /// The parameter that a function starts by matching, if it consumes that list.
    pub fn first_consumed(&mut self, name: Symbol) -> Option<usize> {
        let function = &self.finished(name)?.function;
        let index = function.parameters.iter().position(|&list| starts_by_matching(&function.body, list))?;
        self.consumes(name, index).then_some(index)
    }

    /// Whether each turn of a consumer takes one cell from this parameter.
    pub fn shortens(&mut self, consumer: &Unit, index: usize) -> bool {
        let name = consumer.function.name;
        let mut shorter_calls = 0;
        for usage in consumer.uses_of(consumer.function.parameters[index]) {
            let Use::Scrutinised { tail, .. } = *usage else { return false };
            let is_own = |usage: &&Use| matches!(usage, Use::Passed { callee, index: place, .. } if (*callee, *place) == (name, index));
            shorter_calls += tail.map_or(0, |tail| consumer.uses_of(tail).iter().filter(is_own).count());
        }
        shorter_calls > 0 && shorter_calls == mentions(consumer, name) && self.consumes(name, index)
    }

    /// Whether a producer has one place that makes a cell, and `tail`, which names the rest of it, is consumed.
    pub fn is_worth_peeling(&mut self, producer: Symbol, host: &Unit, tail: Variable) -> bool {
        let Some(unit) = self.finished(producer) else { return false };
        let (mut cells, mut others) = (0, 0);
        each_result(&unit.function.body, |result| match result {
            Expression::Construct(_, fields) => cells += usize::from(!fields.is_empty()),
            _ => others += 1,
        });
        (cells, others) == (1, 0) && self.is_consumed(host, tail, vec![]) && self.family(producer).is_some()
    }

    fn is_consumed(&mut self, unit: &Unit, list: Variable, mut seen: Vec<(Symbol, usize)>) -> bool {
        let mut pending = vec![(unit, list, false)];
        let mut walks_on = false;
        while let Some((unit, variable, is_tail)) = pending.pop() {
            if !unit.occurrence(variable).is_linear() {
                return false;
            }
            for usage in unit.uses_of(variable) {
                match *usage {
                    Use::Scrutinised { binder, constructor: Some(constructor), tail }
                        if !is_tail
                            && (constructor == cons() || constructor == nil())
                            && binder.is_none_or(|binder| unit.occurrence(binder).count == 0) =>
                    {
                        pending.extend(tail.map(|tail| (unit, tail, true)));
                    }
                    Use::Passed { callee, index, supplied } if seen.len() < SEARCH_LIMIT => {
                        let Some(next) =
                            self.finish(callee).filter(|next| next.arity() == supplied && !next.grows(index))
                        else {
                            return false;
                        };
                        walks_on |= is_tail;
                        if !seen.contains(&(callee, index)) {
                            seen.push((callee, index));
                            pending.push((next, next.function.parameters[index], false));
                        }
                    }
                    _ => return false,
                }
            }
        }
        walks_on
    }

    /// The consumer with each match of `list` moved into a function of its own.
    fn split(&mut self, consumer: &Unit, list: Variable) -> Option<Function> {
        let mut function = clone_deep(&consumer.function);
        let mut possible = true;
        walk_mut(&mut function.body, |node| {
            if !matches!(node, Expression::Case(case) if case.scrutinee == Expression::Variable(list)) {
                return;
            }
            possible &= !jumps_out(node);
            if possible {
                self.outline(node, consumer);
            }
        });
        possible.then_some(function)
    }
}

fn is_cell(expression: &Expression) -> bool {
    matches!(expression, Expression::Construct(constructor, _) if *constructor == cons())
}

/// Whether it is a cell whose tail leads to a call, without being one.
fn has_complex_tail(expression: &Expression) -> bool {
    let Expression::Construct(constructor, fields) = expression else { return false };
    let mut has_call = false;
    if *constructor == cons() && !matches!(fields[1], Expression::Call(..)) {
        each_result(&fields[1], |result| {
            let last = if let Expression::Construct(_, fields) = result { fields.last() } else { Some(result) };
            has_call |= matches!(last, Some(Expression::Call(..)));
        });
    }
    has_call
}

fn mentions(unit: &Unit, function: Symbol) -> usize {
    let mut count = 0;
    unit.function
        .body
        .walk(|node| count += usize::from(matches!(node, Expression::Call(name, _) if *name == function)));
    count
}

fn calls_only(unit: &Unit, family: &[Symbol]) -> bool {
    let mut only = true;
    unit.function.body.walk(|node| match node {
        Expression::Call(callee, _) => only &= family.contains(callee),
        Expression::Apply(..) => only = false,
        _ => {}
    });
    only
}

/// Whether a producer may go on without having made a cell.
fn skips_cells(unit: &Unit, family: &[Symbol]) -> bool {
    let mut skips = false;
    each_result(&unit.function.body, |result| {
        skips |= matches!(result, Expression::Call(callee, _) if family.contains(callee))
    });
    skips
}

fn jumps_out(expression: &Expression) -> bool {
    let (mut labels, mut leaves) = (FxHashSet::default(), false);
    expression.walk(|node| match node {
        Expression::Join(join) => labels.extend([join.label]),
        Expression::Jump(label, _) => leaves |= !labels.contains(label),
        _ => {}
    });
    leaves
}

fn starts_by_matching(mut body: &Expression, list: Variable) -> bool {
    loop {
        body = match body {
            Expression::Let(_, _, body) => body,
            Expression::Join(join) => &join.body,
            Expression::Case(case) => return case.scrutinee == Expression::Variable(list),
            _ => return false,
        }
    }
}

/// The body of `producer` with `consumer` around each result, and unfolded where that is a constructor.
fn composed(consumer: &Function, index: usize, producer: &Function) -> Function {
    let mut count = producer.variable_count;
    let others: Vec<_> = (1..consumer.parameters.len()).map(|_| fresh(&mut count)).collect();
    let mut body = clone_deep(&producer.body);
    map_results(&mut body, &mut |result| {
        let unfolds = matches!(result, Expression::Construct(..));
        let mut arguments = variables(&others);
        arguments.insert(index, result);
        if !unfolds {
            return Expression::Call(consumer.name, arguments);
        }
        instantiate(consumer, &consumer.body, arguments, &mut count)
    });
    let parameters = [&others[..index], &producer.parameters, &others[index..]].concat();
    Function::generated(consumer.name, parameters, body, count)
}
