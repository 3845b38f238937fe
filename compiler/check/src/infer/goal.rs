//! Goals: expressions that are run or whose type is asked for.

use super::convert::Export;
use super::solve::{Cause, Wanted};
use super::store::{Node, TypeId};
use super::{Expected, Inference};
use crate::resolve::Resolved;
use crate::scope::Scope;
use crate::tree::{self, BindingKind, Body, Expression, ExpressionKind, Function, Global, Local, Pattern, PatternKind};
use crate::tree::{RightSide, Rule};
use crate::{Goal, Interfaces, Kind, Name, Printed, Scheme};
use curry_core::Known;
use curry_source::{Span, Symbol};

pub(crate) fn infer_scheme(scope: &Scope, mut right: RightSide, mut resolved: Resolved, span: Span) -> Option<Scheme> {
    let mut inference = Inference::new(scope, &mut resolved);
    let open = inference.open_group(1);
    inference.right_side(&mut right, &mut Expected::any(open.types[0]));
    // It is no part of a reader's signature.
    inference.wanted.retain(|wanted| wanted.cause != super::solve::Cause::Reader);
    let (_, typings) = inference.close_group(open, false, span);
    inference.scheme(&typings[0], span)
}

/// A `test_type` makes it the goal of a test: see [`crate::check_test`].
pub(crate) fn infer_goal(
    scope: &Scope,
    mut right: RightSide,
    mut resolved: Resolved,
    span: Span,
    test_type: Option<Name>,
) -> Goal {
    let mut inference = Inference::new(scope, &mut resolved);
    let mut module = resolved.module;
    let entry = inference.enter();
    let whole = inference.unknown();
    inference.right_side(&mut right, &mut Expected::any(whole));
    let free = take_free_variables(&mut right);
    let types: Vec<_> = free.iter().map(|&local| inference.variable_type(local)).collect();
    if test_type.is_some() {
        let inputs: Vec<Cause> = free.iter().map(|&local| Cause::Free(Some(inference.name_of(local)))).collect();
        inference.wanted.retain(|wanted| !inputs.contains(&wanted.cause));
    }
    let preferred = test_type.map_or(inference.known.bool, |name| inference.store.constructor(name));
    let wanted = inference.unsolved(entry);
    inference.default_all(wanted, preferred);
    for &id in types.iter().chain([&whole]) {
        inference.default_unconstrained(id, preferred);
    }
    let action =
        inference.store.split(whole).filter(|_| inference.store.head_name(whole) == Some(Name::from(Known::Io)));
    let result = inference.printed(action.map_or(whole, |(_, result)| result), &mut module, span);
    let variables =
        free.iter().zip(types).map(|(&local, id)| (inference.name_of(local), inference.printed(id, &mut module, span)));
    let variables = variables.collect();
    inference.settle(entry);
    let function = add_function(&mut module, "goal#", &free, right, span);
    inference.finish(&mut module);
    Goal { module, function, variables, is_action: action.is_some(), result }
}

/// Takes the free variables out of a goal's `where`, in the order of the text.
fn take_free_variables(right: &mut RightSide) -> Vec<Local> {
    let mut free = vec![];
    right.locals.retain(|group| match group.bindings[0].kind {
        BindingKind::Free(local) => {
            free.push(local);
            false
        }
        _ => true,
    });
    free.sort_unstable();
    free
}

/// Gives its name in Core.
fn add_function(module: &mut tree::Module, name: &str, parameters: &[Local], right: RightSide, span: Span) -> Symbol {
    let patterns = parameters.iter().map(|&local| Pattern::new(PatternKind::Variable(local), span)).collect();
    let (name, rules) = (Symbol::from(name), vec![Rule { patterns, right, span }]);
    let (signature, default_rule, typed) = Default::default();
    module.functions.push(Function { name, signature, dictionaries: vec![], rules, default_rule, span, typed });
    Name { module: module.name, text: name }.qualified()
}

