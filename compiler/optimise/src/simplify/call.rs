//! Calls: known dictionaries and further arguments select an instance of the function, which is then inlined,
//! specialised to its other arguments, or called.

use super::bind::Prefix;
use super::facts::Known;
use super::{Binding, Context, Frame, Operand, Scope, Simplifier, inputs};
use crate::round::{Key, Shape, Unit};
use crate::tree::{WORLD, is_atom, is_constant};
use curry_core::{Expression, Pattern, Role, Symbol};
use curry_source::deeper;

/// How deep unfoldings may nest.
const DEPTH: u32 = 40;
/// A function with one use moves there if it is no larger than the first, and leaves its host no larger than the second.
const MOVED_SIZE: u32 = 500;
const HOST_SIZE: u32 = 1200;

/// The size that is always worth inlining, and what each thing that inlining may remove adds to it.
mod allowance {
    pub const CALL: u32 = 6;
    pub const ARGUMENT: u32 = 2;
    pub const KNOWN_CALL: u32 = 60;
    pub const SUSPENDED_CALL: u32 = 30;
    pub const MATCH: u32 = 24;
    pub const CONSTANT: u32 = 4;
    pub const SUSPENSION: u32 = 5;
    pub const RESULT: u32 = 16;
}

/// What an argument looks like before it is simplified.
#[derive(PartialEq, Eq)]
enum Look {
    Function,
    Constructor,
    Constant,
    Suspension,
    Unknown,
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn call(
        &mut self,
        name: Symbol,
        mut arguments: Vec<Operand<'s>>,
        site: Scope<'s>,
        context: Context,
    ) -> Expression {
        let context = self.gather(&mut arguments, context);
        let mut arguments: Vec<_> = arguments.into_iter().map(|argument| self.resolve(argument)).collect();
        let mut unit = self.round.source(name);
        let may_unfold = site.depth < DEPTH && self.fuel > 0;
        if may_unfold && arguments.len() >= unit.arity() && self.unfolds_at_once(unit, &arguments, site, context) {
            return self.inline(unit, arguments, site, context);
        }
        let is_action = matches!(arguments.last(), Some(Operand::Atom(last)) if self.is_world(last));
        // A constant keeps its value between uses, unless it is an action.
        let mut extra = if unit.arity() > 0 || is_action { arguments.len().saturating_sub(unit.arity()) } else { 0 };
        if arguments.len() > unit.arity()
            && let Some(forwarder) = self.round.forwarder(name)
        {
            if may_unfold {
                return self.inline(forwarder, arguments, site, context);
            }
            extra = 0;
        }
        let dictionary = |argument: &Operand| match argument {
            Operand::Atom(atom) => self.dictionary(atom),
            Operand::Input(..) => None,
        };
        let dictionaries: Vec<_> = arguments.iter().take(unit.arity()).map(dictionary).collect();
        if let Some(instance) = self.instance(unit, &dictionaries, extra, &mut arguments) {
            unit = instance;
        }
        let name = unit.function.name;
        if arguments.len() < unit.arity() {
            return self.partial(name, arguments, context);
        }
        let is_action = is_action && arguments.len() == unit.arity();
        let optimised =
            (unit.function.role != Role::Dictionary).then(|| self.round.optimised(name, is_action)).flatten();
        // Recursion may only show once a function's result is applied.
        if self.is_unfolding(name, site) {
            self.round.break_cycle(name);
        }
        if let Some(optimised) =
            optimised.filter(|unit| may_unfold && self.is_worth_inlining(unit, &arguments, context))
        {
            return self.inline(optimised, arguments, site, context);
        }
        let surplus = arguments.split_off(unit.arity());
        let context = self.applying(surplus, context);
        let mut prefix = self.prefix();
        let result = if optimised.is_some_and(|unit| unit.diverges) {
            let was_cold = std::mem::replace(&mut self.cold, true);
            let arguments = self.arguments(arguments, &mut prefix);
            self.cold = was_cold;
            Expression::Call(name, arguments)
        } else {
            let call = self.specialised_call(name, arguments, is_action, &mut prefix);
            self.residual(call, context)
        };
        self.wrap(prefix, result)
    }

    /// A function with too few arguments, in a context that gives it no more.
    fn partial(&mut self, name: Symbol, arguments: Vec<Operand<'s>>, context: Context) -> Expression {
        let mut prefix = self.prefix();
        let closure = if self.round.knowledge.specialises_closures && !arguments.is_empty() {
            self.specialised_call(name, arguments, false, &mut prefix)
        } else {
            let arguments = arguments.into_iter().map(|argument| self.closure_or_argument(argument, &mut prefix));
            Expression::Call(name, arguments.collect())
        };
        let result = self.residual(closure, context);
        self.wrap(prefix, result)
    }

