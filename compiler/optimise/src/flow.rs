//! The flow analysis: what may happen when a value is evaluated.
//!
//! A value is described at three levels: its head; its *spine*, which is all that last fields lead to; and everything
//! else in it. Each function gets a summary that tells how its result depends on its parameters, so that one noisy call
//! of `++` does not taint the others. The parameters of a function then get the union of what its callers pass. All that
//! goes into unknown calls and references, and all that comes out, is one lump.

use crate::calls::{Calls, index};
use crate::primitive::{is_cheap, is_total};
use crate::tree::{Functions, alternatives, is_exhaustive};
use curry_core::{Case, Expression, Function, Gives, Join, Literal, Matching, Primitive, Uses, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;

/// A set of the events below. While a function is summarised, the higher bits stand for the noise of its parameters.
pub type Noise = u64;

/// It may take any time. Without this, it is a value or costs about as much as suspending it.
pub const WORK: Noise = 1;
pub const FAIL: Noise = 1 << 1;
pub const RAISE: Noise = 1 << 2;
pub const EFFECT: Noise = 1 << 3;
pub const CHOOSE: Noise = 1 << 4;
/// It may be an unbound variable, or bind one or wait for one. This implies all the others.
pub const FREE: Noise = 1 << 5;
const ANYTHING: Noise = (1 << 6) - 1;
const LUMP: Noise = 1 << 6;
const FIRST_PARAMETER: usize = 7;
/// As many as have three bits each. Further parameters belong to the lump.
const PARAMETERS: usize = (Noise::BITS as usize - FIRST_PARAMETER) / 3;

/// Whether evaluating it can only end in a value or not at all.
pub fn is_quiet(noise: Noise) -> bool {
    noise & !WORK == 0
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Value {
    pub head: Noise,
    spine: Noise,
    inner: Noise,
}

impl Value {
    fn everywhere(noise: Noise) -> Value {
        Value { head: noise, spine: noise, inner: noise }
    }

    fn after(self, noise: Noise) -> Value {
        Value { head: self.head | noise, ..self }
    }

    pub fn evaluated(self) -> Value {
        Value { head: 0, ..self }
    }

    pub fn anywhere(self) -> Noise {
        self.head | self.spine | self.inner
    }

    fn or(self, other: Value) -> Value {
        Value { head: self.head | other.head, spine: self.spine | other.spine, inner: self.inner | other.inner }
    }

    /// Whether that is news.
    fn include(&mut self, other: Value) -> bool {
        let old = std::mem::replace(self, self.or(other));
        old != *self
    }

    fn parameter(index: usize) -> Value {
        let bit = |level: usize| if index < PARAMETERS { 1u64 << (FIRST_PARAMETER + 3 * index + level) } else { LUMP };
        Value { head: bit(0), spine: bit(1), inner: bit(2) }
    }

    fn instantiate(self, arguments: &[Value], lump: Noise) -> Value {
        let [head, spine, inner] = [self.head, self.spine, self.inner].map(|it| instantiate(it, arguments, lump));
        Value { head, spine, inner }
    }
}

fn instantiate(noise: Noise, arguments: &[Value], lump: Noise) -> Noise {
    let mut result = (noise & ANYTHING) | if noise & LUMP == 0 { 0 } else { lump };
    let mut bits = noise >> FIRST_PARAMETER;
    while bits != 0 {
        let bit = bits.trailing_zeros() as usize;
        let argument = arguments[bit / 3];
        result |= [argument.head, argument.spine, argument.inner][bit % 3];
        bits &= bits - 1;
    }
    result
}

/// What is known about the variables of one function, by number.
#[derive(Clone, Default)]
pub struct Locals {
    values: Vec<Value>,
    /// For the binder of a case, the noise of evaluating its scrutinee.
    steps: Vec<Noise>,
    calls: Vec<(usize, Vec<Value>)>,
    to_lump: Noise,
}

impl Locals {
    /// A variable that is younger than the analysis is taken to be a head normal form with anything in it.
    pub fn value(&self, variable: Variable) -> Value {
        self.values.get(variable.0 as usize).copied().unwrap_or(Value::everywhere(ANYTHING).evaluated())
    }

    pub fn head(&self, variable: Variable) -> Noise {
        self.value(variable).head
    }

    pub fn step(&self, case: &Case) -> Noise {
        case.binder.and_then(|binder| self.steps.get(binder.0 as usize)).copied().unwrap_or(ANYTHING)
    }

    pub fn may_choose(&self) -> bool {
        self.steps.iter().any(|step| step & CHOOSE != 0) || self.values.iter().any(|it| it.anywhere() & CHOOSE != 0)
    }
}

pub struct Flow {
    pub locals: Vec<Locals>,
    summaries: Vec<Value>,
    pub lump: Noise,
}

impl Flow {
    pub fn of(functions: &Functions, calls: &Calls) -> Flow {
        let count = functions.len();
        let mut flow =
            Flow { locals: vec![Locals::default(); count], summaries: vec![Value::default(); count], lump: WORK };
        for component in &calls.components {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &member in component {
                    let (result, is_stable) = flow.summarise(functions, member, calls.overall.variables);
                    changed |= (flow.summaries[member].include(result) && calls.is_recursive(component)) || !is_stable;
                }
            }
        }
        let parameters = flow.parameters(functions, calls);
        for (locals, parameters) in flow.locals.iter_mut().zip(&parameters) {
            locals.values.iter_mut().for_each(|value| *value = value.instantiate(parameters, flow.lump));
            locals.steps.iter_mut().for_each(|step| *step = instantiate(*step, parameters, flow.lump));
        }
        flow
    }

    /// The noise of evaluating a full call to head normal form.
    pub fn call(&self, callee: usize, arguments: &[Value]) -> Noise {
        instantiate(self.summaries[callee].head, arguments, self.lump) | WORK
    }

    fn summarise(&mut self, functions: &Functions, number: usize, has_variables: bool) -> (Value, bool) {
        let function: &Function = &functions[number];
        let locals = &mut self.locals[number];
        locals.values.resize(function.variable_count as usize, Value::default());
        locals.steps.resize(function.variable_count as usize, 0);
        locals.calls.clear();
        for (index, parameter) in function.parameters.iter().enumerate() {
            locals.values[parameter.0 as usize] = Value::parameter(index);
        }
        let summaries = &self.summaries;
        let mut walker =
            Walker { functions, summaries, locals, joins: FxHashMap::default(), has_variables, is_stable: true };
        (walker.expression(&function.body), walker.is_stable)
    }

    fn parameters(&mut self, functions: &Functions, calls: &Calls) -> Vec<Vec<Value>> {
        let mut all: Vec<_> = functions.values().map(|it| vec![Value::default(); it.parameters.len()]).collect();
        loop {
            let before = self.lump;
            for component in calls.components.iter().rev() {
                let mut changed = true;
                while std::mem::take(&mut changed) {
                    for &caller in component {
                        let own = all[caller].clone();
                        self.lump |= instantiate(self.locals[caller].to_lump, &own, self.lump);
                        for (callee, arguments) in &self.locals[caller].calls {
                            for (parameter, argument) in all[*callee].iter_mut().zip(arguments) {
                                changed |= parameter.include(argument.instantiate(&own, self.lump));
                            }
                        }
                    }
                    changed &= calls.is_recursive(component);
                }
            }
            if self.lump == before {
                return all;
            }
        }
    }
}

struct Walker<'a> {
    functions: &'a Functions,
    summaries: &'a [Value],
    locals: &'a mut Locals,
    joins: FxHashMap<u32, &'a Join>,
    has_variables: bool,
    /// No recursive binding has changed.
    is_stable: bool,
}

