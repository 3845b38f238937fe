//! What outlives a goal: `it`, and the variables of `x <- action`.
//!
//! Each goal is a program of its own. So the result of an action is copied out of its engine as a term, and becomes the
//! Core of a constant. Any other goal is kept as its Core, and evaluated again.

use super::lets::Writer;
use crate::workspace::Module;
use crate::{Entry, Outcome, Scope, Workspace};
use curry_check::{Interface, Scheme, Type, Value, ValueKind};
use curry_core::{Expression, Function, Origin};
use curry_source::Symbol;
use curry_syntax::Pattern;

/// The result of a goal, before it has a name.
pub struct Answer {
    core: curry_core::Module,
    body: Expression,
    of: Type,
}

/// The left side of `pattern <- action`.
pub struct Binding(pub(super) Pattern);

impl Entry {
    /// For a goal that is no action, whose values are computed anew at each use.
    pub fn into_answer(self) -> Answer {
        let body = Expression::Call(self.function, vec![Expression::Free; self.variables.len()]);
        Answer { core: self.core, body, of: self.result }
    }

    /// For an action, given its result, which has no variables.
    pub fn answered_by(self, value: Expression) -> Answer {
        Answer {
            core: curry_core::Module { name: self.core.name, types: vec![], functions: vec![] },
            body: value,
            of: self.result,
        }
    }
}

impl Workspace {
    /// Calls an answer `it`, unless the user has given that name to something else.
    pub fn declare_it(&mut self, scope: Scope, answer: Answer) -> Scope {
        let is_taken = self.describe(scope, "it").iter().any(|found| !self.answers.contains(&found.name.module));
        if is_taken || self.modules.contains_key(&answer.core.name) {
            scope
        } else {
            self.name_answer(scope, "it".into(), answer)
        }
    }

    /// Matches the result of an action, as `let` does.
    pub fn bind(&mut self, scope: Scope, Binding(pattern): Binding, mut answer: Answer) -> Outcome<Scope> {
        // The goal before may have become `it` meanwhile, under the name that this one was given.
        answer.core.name = self.unused_name("Goal");
        // No text can have this name, so it hides nothing.
        let (name, span) = (Symbol::from(&format!("result#{}", self.modules.len())), pattern.span);
        let scope = self.name_answer(scope, name, answer);
        self.open_function = None;
        self.declare_locals(scope, vec![Writer(span).matched(pattern, name)], span)
    }

    fn name_answer(&mut self, scope: Scope, text: Symbol, answer: Answer) -> Scope {
        let Answer { mut core, body, of } = answer;
        let extends = self.as_module(scope);
        let name = Symbol::from(&format!("{}.{text}", core.name));
        core.functions.push(Function { origin: Origin::Declared(text), ..Function::generated(name, vec![], body, 0) });
        let scheme = Scheme { variables: vec![], context: vec![], body: of };
        let value =
            Value { kind: ValueKind::Function, scheme, arity: 0, fixity: None, strategy: None, span: <_>::default() };
        let interface =
            Interface { name: core.name, values: [(text, value)].into_iter().collect(), extends, ..<_>::default() };
        let module = interface.name;
        self.answers.insert(module);
        self.insert(Module { interface, core, file: None });
        Some(module)
    }
}
