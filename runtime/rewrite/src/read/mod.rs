//! Reads the syntax tree of a module as a first-order rewrite system, and says where it is none.
//!
//! Types play no part. Besides the module's own names there are only lists, tuples, literals, the constructors of
//! `Bool`, `Maybe`, `Either` and `Ordering`, and a few operations on integers and truth values.

mod built_in;
mod guards;
mod operators;
mod terms;

use crate::formats::undeclared_variable;
use crate::system::{Role, SymbolId, System, TermId};
use crate::{Checked, Program, Redexes, Terms, count_arguments, refusal};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{Associativity, Body, Declaration, DeclarationKind, Equation, Goal, Module};
use curry_syntax::{Pattern, PatternKind, QualifiedName};
use rustc_hash::FxHashMap;

const PRELUDE: [(&str, usize); 12] = [
    ("[]", 0),
    (":", 2),
    ("()", 0),
    ("False", 0),
    ("True", 0),
    ("Nothing", 0),
    ("Just", 1),
    ("Left", 1),
    ("Right", 1),
    ("LT", 0),
    ("EQ", 0),
    ("GT", 0),
];

#[derive(Default)]
struct Reader {
    system: System,
    /// What the module's own names can be qualified with.
    qualifiers: Vec<Symbol>,
    /// The module's own names.
    declared: FxHashMap<Symbol, SymbolId>,
    /// Those of the Prelude's constructors, tuples and literals that have been used.
    built_in: FxHashMap<Symbol, SymbolId>,
    /// Those of its operations that have been used.
    operations: FxHashMap<&'static str, SymbolId>,
    fixities: FxHashMap<Symbol, (Associativity, u8)>,
    /// The variables of the rule in hand.
    variables: FxHashMap<Symbol, TermId>,
    wildcards: usize,
    /// In a goal, a name that is not defined is a variable.
    is_in_goal: bool,
    warnings: Vec<Diagnostic>,
}

/// The left side of a rule, split at its function.
struct Head<'a> {
    function: QualifiedName,
    /// Each argument is a chain of operators, which may have no links.
    arguments: Vec<(&'a Pattern, &'a [(QualifiedName, Pattern)])>,
}

/// A module without a header is `name`, or `Main`.
pub(crate) fn read(module: &Module, name: &str, terms: &Terms<Goal>) -> Result<Program, Vec<Diagnostic>> {
    let is_module_name =
        name.starts_with(char::is_uppercase) && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    let names = is_module_name.then_some(name).into_iter().chain(["Main"]).map(Symbol::from);
    let qualifiers = module.name.map_or_else(|| names.collect(), |name| vec![name.text]);
    let mut reader = Reader { qualifiers, ..Reader::default() };
    reader.system.is_curry = true;
    reader.module(module)?;
    let terms = terms.try_map(|goal| reader.goal(goal)).map_err(|error| vec![*error])?;
    reader.define_operations(terms.goals.iter().chain(&terms.target).copied());
    Ok(Program { system: reader.system, terms, redexes: Redexes::All, warnings: reader.warnings })
}

impl Reader {
    fn module(&mut self, module: &Module) -> Result<(), Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let mut note = |result: Checked<()>| errors.extend(result.err().map(|error| *error));
        for declaration in &module.declarations {
            note(self.declare(&declaration.kind, declaration.span));
        }
        let mut rules = Vec::new();
        for declaration in &module.declarations {
            if let DeclarationKind::Equation(equation) = &declaration.kind {
                let head = self.head(equation).and_then(|head| Ok((self.define(&head)?, head)));
                note(head.map(|(function, head)| rules.push((function, head, equation, declaration.span))));
            }
        }
        for (function, head, equation, span) in rules {
            note(self.rule(function, &head, equation, span));
        }
        for strategy in &module.strategies {
            note(self.annotate(strategy));
        }
        errors.sort_by_key(|error| error.span);
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    fn goal(&mut self, goal: &Goal) -> Checked<TermId> {
        self.variables.clear();
        self.is_in_goal = true;
        for local in &goal.locals {
            let DeclarationKind::Free(names) = &local.kind else {
                let message = "the `where` of the term to rewrite can only declare free variables";
                return refusal(local.span, message, "define its names in the module");
            };
            self.variables.extend(names.iter().map(|name| (name.text, self.system.unknown(&name.text))));
        }
        self.expression(&goal.expression)
    }

    /// The variable of a goal that a name stands for, if it can be one.
    fn goal_variable(&mut self, name: QualifiedName) -> Option<TermId> {
        let is_variable = self.is_in_goal && name.module.is_none() && name.text.starts_with(char::is_lowercase);
        if !is_variable || self.lookup(name).is_some() || built_in::is_operation(&name.text) {
            return None;
        }
        self.warnings.extend(undeclared_variable(&self.system, &name.text, name.span));
        Some(*self.variables.entry(name.text).or_insert(self.system.unknown(&name.text)))
    }

    fn declare(&mut self, declaration: &DeclarationKind, span: Span) -> Checked<()> {
        let no_methods = |members: &[Declaration]| {
            let rule = members.iter().find(|member| matches!(member.kind, DeclarationKind::Equation(_)));
            let message = "a rewrite system has no methods, since types would have to choose their rules";
            rule.map_or(Ok(()), |rule| refusal(rule.span, message, "give each type a function of its own"))
        };
        match declaration {
            DeclarationKind::Data(data) => {
                for constructor in &data.constructors {
                    let name = constructor.name;
                    let symbol =
                        self.system.add_symbol(name.text.as_str(), constructor.arguments.len(), Role::Constructor);
                    if self.declared.insert(name.text, symbol).is_some() {
                        return refusal(name.span, format!("`{name}` is declared twice"), "rename one of them");
                    }
                }
            }
            DeclarationKind::Fixity { associativity, precedence, operators } => {
                self.fixities.extend(operators.iter().map(|operator| (operator.text, (*associativity, *precedence))));
            }
            DeclarationKind::Class(class) => no_methods(&class.members)?,
            DeclarationKind::Instance(instance) => no_methods(&instance.members)?,
            DeclarationKind::External(_) => {
                return refusal(span, "a rewrite system has no external operations", "define it by rules");
            }
            _ => {}
        }
        Ok(())
    }

