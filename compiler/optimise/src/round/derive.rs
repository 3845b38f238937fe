//! Functions that are derived from others: specialised to the shapes of their arguments, given more parameters, or
//! lifted from a lambda. Each is made once, so a recursive call with the same shapes closes the loop. A derived function
//! means exactly what the call that it replaces means.

use super::{Instances, Round, Unit};
use crate::limits::specialising::{
    DICTIONARY_DEPTH, ENCLOSING_CALLS, EXTRA_PARAMETERS, GENERATIONS, GROWING_CALLS, LAMBDA_NODES,
};
use crate::tree::{absorb_lambdas, apply_results, clone_deep, closed_function, fresh, is_within, variables};
use curry_core::{Constructor, Expression, Function, Role, Symbol, Variable};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What is known about an argument. Each hole becomes a parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Hole,
    Call(Symbol, Vec<Shape>),
    Construct(Constructor, Vec<Shape>),
}

impl Shape {
    pub(super) fn instantiate(&self, hole: &mut impl FnMut() -> Variable) -> Expression {
        let mut all = |shapes: &[Shape]| shapes.iter().map(|shape| shape.instantiate(hole)).collect();
        match self {
            Shape::Call(name, shapes) => Expression::Call(*name, all(shapes)),
            Shape::Construct(constructor, shapes) => Expression::Construct(*constructor, all(shapes)),
            Shape::Hole => Expression::Variable(hole()),
        }
    }

    fn each_function(&self, visit: &mut impl FnMut(Symbol)) {
        if let Shape::Call(name, _) = self {
            visit(*name);
        }
        if let Shape::Call(_, shapes) | Shape::Construct(_, shapes) = self {
            shapes.iter().for_each(|shape| shape.each_function(visit));
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub base: Symbol,
    /// One for each parameter of the base.
    pub shapes: Vec<Shape>,
    /// How many arguments its result is applied to.
    pub extra: usize,
    /// It has no holes, and takes `()` so as not to become a constant, whose value would be kept.
    pub padded: bool,
}

/// A function that was made from an expression, and the variables that it takes first.
type Lifted = (Symbol, Rc<[Variable]>);

#[derive(Default)]
pub struct Derived<'a> {
    functions: FxHashMap<Rc<Key>, Symbol>,
    /// Making a function may simplify others, which must not ask for it again.
    begun: Vec<Key>,
    forwarders: FxHashMap<Symbol, &'a Unit>,
    /// By unit and first parameter.
    lambdas: FxHashMap<(usize, Variable), Option<Lifted>>,
    pub producers: FxHashMap<Symbol, &'a Unit>,
    pub specialised: bool,
}

impl<'a> Round<'a, '_> {
    /// The function for known dictionaries and further arguments, made from the source of the base.
    pub fn instance(&mut self, key: Key) -> Option<Symbol> {
        if let Some(&name) = self.derived.functions.get(&key) {
            return Some(name);
        }
        let earlier = self.knowledge.instances.get(&(key.base, key.extra));
        if let Some(&name) = earlier.filter(|_| key.shapes.iter().all(|shape| *shape == Shape::Hole)) {
            return Some(name);
        }
        let base = self.source(key.base);
        let generation = self.generation(&key) + u32::from(base.function.role == Role::Dictionary);
        let is_smaller = |name: &&Symbol| {
            let entry = &self.entries[*name];
            entry.origin.as_ref().is_some_and(|origin| origin.base == key.base) && entry.source.generation < generation
        };
        let refused = match base.function.role {
            Role::Dictionary => generation > DICTIONARY_DEPTH,
            _ => self.active.iter().rev().take(ENCLOSING_CALLS).filter(is_smaller).count() >= GROWING_CALLS,
        };
        if refused || key.extra > EXTRA_PARAMETERS || self.budget.instances < 0 {
            return None;
        }
        self.budget.instances -= i64::from(base.size);
        let function = specialised(&base.function, &key);
        Some(self.define(key, function, generation))
    }

    pub(super) fn instances(&self) -> Instances {
        let entry = |(key, name): (&Rc<Key>, &Symbol)| {
            let plain = match key.shapes.iter().all(|shape| *shape == Shape::Hole) {
                true => key.base,
                false => *self.derived.functions.get(&Key { extra: 0, ..Key::clone(key) })?,
            };
            Some(((plain, key.extra), *name))
        };
        self.derived.functions.iter().filter(|(key, _)| key.extra > 0).filter_map(entry).collect()
    }

    /// The function for known closures and constructors, made from the best version of the base.
    pub fn specialisation(&mut self, key: Key) -> Option<Symbol> {
        self.derive(key, |round, key| Some(specialised(&round.current(key.base).function, key)))
    }

