//! `let` at the prompt. As in any `let`, a variable has one value in each alternative of a goal.
//!
//! The line `let (a, b) = f x`, where `x` comes from an earlier such line, becomes a module of top-level names:
//!
//! ```text
//! let#2 x = (a, b) where (a, b) = f x
//! a = a where (a, b) = let#2 x
//! b = b where (a, b) = let#2 x
//! ```
//!
//! So it is checked once, in the scope of its time. Later declarations see `a` and `b`, which choose anew at each use.
//! A goal that mentions `a` instead gets `where (a#2, b#2) = let#2 x#1; a = a#2`, and the same for the line of `x`.

use crate::{Outcome, Scope, Workspace};
use curry_check::Name;
use curry_source::{Span, Symbol};
use curry_syntax::{
    Body, Declaration, DeclarationKind, Equation, Expression, ExpressionKind, Goal, Pattern, PatternKind,
    QualifiedName, RightSide,
};
use rustc_hash::FxHashSet;

/// A line that binds variables, or uses those of such a line.
pub(crate) struct Let {
    bound: Vec<Symbol>,
    /// The names from earlier lines that its function takes.
    needs: Vec<Name>,
}

impl Workspace {
    pub(crate) fn declare_locals(&mut self, scope: Scope, locals: Vec<Declaration>, span: Span) -> Outcome<Scope> {
        let write = Writer(span);
        let mut line = Goal { expression: write.tuple(&[]), locals };
        let options = self.goal_options(scope);
        let curry_check::Mentions { bound, has_variables, mut used } = curry_check::mentions(&line, options, self);
        used.retain(|name| self.lets.contains_key(&name.module));
        if !has_variables && used.is_empty() {
            return self.extend(scope, self.with_pragmas(line.locals));
        }
        let (module, parameters) = (self.prompt_name(), Vec::from_iter(used.iter().map(|name| name.text)));
        let function = function_of(module);
        line.expression = write.tuple(&bound);
        let mut declarations = vec![write.rule(function, &parameters, line)];
        for &name in &bound {
            let locals = vec![write.results(&bound, function, &parameters)];
            declarations.push(write.rule(name, &[], Goal { expression: write.call(name, &[]), locals }));
        }
        let mut tree = self.with_pragmas(declarations);
        tree.options.warnings.extend(["name-shadowing", "unused-bindings"].map(|name| (Symbol::from(name), false)));
        let outcome = self.extend(scope, tree);
        if outcome.result.is_some() {
            self.lets.insert(module, Let { bound, needs: used });
        }
        outcome
    }

    /// The goal, with the lines that it needs among its locals.
    pub(crate) fn with_lets(&self, scope: Scope, mut goal: Goal) -> Goal {
        if self.lets.is_empty() {
            return goal;
        }
        let write = Writer(goal.expression.span);
        let mut pending = curry_check::mentions(&goal, self.goal_options(scope), self).used;
        pending.retain(|name| self.lets.contains_key(&name.module));
        for &name in &pending {
            goal.locals.push(write.rule(
                name.text,
                &[],
                Goal { expression: write.call(local(name), &[]), locals: vec![] },
            ));
        }
        let mut added = FxHashSet::default();
        while let Some(Name { module, .. }) = pending.pop() {
            if added.insert(module) {
                let Let { bound, needs } = &self.lets[&module];
                let results: Vec<_> = bound.iter().map(|&text| local(Name { module, text })).collect();
                let arguments: Vec<_> = needs.iter().copied().map(local).collect();
                goal.locals.push(write.results(&results, function_of(module), &arguments));
                pending.extend(needs);
            }
        }
        goal
    }
}

fn function_of(module: Symbol) -> Symbol {
    Symbol::from(&format!("let#{module}"))
}

/// A name that no text can have, so nothing hides it.
fn local(name: Name) -> Symbol {
    Symbol::from(&format!("{}#{}", name.text, name.module))
}

/// Writes syntax, all at one place.
pub(super) struct Writer(pub Span);

impl Writer {
    fn name(&self, text: Symbol) -> QualifiedName {
        QualifiedName { module: None, text, span: self.0 }
    }

    fn call(&self, function: Symbol, arguments: &[Symbol]) -> Expression {
        let head = Expression { kind: ExpressionKind::Name(self.name(function)), span: self.0 };
        match arguments {
            [] => head,
            _ => Expression { kind: ExpressionKind::Apply(Box::new(head), self.variables(arguments)), span: self.0 },
        }
    }

    fn variables(&self, names: &[Symbol]) -> Vec<Expression> {
        names.iter().map(|&name| self.call(name, &[])).collect()
    }

    /// One component stands for itself.
    fn tuple(&self, names: &[Symbol]) -> Expression {
        match names {
            [only] => self.call(*only, &[]),
            _ => self.call(Name::tuple(names.len()).text, names),
        }
    }

    fn pattern(&self, head: Symbol, arguments: &[Symbol]) -> Pattern {
        let kind = match arguments {
            [] => PatternKind::Name(self.name(head)),
            _ => PatternKind::Apply(self.name(head), arguments.iter().map(|&name| self.pattern(name, &[])).collect()),
        };
        Pattern { kind, span: self.0 }
    }

    /// `head arguments = expression where locals`
    fn rule(&self, head: Symbol, arguments: &[Symbol], Goal { expression, locals }: Goal) -> Declaration {
        let right = RightSide { body: Body::Plain(expression), locals };
        let equation = Equation { left: self.pattern(head, arguments), more_arguments: vec![], right };
        Declaration { kind: DeclarationKind::Equation(Box::new(equation)), span: self.0 }
    }

    /// `pattern = constant`
    pub fn matched(&self, left: Pattern, constant: Symbol) -> Declaration {
        let right = RightSide { body: Body::Plain(self.call(constant, &[])), locals: vec![] };
        let equation = Equation { left, more_arguments: vec![], right };
        Declaration { kind: DeclarationKind::Equation(Box::new(equation)), span: self.0 }
    }

    /// `(results) = function arguments`
    fn results(&self, results: &[Symbol], function: Symbol, arguments: &[Symbol]) -> Declaration {
        let call = Goal { expression: self.call(function, arguments), locals: vec![] };
        match results {
            [only] => self.rule(*only, &[], call),
            _ => self.rule(Name::tuple(results.len()).text, results, call),
        }
    }
}