    fn own(&self, name: QualifiedName) -> Option<SymbolId> {
        self.declared.get(&name.text).copied().filter(|_| name.module.is_none_or(|it| self.qualifiers.contains(&it)))
    }

    /// The symbol that a name stands for, if it is neither a variable nor an operation.
    fn lookup(&mut self, name: QualifiedName) -> Option<SymbolId> {
        if let Some(own) = self.own(name) {
            return Some(own);
        }
        let arity = match PRELUDE.iter().find(|(known, _)| name.text == *known) {
            Some(&(_, arity)) => arity,
            None if name.text.starts_with("(,") => name.text.len() - 1,
            None => return None,
        };
        name.module.is_none_or(|module| module == "Prelude").then(|| self.built_in(&name.text, arity))
    }

    fn built_in(&mut self, name: &str, arity: usize) -> SymbolId {
        *self.built_in.entry(name.into()).or_insert_with(|| self.system.add_symbol(name, arity, Role::Constructor))
    }

    fn is_constructor(&mut self, name: QualifiedName) -> bool {
        self.lookup(name).is_some_and(|symbol| self.system.symbol(symbol).role == Role::Constructor)
    }

    fn head<'a>(&mut self, equation: &'a Equation) -> Checked<Head<'a>> {
        let plain = |pattern: &'a Pattern| (pattern, &[][..]);
        let head = match &equation.left.kind {
            PatternKind::Name(function) => Some(Head { function: *function, arguments: Vec::new() }),
            PatternKind::Apply(function, arguments) => {
                Some(Head { function: *function, arguments: arguments.iter().map(plain).collect() })
            }
            PatternKind::Chain(first, links) => {
                links.iter().position(|&(operator, _)| !self.is_constructor(operator)).map(|at| {
                    let (function, right) = &links[at];
                    Head { function: *function, arguments: vec![(first, &links[..at]), (right, &links[at + 1..])] }
                })
            }
            _ => None,
        };
        match head.filter(|head| head.function.module.is_none() && !self.is_constructor(head.function)) {
            Some(mut head) => {
                head.arguments.extend(equation.more_arguments.iter().map(plain));
                Ok(head)
            }
            None => {
                refusal(equation.left.span, "this is a pattern, not a rule", "start a rule with the name of a function")
            }
        }
    }

    fn define(&mut self, head: &Head) -> Checked<SymbolId> {
        let (name, arity) = (head.function, head.arguments.len());
        let function = *self
            .declared
            .entry(name.text)
            .or_insert_with(|| self.system.add_symbol(&*name.text, arity, Role::Function));
        match self.system.symbol(function).arity {
            first if first == arity => Ok(function),
            first => {
                let message =
                    format!("this rule of `{name}` has {}, but its first has {first}", count_arguments(arity));
                refusal(name.span, message, "give all rules of a function the same number of arguments")
            }
        }
    }

    fn rule(&mut self, function: SymbolId, head: &Head, equation: &Equation, span: Span) -> Checked<()> {
        self.variables.clear();
        self.wildcards = 0;
        let arguments = head.arguments.iter().map(|(first, links)| self.pattern_chain(first, links));
        let arguments = arguments.collect::<Checked<Vec<_>>>()?;
        let left = self.system.term(function, &arguments);
        for local in &equation.right.locals {
            let DeclarationKind::Free(names) = &local.kind else {
                return refusal(
                    local.span,
                    "the `where` of a rewrite rule can only declare free variables",
                    terms::LIFT,
                );
            };
            // One that hides a variable of the left side is another variable.
            for name in names {
                let hides = self.variables.contains_key(&name.text);
                let own = if hides { format!("?free {name}") } else { name.text.to_string() };
                self.variables.insert(name.text, self.system.variable(&own));
            }
        }
        match &equation.right.body {
            Body::Guarded(guards) => self.guarded(left, guards),
            Body::Plain(right) => {
                let right = self.expression(right)?;
                self.system.add_rule(left, right, &[], span);
                Ok(())
            }
        }
    }

    fn annotate(&mut self, strategy: &curry_syntax::Strategy) -> Checked<()> {
        let name = strategy.name;
        let Some(symbol) = self.lookup(name.into()) else {
            let message = format!("this STRATEGY pragma is for `{name}`, which the module does not define");
            return refusal(name.span, message, "name one of its functions or constructors");
        };
        let symbol = &mut self.system.symbols[symbol as usize];
        if let Some(first) = symbol.pragma.replace(strategy.span) {
            let error = Diagnostic::error(strategy.span, format!("`{name}` has two STRATEGY pragmas"));
            return Err(Box::new(error.label(first, "the first")));
        }
        let is_beyond = |(index, _): &&(i32, Span)| index.unsigned_abs() as usize > symbol.arity;
        if let Some(&(index, span)) = strategy.indices.iter().find(is_beyond) {
            let message =
                format!("`{name}` has {}, so it has no argument {}", count_arguments(symbol.arity), index.abs());
            return refusal(span, message, "arguments count from 1, and 0 stands for trying the rules");
        }
        symbol.annotation = strategy.indices.iter().map(|&(index, _)| index).collect();
        Ok(())
    }
}
