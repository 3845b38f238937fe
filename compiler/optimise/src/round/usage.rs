//! What a function does with a parameter, in itself and in the functions that it passes it to. The answers decide which
//! specialisations pay.

use super::{Round, Unit};
use crate::limits::specialising::SEARCH_LIMIT;
use crate::tree::{alternatives, is_constant};
use curry_core::known::cons;
use curry_core::{Case, Constructor, Expression, Pattern, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub enum Use {
    Applied,
    /// By a case with this binder and first constructor; `tail` names the rest of a list.
    Scrutinised {
        binder: Option<Variable>,
        constructor: Option<Constructor>,
        tail: Option<Variable>,
    },
    /// As argument `index` of `supplied`.
    Passed {
        callee: Symbol,
        index: usize,
        supplied: usize,
    },
    Returned,
    Other,
}

#[derive(Default)]
pub struct Uses {
    uses: FxHashMap<Variable, Vec<Use>>,
    /// The parameters for which a recursive call builds something new.
    growing: FxHashSet<usize>,
    let_bound: FxHashSet<Variable>,
}

impl Unit {
    fn uses(&self) -> &Uses {
        self.uses.get_or_init(|| {
            let mut uses = Uses::default();
            uses.collect(&self.function.body, Use::Returned, self.function.name);
            uses
        })
    }

    /// Whether a recursive call passes something new for this parameter.
    pub(super) fn grows(&self, index: usize) -> bool {
        self.uses().growing.contains(&index)
    }

    pub(super) fn uses_of(&self, variable: Variable) -> &[Use] {
        self.uses().uses.get(&variable).map_or(&[], Vec::as_slice)
    }
}

impl Uses {
    fn collect(&mut self, expression: &Expression, context: Use, own: Symbol) {
        let tail = if matches!(context, Use::Returned) { context } else { Use::Other };
        deeper(|| match expression {
            Expression::Variable(variable) => self.uses.entry(*variable).or_default().push(context),
            Expression::Call(callee, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    let is_old = match argument {
                        Expression::Variable(variable) => !self.let_bound.contains(variable),
                        Expression::Call(_, arguments) => arguments.is_empty(),
                        other => is_constant(other),
                    };
                    if *callee == own && !is_old {
                        self.growing.insert(index);
                    }
                    self.collect(argument, Use::Passed { callee: *callee, index, supplied: arguments.len() }, own);
                }
            }
            Expression::Apply(function, arguments) => {
                self.collect(function, Use::Applied, own);
                arguments.iter().for_each(|argument| self.collect(argument, Use::Other, own));
            }
            Expression::Case(case) => {
                self.collect(&case.scrutinee, scrutiny(case), own);
                alternatives(case).for_each(|body| self.collect(body, tail, own));
            }
            Expression::Let(variable, value, body) => {
                self.let_bound.insert(*variable);
                self.collect(value, Use::Other, own);
                self.collect(body, tail, own);
            }
            Expression::Or(..) | Expression::Join(_) => expression.each_child(|child| self.collect(child, tail, own)),
            _ => expression.each_child(|child| self.collect(child, Use::Other, own)),
        })
    }
}

fn scrutiny(case: &Case) -> Use {
    let mut patterns = case.branches.iter().take(2).filter_map(|branch| match &branch.pattern {
        Pattern::Constructor(constructor, fields) => Some((*constructor, fields)),
        Pattern::Literal(_) => None,
    });
    let constructor = patterns.clone().next().map(|(constructor, _)| constructor);
    let tail = patterns.find(|(constructor, _)| *constructor == cons()).map(|(_, fields)| fields[1]);
    Use::Scrutinised { binder: case.binder, constructor, tail }
}

/// All that happens to a parameter.
#[derive(Clone, Copy, Default)]
pub struct Fate {
    pub applied: bool,
    /// It is matched against constructors.
    pub matched: bool,
    pub evaluated: bool,
    pub returned: bool,
    /// It is stored, or goes where it was not followed.
    pub escapes: bool,
    /// A recursive call passes something new in its place.
    pub grows: bool,
}

impl Fate {
    pub fn is_only_applied(self) -> bool {
        self.applied && !(self.evaluated || self.returned || self.escapes)
    }
}

impl Round<'_, '_> {
    pub fn fate(&mut self, name: Symbol, index: usize) -> Fate {
        let start = self.current(name);
        let mut fate = Fate { grows: start.grows(index), ..Fate::default() };
        let mut seen = vec![(name, index)];
        let mut pending = vec![(start, start.function.parameters[index])];
        while let Some((unit, variable)) = pending.pop() {
            for usage in unit.uses_of(variable) {
                match *usage {
                    Use::Applied => fate.applied = true,
                    Use::Scrutinised { binder, constructor, .. } => {
                        fate.evaluated = true;
                        fate.matched |= constructor.is_some();
                        pending.extend(binder.map(|binder| (unit, binder)));
                    }
                    Use::Passed { callee, index, .. } if seen.contains(&(callee, index)) => {}
                    Use::Passed { callee, index, .. } if seen.len() < SEARCH_LIMIT => {
                        seen.push((callee, index));
                        let callee = self.current(callee);
                        match callee.function.parameters.get(index) {
                            Some(&parameter) => pending.push((callee, parameter)),
                            None => fate.escapes = true,
                        }
                    }
                    Use::Returned => fate.returned = true,
                    Use::Passed { .. } | Use::Other => fate.escapes = true,
                }
            }
        }
        fate
    }
}
