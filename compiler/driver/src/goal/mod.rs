//! Turns a goal into the entry of a program. The entry prints the answer itself, so that an engine knows no types.

mod answer;
mod builder;
mod family;
mod property;

pub use family::{Family, Member, Variant};
pub use property::{Property, Test};

use crate::{Outcome, Scope, Workspace};
use builder::Builder;
use curry_check::{Name, Options, Type};
use curry_core::{DataType, Definitions, Expression, Function, Known, Level, Primitive, Program, known};
use curry_optimise::Fault;
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::DeclarationKind;
use rustc_hash::FxHashMap;

/// A goal that has been checked and lowered.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The function that an engine evaluates: to a line of output, or as an action.
    pub name: Symbol,
    pub is_action: bool,
    /// The function from the goal's free variables to its value.
    pub function: Symbol,
    pub variables: Vec<Symbol>,
    /// The type of its value, or of the result of the action.
    pub result: Type,
    /// What the goal adds to the workspace.
    pub core: curry_core::Module,
}

/// What an entry does with the result of an action. To keep it is to hand it to the host.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Printing {
    Only,
    AndKeeping,
    OnlyKeeping,
}

impl Workspace {
    /// The entry that prints the values of an expression, or runs it if it is an action.
    pub fn goal(&mut self, scope: Scope, text: &str) -> Outcome<Entry> {
        let file = self.add_file("<goal>", text);
        let parsed = curry_syntax::parse_goal(file, text);
        let outcome = parsed.tree.map(|goal| self.entry(scope, goal, Printing::Only));
        after(parsed.diagnostics, outcome)
    }

    /// An entry that reaches every function of a module and tells nothing about their arguments. It is for listings.
    pub fn whole_module(&self, module: Symbol) -> Entry {
        let functions = self.core(module).map_or(&[][..], |core| &core.functions);
        let written =
            functions.iter().filter(|function| function.origin.instance_of() != Some(Known::Data.qualified()));
        let values = builder::list(written.map(|function| Expression::Call(function.name, vec![])));
        // For all that the optimiser can tell, any of them is given a free variable.
        let body = Expression::apply(normal_form(values), vec![Expression::Free]);
        let goal = self.goal_options(None).name;
        let name = Symbol::from(&format!("{goal}.all"));
        let (function, types) = Builder::new(self, self).finish(name, body);
        let core = curry_core::Module { name: goal, types, functions: vec![function] };
        Entry {
            name,
            is_action: false,
            function: name,
            variables: vec![],
            result: Type::Constructor(Name::tuple(0), vec![]),
            core,
        }
    }

    /// The program of all that an entry reaches.
    pub fn link(&self, entry: &Entry, level: Level) -> Result<Program, Box<Diagnostic>> {
        let definitions = self.with_entry(entry);
        let program = match level {
            Level::Plain | Level::Shortcut => Program::link(&definitions, entry.name).map_err(Fault::Undefined),
            Level::Full => curry_optimise::optimise(&definitions, entry.name, &self.plan),
        };
        let bug = |fault| Box::new(Diagnostic::unplaced(fault).note("this is a bug in the compiler; please report it"));
        let program = program.map_err(|fault| match fault.is_bug() {
            true => bug(fault.to_string()),
            false => Box::new(Diagnostic::unplaced(fault.to_string())),
        })?;
        if cfg!(debug_assertions) {
            program.verify().map_err(|fault| bug(format!("faulty Core: {fault}")))?;
        }
        Ok(program)
    }

    pub fn with_entry<'a>(&'a self, entry: &'a Entry) -> impl Definitions + 'a {
        WithGoal { goal: &entry.core, workspace: self }
    }

    pub(crate) fn entry(&self, scope: Scope, goal: curry_syntax::Goal, printing: Printing) -> Outcome<Entry> {
        let goal = self.with_lets(scope, goal);
        let Outcome { mut result, mut diagnostics } = curry_check::check_goal(&goal, self.goal_options(scope), self);
        if result.take_if(|checked| printing == Printing::OnlyKeeping && !checked.is_action).is_some() {
            let error = Diagnostic::error(goal.expression.span, "what follows `<-` at the prompt must be an IO action");
            diagnostics.push(error.help("name any other value with `let x = …`"));
        }
        let entry =
            |checked| self.entry_around(&checked, |it| print_answer(it, &checked, &declared_free(&goal), printing));
        Outcome { result: result.map(entry), diagnostics }
    }

