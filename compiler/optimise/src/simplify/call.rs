//! Calls: known dictionaries and further arguments select an instance of the function, which is then inlined,
//! specialised to its other arguments, or called.

use super::{Context, Frame, Operand, Scope, Simplifier};
use crate::limits::inlining::{DEPTH, HOST_SIZE, MOVED_SIZE};
use crate::round::{Key, Shape, Unit};
use curry_core::known::{nil, world};
use curry_core::{Expression, Known, Role, Symbol};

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
        // Without variables to narrow, `xs ++ []` only copies `xs`.
        if let [list, Operand::Atom(Expression::Construct(end, _))] = arguments.as_slice()
            && (name, *end) == (Known::Append.qualified(), nil())
            && self.round.knowledge.no_variables
        {
            return self.operand(list.clone(), context);
        }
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
    pub(super) fn instance<T>(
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

    fn is_world(&self, atom: &Expression) -> bool {
        match atom {
            Expression::Variable(variable) => self.facts[*variable].is_world,
            other => matches!(other, Expression::Construct(constructor, _) if *constructor == world(true)),
        }
    }
}