    pub(super) fn derive(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self, &Key) -> Option<Function>,
    ) -> Option<Symbol> {
        if let Some(&name) = self.derived.functions.get(&key) {
            return Some(name);
        }
        let generation = self.generation(&key) + 1;
        if generation > GENERATIONS || self.budget.growth < 0 || self.derived.begun.contains(&key) {
            return None;
        }
        self.derived.begun.push(key.clone());
        let function = make(self, &key);
        self.derived.begun.pop();
        let function = function?;
        self.derived.specialised = true;
        let name = self.define(key, function, generation);
        self.budget.growth -= i64::from(self.source(name).size);
        Some(name)
    }

    fn generation(&mut self, key: &Key) -> u32 {
        let mut generation = self.source(key.base).generation;
        for shape in &key.shapes {
            shape.each_function(&mut |name| generation = generation.max(self.source(name).generation));
        }
        generation
    }

    fn define(&mut self, key: Key, mut function: Function, generation: u32) -> Symbol {
        let name = self.names.after(key.base);
        function.name = name;
        let searching = self.host_is_searching() || self.entries[&key.base].searching;
        let key = Rc::new(key);
        self.add(function, generation, Some(key.clone()), searching);
        self.derived.functions.insert(key, name);
        name
    }

    /// For a derived function, one that makes the call that it stands for. Inlining that lets a call with further
    /// arguments find the same functions as one that had them from the start.
    pub fn forwarder(&mut self, name: Symbol) -> Option<&'a Unit> {
        if let Some(unit) = self.derived.forwarders.get(&name) {
            return Some(unit);
        }
        let key = self.entries[&name].origin.clone()?;
        let mut count = 0;
        let arguments = key.shapes.iter().map(|shape| shape.instantiate(&mut || fresh(&mut count))).collect();
        let extra: Vec<_> = (0..key.extra).map(|_| fresh(&mut count)).collect();
        let body = Expression::apply(Expression::Call(key.base, arguments), variables(&extra));
        count += u32::from(key.padded);
        let unit = self.unit(Function::generated(name, (0..count).map(Variable).collect(), body, count), 0, false);
        Some(self.derived.forwarders.entry(name).or_insert(self.arena.alloc(unit)))
    }

    /// The function that a lambda in `unit` is a partial application of.
    pub fn lift(&mut self, unit: &Unit, lambda: &Expression) -> Option<Lifted> {
        let Expression::Lambda(parameters, _) = lambda else { return None };
        let place = (unit.id, parameters[0]);
        if let Some(lifted) = self.derived.lambdas.get(&place) {
            return lifted.clone();
        }
        let lifted = is_within(lambda, LAMBDA_NODES).then(|| self.lifted(unit, lambda, 0)).flatten();
        self.derived.lambdas.insert(place, lifted.clone());
        lifted
    }

    /// As [`Self::lift`], for the function that applies an expression to its argument.
    pub fn lift_applied(&mut self, unit: &Unit, expression: &Expression) -> Option<Lifted> {
        self.lifted(unit, expression, 1)
    }

    fn lifted(&mut self, unit: &Unit, body: &Expression, extra: usize) -> Option<Lifted> {
        if self.budget.instances < 0 {
            return None;
        }
        let captured = body.free_variables();
        let name = self.names.after(unit.function.name);
        let mut function = closed_function(name, &captured, clone_deep(body));
        let extra: Vec<_> = (0..extra).map(|_| fresh(&mut function.variable_count)).collect();
        apply_results(&mut function.body, &extra);
        function.parameters.extend(extra);
        absorb_lambdas(&mut function);
        self.budget.instances -= i64::from(self.add(function, unit.generation, None, self.host_is_searching()).size);
        Some((name, captured.into()))
    }
}

/// `base` with each parameter bound to its shape.
pub(super) fn specialised(base: &Function, key: &Key) -> Function {
    let mut body = clone_deep(&base.body);
    let mut count = base.variable_count;
    let extra: Vec<_> = (0..key.extra + usize::from(key.padded)).map(|_| fresh(&mut count)).collect();
    apply_results(&mut body, &extra[..key.extra]);
    let mut parameters = vec![];
    for (&parameter, shape) in base.parameters.iter().zip(&key.shapes) {
        if *shape == Shape::Hole {
            parameters.push(parameter);
            continue;
        }
        let value = shape.instantiate(&mut || {
            parameters.push(fresh(&mut count));
            Variable(count - 1)
        });
        body = Expression::bind(parameter, value, body);
    }
    parameters.extend(extra);
    Function { role: base.role, ..Function::generated(base.name, parameters, body, count) }
}