impl<'a> Walker<'a> {
    fn set(&mut self, variable: Variable, value: Value) -> bool {
        self.locals.values[variable.0 as usize].include(value)
    }

    fn anywhere(&mut self, expressions: &'a [Expression]) -> Noise {
        expressions.iter().fold(0, |noise, expression| noise | self.expression(expression).anywhere())
    }

    fn expression(&mut self, expression: &'a Expression) -> Value {
        match expression {
            Expression::Variable(variable) => self.locals.values[variable.0 as usize],
            Expression::Literal(Literal::String(_)) => Value { head: WORK, spine: WORK, inner: 0 },
            Expression::Literal(_) => Value::default(),
            _ => deeper(|| self.compound(expression)),
        }
    }

    fn compound(&mut self, expression: &'a Expression) -> Value {
        match expression {
            Expression::Call(name, arguments) => self.call(index(self.functions, *name), arguments),
            Expression::Construct(_, fields) => {
                let Some((last, others)) = fields.split_last() else { return Value::default() };
                let (inner, last) = (self.anywhere(others), self.expression(last));
                Value { head: 0, spine: last.head | last.spine, inner: inner | last.inner }
            }
            Expression::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            Expression::Apply(function, arguments) => {
                self.locals.to_lump |= self.anywhere(arguments);
                Value::everywhere(LUMP).after(self.expression(function).head)
            }
            Expression::Lambda(parameters, body) => {
                for &parameter in parameters {
                    self.set(parameter, Value::everywhere(LUMP));
                }
                self.locals.to_lump |= self.expression(body).anywhere();
                Value::default()
            }
            Expression::Let(variable, value, body) => {
                let value = self.expression(value);
                self.set(*variable, value);
                self.expression(body)
            }
            Expression::LetRec(bindings, body) => {
                for (variable, value) in bindings {
                    let value = self.expression(value).after(WORK);
                    self.is_stable &= !self.set(*variable, value);
                }
                self.expression(body)
            }
            Expression::Free => Value::everywhere(ANYTHING),
            Expression::Case(case) => self.case(case),
            Expression::Or(left, right) => self.expression(left).or(self.expression(right)).after(CHOOSE | WORK),
            Expression::Fail => Value::default().after(FAIL),
            Expression::Join(join) => {
                self.joins.insert(join.label.0, join);
                self.expression(&join.body).or(self.expression(&join.definition))
            }
            Expression::Jump(label, arguments) => {
                for (&parameter, argument) in self.joins[&label.0].parameters.iter().zip(arguments) {
                    let value = self.expression(argument);
                    self.set(parameter, value);
                }
                Value::default()
            }
            Expression::At(_, inner) => self.expression(inner),
            Expression::Variable(_) | Expression::Literal(_) => self.expression(expression),
        }
    }