    /// Whether the source is inlined without being simplified by itself.
    fn unfolds_at_once(&mut self, unit: &Unit, arguments: &[Operand], site: Scope, context: Context) -> bool {
        match unit.function.role {
            Role::Selector => true,
            Role::Dictionary => arguments.len() == unit.arity() && matches!(self.frames[context], Frame::Select(_)),
            _ => {
                let moves = site.unit.is_source
                    && self.round.knowledge.used_once.contains(&unit.function.name)
                    && unit.size <= MOVED_SIZE
                    && self.size + unit.size <= HOST_SIZE;
                self.size += if moves { unit.size } else { 0 };
                moves
            }
        }
    }

    fn inline(&mut self, unit: &'s Unit, mut arguments: Vec<Operand<'s>>, site: Scope, context: Context) -> Expression {
        self.fuel -= i64::from(unit.size);
        let surplus = arguments.split_off(unit.arity());
        let context = self.applying(surplus, context);
        let scope = self.enter(unit, Some(site));
        let mut prefix = self.prefix();
        self.bind_all(&unit.function.parameters, scope, arguments, &mut prefix);
        let body = self.expression(&unit.function.body, scope, context);
        self.wrap(prefix, body)
    }

    /// The instance for these dictionaries, which it takes out of the arguments, and for `extra` further arguments.
    fn instance<T>(
        &mut self,
        unit: &Unit,
        dictionaries: &[Option<Symbol>],
        extra: usize,
        arguments: &mut Vec<T>,
    ) -> Option<&'s Unit> {
        if extra == 0 && dictionaries.iter().all(Option::is_none) {
            return None;
        }
        let known = |index: usize| dictionaries.get(index).copied().flatten();
        let shapes = (0..unit.arity()).map(|index| known(index).map_or(Shape::Hole, |name| Shape::Call(name, vec![])));
        let name =
            self.round.instance(Key { base: unit.function.name, shapes: shapes.collect(), extra, padded: false })?;
        let mut index = 0..;
        arguments.retain(|_| index.next().and_then(known).is_none());
        Some(self.round.source(name))
    }

    /// A partial application, without the dictionaries that are known.
    pub(super) fn with_dictionaries(&mut self, name: Symbol, mut arguments: Vec<Expression>) -> Expression {
        let unit = self.round.source(name);
        let dictionaries: Vec<_> = arguments.iter().map(|argument| self.dictionary(argument)).collect();
        let unit = self.instance(unit, &dictionaries, 0, &mut arguments).unwrap_or(unit);
        Expression::Call(unit.function.name, arguments)
    }

    /// For a value that is only ever applied: a closure that makes the call each time, if that costs little.
    pub(super) fn deferred(&mut self, operand: &Operand<'s>, prefix: &mut Prefix) -> Option<Expression> {
        let &Operand::Input(Expression::Call(name, arguments), scope) = operand else { return None };
        let unit = self.round.source(*name);
        if arguments.len() < unit.arity() || !self.round.knowledge.deferrable.contains(name) {
            return None;
        }
        let name = self.instance::<()>(unit, &[], 1, &mut vec![])?.function.name;
        let arguments = inputs(arguments, scope).into_iter().map(|argument| self.closure_or_argument(argument, prefix));
        Some(Expression::Call(name, arguments.collect()))
    }

    fn is_world(&self, atom: &Expression) -> bool {
        match atom {
            Expression::Variable(variable) => self.facts[*variable].is_world,
            other => matches!(other, Expression::Construct(constructor, _) if *constructor == *WORLD),
        }
    }

    fn dictionary(&mut self, output: &Expression) -> Option<Symbol> {
        let Expression::Call(name, arguments) = output else { return None };
        let unit = arguments.is_empty().then(|| self.round.source(*name))?;
        (unit.function.role == Role::Dictionary && unit.arity() == 0).then_some(*name)
    }

    /// Whether the output names a function or a dictionary.
    pub(super) fn is_global_atom(&mut self, output: &Expression) -> bool {
        matches!(output, Expression::Call(_, arguments) if arguments.is_empty())
            && (self.is_value(output) || self.dictionary(output).is_some())
    }

    /// The function or the known dictionary that a call stands for.
    pub(super) fn global_atom(
        &mut self,
        name: Symbol,
        arguments: &'s [Expression],
        scope: Scope<'s>,
    ) -> Option<Expression> {
        let unit = self.round.source(name);
        let role = unit.function.role;
        if arguments.is_empty() && (unit.arity() > 0 || role == Role::Dictionary) {
            return Some(Expression::Call(name, vec![]));
        }
        if !matches!(role, Role::Dictionary | Role::Selector) || arguments.len() != unit.arity() {
            return None;
        }
        let field = if role == Role::Selector { Some(superclass_field(unit)?) } else { None };
        let mut dictionaries = vec![];
        for argument in inputs(arguments, scope) {
            let Operand::Atom(atom) = deeper(|| self.resolve(argument)) else { return None };
            dictionaries.push(Some(self.dictionary(&atom)?));
        }
        match field {
            Some(field) => self.superclass(dictionaries[0]?, field, scope),
            None => {
                let instance = self.instance::<()>(unit, &dictionaries, 0, &mut vec![])?;
                Some(Expression::Call(instance.function.name, vec![]))
            }
        }
    }

    fn superclass(&mut self, dictionary: Symbol, field: usize, site: Scope) -> Option<Expression> {
        let unit = self.round.source(dictionary);
        let scope = (site.depth < 2 * DEPTH).then(|| self.enter(unit, Some(site)))?;
        let mut body = &unit.function.body;
        while let Expression::Let(variable, value, rest) = body {
            self.set(*variable, scope, Operand::Input(value, scope));
            body = rest;
        }
        let Expression::Construct(_, fields) = body else { return None };
        match self.resolve(Operand::Input(fields.get(field)?, scope)) {
            Operand::Atom(atom) => Some(atom),
            Operand::Input(..) => None,
        }
    }

    pub(super) fn is_worth_inlining(&mut self, unit: &Unit, arguments: &[Operand<'s>], context: Context) -> bool {
        let body = &unit.function.body;
        let is_matched = matches!(&self.frames[context], Frame::Select(select) if !select.case.branches.is_empty());
        if unit.arity() == 0 {
            return self.is_copied_constant(unit, is_matched);
        }
        let forwards = matches!(body, Expression::Call(callee, arguments)
            if *callee != unit.function.name && arguments.iter().all(is_atom));
        if self.round.breaks_cycle(unit.function.name) || unit.diverges {
            return self.is_worth_unrolling(unit, arguments, context)
                || (forwards && !self.round.is_simplifying(unit.function.name))
                || *body == Expression::Fail;
        }
        let mut limit = allowance::CALL + allowance::ARGUMENT * unit.arity() as u32;
        if unit.size <= limit || self.cold {
            return unit.size <= limit;
        }
        let free = limit;
        for (&parameter, argument) in unit.function.parameters.iter().zip(arguments) {
            let occurrence = unit.occurrence(parameter);
            limit += match self.look(argument) {
                Look::Function if occurrence.applied => allowance::KNOWN_CALL,
                Look::Suspension if occurrence.applied && occurrence.is_linear() => allowance::SUSPENDED_CALL,
                Look::Constructor if occurrence.scrutinised => allowance::MATCH,
                Look::Constant if occurrence.scrutinised => allowance::CONSTANT,
                Look::Suspension if occurrence.is_single() && occurrence.scrutinised => allowance::SUSPENSION,
                _ => 0,
            };
        }
        limit += if is_matched && unit.constructs { allowance::RESULT } else { 0 };
        unit.size <= limit && self.may_grow(unit.size - free)
    }

    /// Whether the function and the program can afford this much more code, which is then counted.
    pub(super) fn may_grow(&mut self, size: u32) -> bool {
        let allowed = self.size <= HOST_SIZE + self.source_size && self.round.may_grow(size);
        self.size += if allowed { size } else { 0 };
        allowed
    }

    /// Whether a constant does no work that its uses could share.
    fn is_copied_constant(&mut self, unit: &Unit, is_matched: bool) -> bool {
        match &unit.function.body {
            Expression::Fail | Expression::Free => true,
            Expression::Or(left, right) => is_constant(left) && is_constant(right),
            Expression::Construct(_, fields) => fields.is_empty() || (is_matched && fields.iter().all(is_constant)),
            call @ Expression::Call(_, arguments) => {
                self.is_value(call)
                    && arguments.iter().all(|argument| is_constant(argument) || self.is_global_atom(argument))
            }
            other => is_constant(other),
        }
    }

    fn look(&mut self, operand: &Operand<'s>) -> Look {
        let (Operand::Atom(expression) | &Operand::Input(expression, _)) = operand;
        match (expression, operand) {
            (Expression::Variable(variable), Operand::Atom(_)) => match self.facts[*variable].known {
                Known::Constructor(..) => Look::Constructor,
                Known::Partial(..) => Look::Function,
                _ => Look::Unknown,
            },
            (Expression::Construct(..), _) => Look::Constructor,
            _ if is_constant(expression) => Look::Constant,
            _ if self.is_value(expression) => Look::Function,
            _ => Look::Suspension,
        }
    }

    /// The atom that an input is, without simplifying it.
    pub(super) fn peek(&self, expression: &Expression, scope: Scope) -> Option<Expression> {
        match expression {
            Expression::Variable(variable) => match self.binding(variable.0, scope) {
                Binding::Operand(Operand::Atom(atom)) => Some(self.facts.canonical(atom).clone()),
                _ => None,
            },
            other => is_constant(other).then(|| other.clone()),
        }
    }
}

/// The field that a selector returns as it is. A method's selector applies its field.
fn superclass_field(selector: &Unit) -> Option<usize> {
    let Expression::Case(case) = &selector.function.body else { return None };
    let [branch] = case.branches.as_slice() else { return None };
    let (Pattern::Constructor(_, fields), Expression::Variable(result)) = (&branch.pattern, &branch.body) else {
        return None;
    };
    fields.iter().position(|field| field == result)
}
