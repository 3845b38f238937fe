//! Reads the syntax tree of a module as a first-order rewrite system, and says where it is none.
//!
//! Types play no part. Besides the module's own names there are only lists, tuples, literals and the constructors of
//! `Bool`, `Maybe`, `Either` and `Ordering`.

mod operators;
mod terms;

use crate::system::{Role, Rule, SymbolId, System, TermId};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{Associativity, Body, DeclarationKind, Equation, Goal, Module, Pattern, PatternKind, QualifiedName};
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

#[derive(Clone, Default)]
pub(crate) struct Reader {
    pub system: System,
    module: Option<Symbol>,
    /// The module's own names.
    declared: FxHashMap<Symbol, SymbolId>,
    /// Those of the Prelude's constructors, tuples and literals that have been used.
    built_in: FxHashMap<Symbol, SymbolId>,
    fixities: FxHashMap<Symbol, (Associativity, u8)>,
    /// The variables of the rule in hand.
    variables: FxHashMap<Symbol, TermId>,
    wildcards: usize,
}

type Read<T> = Result<T, Box<Diagnostic>>;

fn refusal<T>(span: Span, message: impl Into<String>, help: &str) -> Read<T> {
    Err(Box::new(Diagnostic::error(span, message).help(help)))
}

/// The left side of a rule, split at its function.
struct Head<'a> {
    function: QualifiedName,
    /// Each argument is a chain of operators, which may have no links.
    arguments: Vec<(&'a Pattern, &'a [(QualifiedName, Pattern)])>,
}

impl Reader {
    pub(crate) fn read(module: &Module) -> Result<Reader, Vec<Diagnostic>> {
        let mut reader = Reader { module: module.name.map(|name| name.text), ..Reader::default() };
        let mut errors = Vec::new();
        let mut note = |result: Read<()>| errors.extend(result.err().map(|error| *error));
        for declaration in &module.declarations {
            note(reader.declare(&declaration.kind, declaration.span));
        }
        let mut rules = Vec::new();
        for declaration in &module.declarations {
            if let DeclarationKind::Equation(equation) = &declaration.kind {
                let head = reader.head(equation).and_then(|head| Ok((reader.define(&head)?, head)));
                note(head.map(|(function, head)| rules.push((function, head, equation, declaration.span))));
            }
        }
        for (function, head, equation, span) in rules {
            note(reader.rule(function, &head, equation, span));
        }
        for strategy in &module.strategies {
            note(reader.annotate(strategy));
        }
        errors.sort_by_key(|error| error.span);
        if errors.is_empty() { Ok(reader) } else { Err(errors) }
    }

    pub(crate) fn goal(&mut self, goal: &Goal) -> Read<TermId> {
        if let Some(local) = goal.locals.first() {
            return refusal(local.span, "the term to rewrite cannot have a `where`", "define its names in the module");
        }
        self.variables.clear();
        self.expression(&goal.expression)
    }

    fn declare(&mut self, declaration: &DeclarationKind, span: Span) -> Read<()> {
        let no_methods = |members: &[curry_syntax::Declaration]| {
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

    /// The symbol that a name stands for, if it is no variable.
    fn lookup(&mut self, name: QualifiedName) -> Option<SymbolId> {
        let may_be_own = name.module.is_none() || name.module == self.module;
        if let Some(&own) = self.declared.get(&name.text).filter(|_| may_be_own) {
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

    fn head<'a>(&mut self, equation: &'a Equation) -> Read<Head<'a>> {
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

    fn define(&mut self, head: &Head) -> Read<SymbolId> {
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

    fn rule(&mut self, function: SymbolId, head: &Head, equation: &Equation, span: Span) -> Read<()> {
        self.variables.clear();
        self.wildcards = 0;
        let arguments = head.arguments.iter().map(|(first, links)| self.pattern_chain(first, links));
        let arguments = arguments.collect::<Read<Vec<_>>>()?;
        let left = self.system.term(function, &arguments);
        let right = match (&equation.right.body, equation.right.locals.first()) {
            (Body::Guarded(guards), _) => {
                let help = "pass the condition to a function with a rule for `True` and one for `False`";
                return refusal(guards[0].condition.span, "a rewrite rule has no guards", help);
            }
            (_, Some(local)) => return refusal(local.span, "a rewrite rule has no `where`", terms::LIFT),
            (Body::Plain(right), None) => self.expression(right)?,
        };
        self.system.rules.push(Rule { left, right, span: Some(span) });
        Ok(())
    }

    fn annotate(&mut self, strategy: &curry_syntax::Strategy) -> Read<()> {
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

fn count_arguments(count: usize) -> String {
    if count == 1 { "1 argument".to_owned() } else { format!("{count} arguments") }
}
