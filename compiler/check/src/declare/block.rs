//! Sorts a list of value declarations: tells rules from pattern bindings, and gathers the rules of each function.

use crate::report::{count, prefix, twice};
use crate::scope::Scope;
use crate::{Fixity, Table};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{Declaration, DeclarationKind, Equation, Name, Pattern, PatternKind, QualifiedName, QualifiedType};

#[derive(Default)]
pub(crate) struct Block<'a> {
    pub functions: Table<Symbol, Rules<'a>>,
    pub patterns: Vec<(&'a Equation, Span)>,
    pub free: Vec<Name>,
    pub externals: Vec<Name>,
    pub signatures: Table<Symbol, (Name, &'a QualifiedType)>,
    pub fixities: Table<Symbol, (Name, Fixity)>,
}

/// The rules of one function, all with the same number of arguments.
pub(crate) struct Rules<'a> {
    pub name: Name,
    pub clauses: Vec<Clause<'a>>,
    pub default: Option<Clause<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub name: Name,
    pub head: Head<'a>,
    pub equation: &'a Equation,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Head<'a> {
    Prefix(&'a [Pattern]),
    /// A chain, and the place in it of the operator that is defined.
    Infix(&'a Pattern, &'a [(QualifiedName, Pattern)], usize),
}

impl Clause<'_> {
    pub fn arity(&self) -> usize {
        let own = match self.head {
            Head::Prefix(patterns) => patterns.len(),
            Head::Infix(..) => 2,
        };
        own + self.equation.more_arguments.len()
    }
}

impl Rules<'_> {
    pub fn arity(&self) -> usize {
        self.clauses[0].arity()
    }
}