impl Inference<'_> {
    fn variable_type(&mut self, local: Local) -> TypeId {
        match *self.typing(local) {
            super::Typing::Monomorphic(id) | super::Typing::Annotated(id, _) => id,
            _ => self.unknown(),
        }
    }

    /// Defaults monads, then numbers, then all else, since each may fix the next by a functional dependency.
    fn default_all(&mut self, mut wanted: Vec<Wanted>, preferred: TypeId) {
        let [io, unit] = [Name::from(Known::Io), Name::tuple(0)].map(|name| self.store.constructor(name));
        while self.default_by(&wanted, true, &[io, self.known.list])
            || self.default_numbers(&wanted, |_, _| true)
            || self.default_by(&wanted, false, &[preferred, self.known.bool, unit, self.known.int])
            || self.default_monads(&wanted, io)
        {
            wanted = self.reduce(wanted, true);
        }
        self.reject(wanted);
    }

    /// Defaults the unknowns that take an argument, or those that do not.
    fn default_by(&mut self, wanted: &[Wanted], takes_argument: bool, candidates: &[TypeId]) -> bool {
        let mut has_chosen = false;
        for (unknown, demands) in self.demands(wanted) {
            if self.parameter_takes_argument(demands.classes[0], 0) == takes_argument {
                has_chosen |= self.choose(unknown, &demands, candidates);
            }
        }
        has_chosen
    }

    /// Makes `IO` of one unknown that takes an argument in a class of several parameters.
    fn default_monads(&mut self, wanted: &[Wanted], io: TypeId) -> bool {
        let constraints =
            wanted.iter().map(|wanted| &wanted.constraint).filter(|constraint| constraint.arguments.len() > 1);
        let mut arguments = constraints
            .flat_map(|found| found.arguments.iter().enumerate().map(|(place, &id)| (found.class, place, id)));
        let monad = arguments
            .find(|&(class, place, id)| self.store.is_unknown(id) && self.parameter_takes_argument(class, place));
        monad.is_some_and(|(.., id)| self.store.unify(id, io).is_ok())
    }

    fn parameter_takes_argument(&self, class: Name, place: usize) -> bool {
        let kind = self.scope.type_definition(class).map(|definition| &definition.kind);
        let mut kinds =
            std::iter::successors(kind, |kind| if let Kind::Arrow(_, rest) = kind { Some(rest) } else { None });
        matches!(kinds.nth(place), Some(Kind::Arrow(parameter, _)) if **parameter != Kind::Star)
    }

    fn default_unconstrained(&mut self, id: TypeId, preferred: TypeId) {
        let io = self.store.constructor(Name::from(Known::Io));
        let applied = match self.store.view(id).1 {
            Node::Apply(head, _) => Some(head).filter(|&head| self.store.is_unknown(head)),
            _ => None,
        };
        let unknowns = self.store.unknowns([id]).into_iter().map(|(unknown, _)| (unknown, preferred));
        for (unknown, default) in applied.map(|head| (head, io)).into_iter().chain(unknowns).collect::<Vec<_>>() {
            if self.store.is_unknown(unknown) {
                self.expect(Expected::any(unknown), default, Span::default(), super::Subject::Expression);
            }
        }
    }

    fn printed(&mut self, id: TypeId, module: &mut tree::Module, span: Span) -> Printed {
        let mut export = Export::new(&self.store, false);
        let shape = export.convert(id);
        if export.is_cut {
            self.report_too_large(span, "the type of this goal");
        }
        let (class, method) = (Name::from(Known::Show), Name::from(Known::ShowValue));
        let show = (!self.is_tainted && self.holds(class, id)).then(|| {
            let constraint = super::convert::Constraint { class, arguments: [id].into_iter().collect() };
            let dictionaries = self.want_all(vec![constraint], Cause::Use(method.text), span);
            let (local, at) = (self.new_local(Symbol::from("value"), span), |kind| Expression::new(kind, span));
            let head = at(ExpressionKind::Global(Global { name: method, arity: 0, is_method: true, dictionaries }));
            let call =
                ExpressionKind::Apply(Box::new(head), vec![at(ExpressionKind::Local(local, Default::default()))]);
            let name = format!("show#{}", module.functions.len());
            add_function(module, &name, &[local], RightSide { locals: vec![], body: Body::Plain(at(call)) }, span)
        });
        Printed { shape, show }
    }
}