    fn call(&mut self, callee: usize, arguments: &'a [Expression]) -> Value {
        let mut values: Vec<_> = arguments.iter().map(|argument| self.expression(argument)).collect();
        values.iter().skip(PARAMETERS).for_each(|value| self.locals.to_lump |= value.anywhere());
        values.resize(self.functions[callee].parameters.len(), Value::everywhere(LUMP));
        let result = self.summaries[callee].instantiate(&values, LUMP).after(WORK);
        let is_full = values.len() == arguments.len();
        self.locals.calls.push((callee, values));
        if is_full {
            return result;
        }
        self.locals.to_lump |= result.anywhere();
        Value::default()
    }

    fn case(&mut self, case: &'a Case) -> Value {
        let scrutinee = self.expression(&case.scrutinee);
        if let Some(binder) = case.binder {
            let may_stay_unbound =
                self.has_variables && case.matching == Matching::Flexible && case.branches.is_empty();
            self.set(binder, if may_stay_unbound { scrutinee } else { scrutinee.evaluated() });
            self.locals.steps[binder.0 as usize] = scrutinee.head;
        }
        for branch in &case.branches {
            let Some((&last, others)) = branch.pattern.variables().split_last() else { continue };
            self.set(last, Value { head: scrutinee.spine, ..scrutinee });
            for &field in others {
                self.set(field, Value::everywhere(scrutinee.inner));
            }
        }
        let result = alternatives(case).fold(Value::default(), |result, body| result.or(self.expression(body)));
        result.after(scrutinee.head | if is_exhaustive(case) { 0 } else { FAIL })
    }

    fn primitive(&mut self, primitive: Primitive, operands: &'a [Expression]) -> Value {
        let given = self.anywhere(operands);
        let effects = primitive.effects();
        let own =
            [(effects.fails, FAIL), (effects.raises && !is_total(primitive, operands), RAISE), (effects.acts, EFFECT)];
        let own = own.into_iter().filter(|&(happens, _)| happens).fold(WORK, |all, (_, noise)| all | noise);
        let head = match effects.uses {
            Uses::Numbers if is_cheap(primitive, operands) => 0,
            // The strict operands are evaluated already.
            Uses::Numbers | Uses::Heads => own,
            Uses::Parts => own | given,
            Uses::Escape => {
                self.locals.to_lump |= given;
                own
            }
        };
        let parts = match effects.gives {
            Gives::Integer | Gives::True | Gives::Ground | Gives::Nothing => 0,
            Gives::NormalForm if !self.has_variables => 0,
            Gives::NormalForm | Gives::Built => given,
            Gives::Input => WORK | RAISE,
            Gives::Stored => LUMP,
            // What a nested search finds depends on what has been evaluated outside, so it is never quiet.
            Gives::Values(_) => given | LUMP | WORK | FAIL,
        };
        Value::everywhere(parts).after(head)
    }
}