impl<'a> Block<'a> {
    /// A name for which `is_constructor` holds starts a pattern. One for which `is_reserved` holds, a part of those,
    /// cannot be defined as a function even where nothing else makes sense.
    pub fn new(
        scope: &Scope,
        declarations: &'a [Declaration],
        is_constructor: impl Fn(Symbol) -> bool,
        is_reserved: impl Fn(Symbol) -> bool,
    ) -> Self {
        let mut block = Block::default();
        let mut previous = None;
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Equation(equation) => {
                    let found = head(&equation.left, &is_constructor, &is_reserved);
                    match found {
                        Some((name, head)) => {
                            block.add_rule(scope, Clause { name, head, equation, span: declaration.span }, previous)
                        }
                        None => block.patterns.push((equation, declaration.span)),
                    }
                    previous = found.map(|(name, _)| name.text);
                }
                DeclarationKind::Signature(names, written) => {
                    for name in names {
                        let (first, _) = *block.signatures.entry(name.text).or_insert((*name, written));
                        if first != *name {
                            scope.error(twice(first.span, name.span, format!("`{name}` has two signatures")));
                        }
                    }
                }
                DeclarationKind::Fixity { associativity, precedence, operators } => {
                    let fixity = Fixity { associativity: *associativity, precedence: *precedence };
                    operators.iter().for_each(|name| block.add_fixity(scope, *name, fixity));
                }
                DeclarationKind::Free(names) => block.free.extend(names),
                DeclarationKind::External(names) => block.externals.extend(names),
                _ => previous = None,
            }
        }
        block
    }

    pub fn add_fixity(&mut self, scope: &Scope, name: Name, fixity: Fixity) {
        let (first, _) = *self.fixities.entry(name.text).or_insert((name, fixity));
        if first != name {
            scope.error(twice(first.span, name.span, format!("`{name}` has two fixity declarations")));
        }
    }

    fn add_rule(&mut self, scope: &Scope, clause: Clause<'a>, previous: Option<Symbol>) {
        let name = clause.name;
        let rules = self.functions.entry(name.text).or_insert(Rules { name, clauses: vec![], default: None });
        if let (Some(first), Some(last)) = (rules.clauses.first(), rules.clauses.last()) {
            if first.arity() != clause.arity() {
                let message = format!("the rules of `{name}` have different numbers of arguments");
                return scope.error(different_arities(first, &clause, message));
            }
            if previous != Some(name.text) {
                scope.reporter.warn("disjoined-rules", || {
                    Diagnostic::error(name.span, format!("the rules of `{name}` do not stand together"))
                        .label(last.name.span, "the rule before")
                        .label(name.span, "another rule of the same function")
                });
            }
        }
        rules.clauses.push(clause);
    }

    /// Makes each `f'default` the default rule of `f`.
    pub fn attach_default_rules(&mut self, scope: &Scope) {
        let owner = |text: &Symbol| text.strip_suffix("'default").map(Symbol::from);
        let pairs: Vec<_> = self.functions.keys().filter_map(|text| Some((*text, owner(text)?))).collect();
        let mut attached = rustc_hash::FxHashSet::default();
        for (text, function) in pairs {
            let clauses = self.functions[&text].clauses.clone();
            let (clause, name) = (clauses[0], clauses[0].name);
            let Some(rules) = self.functions.get_mut(&function).filter(|_| owner(&function).is_none()) else {
                scope.reporter.warn("default-rules", || {
                    let message =
                        format!("`{name}` is an ordinary function, since this module has no rule of `{function}`");
                    Diagnostic::error(name.span, message)
                });
                continue;
            };
            attached.insert(text);
            if let Some(second) = clauses.get(1) {
                scope.error(twice(name.span, second.name.span, format!("`{function}` has two default rules")));
            } else if rules.arity() != clause.arity() {
                let message =
                    format!("the default rule of `{function}` must have as many arguments as its other rules");
                scope.error(different_arities(&rules.clauses[0], &clause, message));
            } else {
                rules.default = Some(clause);
            }
        }
        if !attached.is_empty() && !scope.reporter.options.keeps_default_rules {
            for (text, &(name, _)) in self.signatures.iter().filter(|(text, _)| attached.contains(*text)) {
                scope.note_own(Name { text: owner(text).unwrap_or(*text), ..name }, crate::Usage::Declaration);
            }
            self.functions.retain(|text, _| !attached.contains(text));
            self.signatures.retain(|text, _| !attached.contains(text));
        }
    }

    /// Reports and removes the rules that define `!` by mistake, as `f !x = …` does after a signature of `f` alone.
    /// Gives the functions that they were meant for.
    pub fn reject_bang_patterns(&mut self, scope: &Scope) -> Vec<Symbol> {
        let bang = Symbol::from("!");
        let Some(rules) = self.functions.get(&bang).filter(|_| !self.signatures.contains_key(&bang)) else {
            return vec![];
        };
        let mut meant = vec![];
        for clause in &rules.clauses {
            if let Head::Infix(first, ..) = clause.head
                && let PatternKind::Name(function) | PatternKind::Apply(function, _) = &first.kind
                && let Some((signed, _)) = self.signatures.get(&function.text)
                && !self.functions.contains_key(&function.text)
                && !meant.contains(&function.text)
            {
                let error = Diagnostic::error(
                    clause.name.span,
                    format!("`{signed}` has a signature, but its rule defines the operator `!`"),
                )
                .label(signed.span, "the signature")
                .label(clause.name.span, "Curry has no bang patterns");
                scope.error(error.help("remove the `!`"));
                meant.push(function.text);
            }
        }
        if !meant.is_empty() {
            self.functions.shift_remove(&bang);
        }
        meant
    }

    /// The error for a signature that has no rule, with the rule that it was likely meant for.
    pub fn lone_signature(&self, scope: &Scope, name: Name) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("`{name}` has a signature but no definition beside it"));
        let unsigned = self.functions.keys().filter(|text| !self.signatures.contains_key(*text));
        match scope.reporter.may_advise().then(|| crate::scope::nearest(&name.text, unsigned.copied())).flatten() {
            Some(near) => error
                .label(self.functions[&near].name.span, format!("this defines `{near}`"))
                .help("spell the two names alike"),
            None => error.help(format!("add a rule `{} … = …`, or remove the signature", prefix(&name.text))),
        }
    }
}

pub(crate) fn lone_fixity(name: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{name}` has a fixity declaration but no definition beside it"))
}

fn different_arities(first: &Clause, second: &Clause, message: String) -> Diagnostic {
    Diagnostic::error(second.equation.left.span, message)
        .label(first.equation.left.span, count(first.arity(), "argument"))
        .label(second.equation.left.span, count(second.arity(), "argument"))
        .help("give each rule as many; a constructor with its fields is one argument in parentheses, as in `(Just x)`")
}

/// The function that a left side defines, or none if it is a pattern.
fn head<'a>(
    left: &'a Pattern,
    is_constructor: impl Fn(Symbol) -> bool,
    is_reserved: impl Fn(Symbol) -> bool,
) -> Option<(Name, Head<'a>)> {
    let definable = |name: &QualifiedName| name.unqualified().filter(|name| !is_reserved(name.text));
    match &left.kind {
        PatternKind::Name(name) => Some((definable(name)?, Head::Prefix(&[]))),
        PatternKind::Apply(name, arguments) => Some((definable(name)?, Head::Prefix(arguments))),
        PatternKind::Chain(first, rest) => {
            let function = rest.iter().position(|(name, _)| name.module.is_none() && !is_constructor(name.text));
            let place = function.or((rest.len() == 1).then_some(0))?;
            Some((definable(&rest[place].0)?, Head::Infix(first, rest, place)))
        }
        _ => None,
    }
}
