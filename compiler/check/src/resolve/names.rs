//! Local scopes, and what a name in an expression or pattern means.

use super::Resolver;
use crate::report::capitalised;
use crate::scope::{Found, Role, Scope};
use crate::tree::{Constructor, Dictionaries, Global, Local};
use crate::{Entity, Fixity, Name, Namespace, Usage, ValueKind};
use curry_source::{Diagnostic, Fix, Symbol};
use curry_syntax::{self as syntax, QualifiedName};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub(super) struct LocalInfo {
    pub is_used: bool,
    pub fixity: Fixity,
    /// While the right sides of its list of bindings are resolved: that list's depth, and its binding's place there.
    pub binding: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub target: Target,
    pub fixity: Fixity,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Local(Local),
    /// With its place, if it is a function of this module.
    Global(Global, Option<usize>),
    Constructor(Constructor),
    /// It has been reported.
    Unknown,
}

/// Stands for what could not be resolved.
pub(super) fn unknown_global() -> Global {
    let name = Name { module: Symbol::default(), text: Symbol::default() };
    Global { name, arity: 0, is_method: false, dictionaries: Dictionaries::default() }
}

fn advice_on_unused(scope: &Scope, text: Symbol) -> String {
    let capital = capitalised(&text);
    match scope.names_constructor(capital) {
        true => format!("a name in lower case is a variable, which matches anything; the constructor is `{capital}`"),
        false => "remove it, or write `_` in a pattern".to_owned(),
    }
}

impl Target {
    pub fn entity(self) -> Option<Entity> {
        match self {
            Target::Local(local) => Some(Entity::Local(local)),
            Target::Global(global, _) => Some(Entity::Value(global.name)),
            Target::Constructor(constructor) => Some(Entity::Value(constructor.name)),
            Target::Unknown => None,
        }
    }
}