    pub(crate) fn goal_options(&self, scope: Scope) -> Options {
        Options { name: self.unused_name("Goal"), library: false, extends: scope }
    }

    /// `around` gives the body of the entry, and whether that is an action.
    fn entry_around(
        &self,
        checked: &curry_check::Goal,
        around: impl FnOnce(&mut Builder) -> (Expression, bool),
    ) -> Entry {
        let mut core = curry_lower::lower(&checked.module, false, self).module;
        let definitions = WithGoal { goal: &core, workspace: self };
        let mut builder = Builder::new(&definitions, self);
        let (mut body, is_action) = around(&mut builder);
        if is_action {
            body = Expression::apply(body, vec![Expression::Construct(known::world(true), vec![])]);
        }
        let name = Symbol::from(&format!("{}#entry", checked.function));
        let (function, types) = builder.finish(name, body);
        core.functions.push(function);
        core.types.extend(types);
        let variables = checked.variables.iter().map(|(name, _)| *name).collect();
        Entry { name, is_action, function: checked.function, variables, result: checked.result.shape.clone(), core }
    }
}

fn print_answer(
    builder: &mut Builder,
    goal: &curry_check::Goal,
    declared: &[(Symbol, Span)],
    printing: Printing,
) -> (Expression, bool) {
    let variables: Vec<_> = goal.variables.iter().map(|(name, _)| builder.named(*name)).collect();
    let value = builder.call(&goal.function, variables.iter().copied().map(Expression::Variable).collect());
    let line = |builder: &mut Builder, value| {
        let binding = |place: usize| (goal.variables[place].0, variables[place], &goal.variables[place].1);
        let bindings: Vec<_> = builder.parameters_by_first_use(goal.function).into_iter().map(binding).collect();
        answer::line(builder, &bindings, value, &goal.result)
    };
    let kept = |builder: &Builder, action| builder.call_known(Known::GoalKeep, vec![action]);
    let mut body = if !goal.is_action {
        line(builder, value)
    } else if printing == Printing::OnlyKeeping {
        kept(builder, value)
    } else if goal.result.shape == Type::Constructor(Name::tuple(0), vec![]) {
        value
    } else {
        let value = if printing == Printing::AndKeeping { kept(builder, value) } else { value };
        let result = builder.variable();
        let print = Expression::lambda(vec![result], line(builder, Expression::Variable(result)));
        builder.call_known(Known::GoalPrint, vec![value, print])
    };
    let spans: FxHashMap<Symbol, Span> = declared.iter().copied().collect();
    for ((name, _), variable) in goal.variables.iter().zip(variables).rev() {
        let free = spans.get(name).map_or(Expression::Free, |span| Expression::At(*span, Box::new(Expression::Free)));
        body = Expression::bind(variable, free, body);
    }
    (body, goal.is_action)
}

fn declared_free(goal: &curry_syntax::Goal) -> Vec<(Symbol, Span)> {
    let names = goal.locals.iter().flat_map(|local| match &local.kind {
        DeclarationKind::Free(names) => names.as_slice(),
        _ => &[],
    });
    names.map(|name| (name.text, name.span)).collect()
}

fn normal_form(value: Expression) -> Expression {
    Expression::Primitive(Primitive::NormalForm, vec![value])
}

/// The outcome of a stage, if it was reached, with the messages of the stage before.
pub(crate) fn after<T>(mut diagnostics: Vec<Diagnostic>, outcome: Option<Outcome<T>>) -> Outcome<T> {
    let result = outcome.and_then(|outcome| {
        diagnostics.extend(outcome.diagnostics);
        outcome.result
    });
    Outcome { result, diagnostics }
}

struct WithGoal<'a> {
    goal: &'a curry_core::Module,
    workspace: &'a Workspace,
}

impl Definitions for WithGoal<'_> {
    fn function(&self, name: Symbol) -> Option<&Function> {
        self.goal.function(name).or_else(|| self.workspace.function(name))
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        self.goal.data_type(constructor).or_else(|| self.workspace.data_type(constructor))
    }
}