impl Resolver<'_> {
    pub(super) fn new_local(&mut self, name: syntax::Name) -> Local {
        let local = self.next_local();
        self.locals.push(LocalInfo::default());
        self.result.module.locals.push((name.text, name.span));
        local
    }

    /// Brings a new local into scope.
    pub(super) fn bind(&mut self, name: syntax::Name, role: Role) -> Local {
        let local = self.new_local(name);
        let hidden = self.visible.insert(name.text, local);
        self.bound.push((local, hidden));
        self.scope.check_spelling(name, role);
        self.scope.note(name.span, Entity::Local(local), Usage::Definition);
        self.warn_of_shadowing(name, hidden);
        local
    }

    fn warn_of_shadowing(&self, name: syntax::Name, hidden: Option<Local>) {
        let (scope, reporter) = (self.scope, &self.scope.reporter);
        let function = || scope.own.values.get(&name.text).filter(|value| value.kind == ValueKind::Function);
        let outer =
            hidden.map(|local| self.result.module.locals[local.0 as usize].1).or_else(|| Some(function()?.span));
        match outer {
            _ if name.text.starts_with('_') => {}
            Some(outer) => reporter.warn("name-shadowing", || {
                Diagnostic::error(name.span, format!("this `{name}` hides another"))
                    .label(outer, "the one that is hidden")
                    .label(name.span, "the new one")
                    .help("give it another name: it is a new variable, and neither changes the other nor is compared with it")
            }),
            None if reporter.warns_of("import-name-shadowing") => {
                if let Found::One(other) = scope.lookup(Namespace::Value, None, name.text) {
                    let describe = || Diagnostic::error(name.span, format!("this `{name}` hides `{other}`"));
                    reporter.warn("import-name-shadowing", describe);
                }
            }
            None => {}
        }
    }

    /// The local of this name, if it is no older than `first`.
    pub(super) fn bound_since(&self, first: Local, text: Symbol) -> Option<Local> {
        self.visible.get(&text).copied().filter(|&local| local >= first)
    }

    pub(super) fn next_local(&self) -> Local {
        Local(self.locals.len() as u32)
    }

    /// Resolves something whose locals go out of scope after it.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = inside(self);
        for (local, hidden) in self.bound.drain(outer..).rev() {
            let (text, span) = self.result.module.locals[local.0 as usize];
            match hidden {
                Some(hidden) => self.visible.insert(text, hidden),
                None => self.visible.remove(&text),
            };
            if !self.locals[local.0 as usize].is_used && !text.starts_with('_') {
                self.scope.reporter.warn("unused-bindings", || {
                    Diagnostic::error(span, format!("`{text}` is never used")).help(advice_on_unused(self.scope, text))
                });
            }
        }
        result
    }

    /// What a name means here, without using it or reporting anything.
    pub(super) fn peek(&mut self, name: QualifiedName) -> Result<Meaning, Found> {
        if name.module.is_none()
            && let Some(&local) = self.visible.get(&name.text)
        {
            return Ok(Meaning { target: Target::Local(local), fixity: self.locals[local.0 as usize].fixity });
        }
        if let Some(&known) = self.globals.get(&(name.module, name.text)) {
            return Ok(known);
        }
        let entity = match self.scope.lookup(Namespace::Value, name.module, name.text) {
            Found::One(entity) => entity,
            other => return Err(other),
        };
        let meaning = self.entity(entity).ok_or(Found::Nothing)?;
        self.globals.insert((name.module, name.text), meaning);
        Ok(meaning)
    }

    /// Uses a name. `what` is the sort of thing to call it if it is unknown.
    pub(super) fn mention(&mut self, name: QualifiedName, what: &str) -> Meaning {
        let meaning = self.peek(name).unwrap_or_else(|found| {
            match found {
                Found::Several(candidates) => self.scope.report_ambiguous(name, &candidates),
                _ => self.report_unknown(name, what),
            }
            Meaning { target: Target::Unknown, fixity: Fixity::default() }
        });
        if let Some(entity) = meaning.target.entity() {
            self.scope.note(name.span, entity, Usage::Use);
        }
        match meaning.target {
            Target::Local(local) => {
                let info = &mut self.locals[local.0 as usize];
                info.is_used = true;
                if let Some((depth, place)) = info.binding {
                    self.blocks[depth].note(place);
                }
            }
            Target::Global(_, Some(place)) => self.top.note(place),
            Target::Global(global, None) if name.module.is_none() => {
                self.used.iter_mut().for_each(|used| _ = used.insert(global.name, ()))
            }
            _ => {}
        }
        meaning
    }

    fn report_unknown(&mut self, name: QualifiedName, what: &str) {
        if self.scope.doubts(name.text) {
            return self.scope.reporter.echo(name.span);
        }
        let what = if what == "name" && name.text.starts_with(char::is_uppercase) { "constructor" } else { what };
        let error = self.scope.unknown(Namespace::Value, name, what, self.visible.keys().copied());
        match name.unqualified().filter(|_| what == "name" && !syntax::is_operator(&name.text)) {
            Some(variable) => self.unknown_variables.push((variable.text, error.fix(Fix::DeclareFree(variable.text)))),
            None => self.scope.error(error),
        }
    }

    /// Reports the unknown variables of a top-level definition, whose locals start at `first`. One of those, out of
    /// scope there, is the likeliest to have been meant.
    pub(super) fn report_unknown_variables(&mut self, first: Local) {
        if self.unknown_variables.is_empty() {
            return;
        }
        let locals: FxHashMap<_, _> = self.result.module.locals[first.0 as usize..].iter().copied().collect();
        for (text, error) in self.unknown_variables.drain(..) {
            self.scope.error(match locals.get(&text) {
                Some(&span) => error
                    .label(span, format!("this `{text}` is local to another place"))
                    .help("arguments and `where` belong to one rule, and `let` to what follows it"),
                None if error.help.is_some() => error,
                None => {
                    error.help(format!("define it; if it is a logic variable, declare it with `where {text} free`"))
                }
            });
        }
    }

    pub(super) fn entity(&mut self, name: Name) -> Option<Meaning> {
        let value = self.scope.any_value(name)?;
        let target = match value.kind {
            ValueKind::Constructor { data_type, .. } => {
                let constructor = self.scope.constructor(name)?.constructor;
                self.note_constructor(constructor, Name { text: data_type, ..name });
                let strategy = value.strategy.clone().map(|indices| (constructor.core.name, indices));
                self.result.module.strategies.extend(strategy);
                Target::Constructor(constructor)
            }
            _ => {
                let is_method = matches!(value.kind, ValueKind::Method { .. });
                let place = self.functions.get(&name.text).copied().filter(|_| name.module == self.scope.own.name);
                Target::Global(
                    Global { name, arity: value.arity, is_method, dictionaries: Dictionaries::default() },
                    place,
                )
            }
        };
        Some(Meaning { target, fixity: value.fixity.unwrap_or_default() })
    }

    fn note_constructor(&mut self, constructor: Constructor, data_type: Name) {
        let siblings = &mut self.result.module.siblings;
        if !siblings.contains_key(&constructor.core.name) {
            let all: Arc<[_]> = self.scope.constructors_of(data_type).iter().map(|found| found.constructor).collect();
            siblings.extend(all.iter().map(|sibling| (sibling.core.name, all.clone())));
        }
    }
}
