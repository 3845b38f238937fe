//! The second pass: builds the checked tree, all but its evidence. It resolves names and operators, tells patterns
//! apart, orders bindings, and warns of names that are unused or hide others.
//!
//! What cannot be resolved is reported, and becomes a global of no module, to which inference gives any type.

mod binding;
mod expression;
mod names;
mod operators;
mod pattern;
mod records;

use crate::declare::block::{Block, Rules, lone_fixity};
use crate::declare::{Declared, TypeDeclaration};
use crate::report::{advised, listed};
use crate::scope::{Scope, haskellism, nearest};
use crate::tree::{self, Function, Implementation, InstanceMethod, Local, RightSide, Signature};
use crate::{Entity, Mentions, Table, Usage};
use crate::{Interfaces, Name, Type, ValueKind, graph};
use curry_source::{Diagnostic, Fix, Span, Symbol};
use curry_syntax as syntax;
use names::{LocalInfo, Meaning};
use rustc_hash::FxHashMap;

/// A module before inference.
#[derive(Default)]
pub(crate) struct Resolved {
    /// Without instances and evidence.
    pub module: tree::Module,
    /// The methods of each written instance.
    pub instances: Vec<Vec<InstanceMethod>>,
    /// The functions without signatures, in groups that depend only on earlier ones.
    pub unsigned: Vec<Vec<usize>>,
    /// The local variables that have a signature, which has no type variables.
    pub local_types: Vec<(Local, Type, Span)>,
}

struct Resolver<'a> {
    scope: &'a Scope<'a>,
    result: Resolved,
    locals: Vec<LocalInfo>,
    visible: FxHashMap<Symbol, Local>,
    /// The locals in scope, the innermost last, each with the one that it hides.
    bound: Vec<(Local, Option<Local>)>,
    globals: FxHashMap<(Option<Symbol>, Symbol), Meaning>,
    /// The enclosing lists of local bindings whose right sides are being resolved.
    blocks: Vec<Uses>,
    top: Uses,
    /// The places of the top-level functions.
    functions: FxHashMap<Symbol, usize>,
    /// Which top-level function calls which in a pattern, and where.
    pattern_calls: Vec<(usize, usize, Span)>,
    /// For each `x@…` in the head in hand whose `x` stands further left too: that variable, and the new one.
    aliases: Vec<(Local, Local, Span)>,
    /// Their errors wait until all locals of the top-level definition are known.
    unknown_variables: Vec<(Symbol, Diagnostic)>,
    /// For [`mentions`].
    used: Option<Table<Name, ()>>,
}

/// Which binding of a list uses which.
#[derive(Default)]
struct Uses {
    current: Option<usize>,
    edges: Vec<(usize, usize)>,
}

impl Uses {
    fn note(&mut self, used: usize) {
        self.edges.extend(self.current.map(|user| (user, used)));
    }
}

pub(crate) fn resolve(scope: &Scope, declared: &Declared, tables: tree::Module) -> Resolved {
    let mut resolver = Resolver::new(scope);
    resolver.locals.resize(tables.locals.len(), LocalInfo::default());
    resolver.result.module = tree::Module { name: scope.own.name, ..tables };
    resolver.functions = declared.block.functions.keys().copied().zip(0..).collect();
    for (index, rules) in declared.block.functions.values().enumerate() {
        resolver.top.current = Some(index);
        let signature = declared.signatures.get(&rules.name.text).cloned().flatten();
        let function = resolver.top_level(rules, signature, scope.own_name(rules.name.text), Usage::Definition);
        resolver.result.module.functions.push(function);
    }
    // All that follows counts as one more function, which nothing calls.
    resolver.top.current = Some(resolver.functions.len());
    for declaration in &declared.types {
        match declaration {
            TypeDeclaration::Data(data) => resolver.data_type(data),
            TypeDeclaration::Class(class, block) => resolver.class(class.name, block),
            TypeDeclaration::Synonym { .. } => {}
        }
    }
    for written in &declared.instances {
        resolver.instance(written.instance.head.class, written.instance.span, &written.block);
    }
    resolver.check_pattern_calls();
    resolver.warn_of_unused_functions(declared);
    let unsigned: Vec<_> =
        declared.block.functions.keys().map(|name| !declared.signatures.contains_key(name)).collect();
    let is_unsigned = |index: usize| unsigned.get(index) == Some(&true);
    let edges = resolver.top.edges.iter().copied().filter(|&(user, used)| is_unsigned(user) && is_unsigned(used));
    let mut result = resolver.result;
    result.unsigned = graph::components(unsigned.len(), edges);
    result.unsigned.retain(|group| unsigned[group[0]]);
    result.module.externals = declared.externals.clone();
    for (&text, value) in &scope.own.values {
        result
            .module
            .strategies
            .extend(value.strategy.clone().map(|indices| (scope.own_name(text).qualified(), indices)));
    }
    result
}

pub(crate) fn resolve_goal(scope: &Scope, goal: &syntax::Goal) -> (RightSide, Resolved) {
    let mut resolver = Resolver::new(scope);
    let locals = resolver.block(&goal.locals);
    let body = tree::Body::Plain(resolver.expression(&goal.expression));
    resolver.report_unknown_variables(Local(0));
    (RightSide { locals, body }, resolver.result)
}

pub(crate) fn mentions(scope: &Scope, goal: &syntax::Goal) -> Mentions {
    let mut resolver = Resolver { used: Some(Table::default()), ..Resolver::new(scope) };
    let groups = resolver.block(&goal.locals);
    resolver.expression(&goal.expression);
    let mut bindings = groups.iter().flat_map(|group| &group.bindings);
    Mentions {
        bound: resolver.bound.iter().map(|(local, _)| resolver.result.module.locals[local.0 as usize].0).collect(),
        has_variables: bindings.any(|binding| !matches!(binding.kind, tree::BindingKind::Function(..))),
        used: resolver.used.unwrap_or_default().into_keys().collect(),
    }
}

impl<'a> Resolver<'a> {
    fn new(scope: &'a Scope) -> Self {
        Resolver {
            scope,
            result: Resolved {
                module: tree::Module { name: scope.own.name, ..tree::Module::default() },
                ..Resolved::default()
            },
            locals: vec![],
            visible: FxHashMap::default(),
            bound: vec![],
            globals: FxHashMap::default(),
            blocks: vec![],
            top: Uses::default(),
            functions: FxHashMap::default(),
            pattern_calls: vec![],
            aliases: vec![],
            unknown_variables: vec![],
            used: None,
        }
    }

    fn top_level(&mut self, rules: &Rules, signature: Option<Signature>, name: Name, usage: Usage) -> Function {
        self.note_heads(rules, Entity::Value(name), usage);
        let first = self.next_local();
        let function = self.function(rules, signature);
        self.report_unknown_variables(first);
        function
    }

    fn note_heads(&self, rules: &Rules, entity: Entity, usage: Usage) {
        rules.clauses.iter().chain(&rules.default).for_each(|clause| self.scope.note(clause.name.span, entity, usage));
    }

    fn function(&mut self, rules: &Rules, signature: Option<Signature>) -> Function {
        Function {
            name: rules.name.text,
            signature: signature.map(Box::new),
            dictionaries: vec![],
            rules: rules.clauses.iter().map(|clause| self.rule(clause)).collect(),
            default_rule: rules.default.as_ref().map(|clause| Box::new(self.rule(clause))),
            span: rules.clauses[0].equation.left.span,
            typed: tree::Typed::default(),
        }
    }

    fn data_type(&mut self, data: &syntax::Data) {
        let name = self.scope.own_name(data.name.text);
        let constructors = self.scope.constructors_of(name);
        self.result.module.types.push(tree::DataType { name, constructors, span: data.name.span });
    }

    /// The methods of a class, each with its own dictionaries and whether it has a default.
    fn methods(&self, class: Name) -> Vec<(Name, u32, bool)> {
        let texts = self.scope.class(class).map_or(&[][..], |found| &found.methods);
        texts.iter().filter_map(|&text| method(self.scope, Name { text, ..class })).collect()
    }

    fn class(&mut self, written: syntax::Name, block: &Block) {
        let (scope, name) = (self.scope, self.scope.own_name(written.text));
        self.reject_strays(block, "a class");
        for rules in block.functions.values().filter(|rules| !block.signatures.contains_key(&rules.name.text)) {
            let error = Diagnostic::error(rules.name.span, format!("`{}` is no method of `{written}`", rules.name));
            scope.error(error.help("give it a signature in the class, or define it outside"));
        }
        let mut methods = vec![];
        for (name, own_dictionaries, _) in self.methods(name) {
            let default =
                block.functions.get(&name.text).map(|rules| self.top_level(rules, None, name, Usage::Implementation));
            methods.push(tree::Method { name, own_dictionaries, default });
        }
        let superclasses =
            scope.class(name).iter().flat_map(|class| &class.superclasses).map(|found| found.class).collect();
        self.result.module.classes.push(tree::Class { name, superclasses, methods, span: written.span });
    }

    fn instance(&mut self, class: Name, span: Span, block: &Block) {
        let scope = self.scope;
        self.reject_strays(block, "an instance");
        for (name, _) in block.signatures.values() {
            let error = Diagnostic::error(name.span, "a method has no signature in an instance");
            scope.error(error.help("remove it: the class gives the type"));
        }
        block.fixities.values().for_each(|&(name, _)| scope.error(lone_fixity(name)));
        let all = self.methods(class);
        let visible = || all.iter().map(|found| found.0).filter(|&name| scope.is_visible(name)).map(|name| name.text);
        let (mut methods, mut missing, mut written) = (vec![], vec![], 0);
        for &(name, own_dictionaries, has_default) in &all {
            let implementation = match block.functions.get(&name.text).filter(|_| scope.is_visible(name)) {
                Some(rules) => Implementation::Written(self.top_level(rules, None, name, Usage::Implementation)),
                None if has_default => Implementation::Default,
                None => Implementation::Missing,
            };
            written += usize::from(matches!(implementation, Implementation::Written(_)));
            missing.extend(matches!(implementation, Implementation::Missing).then_some(name.text));
            methods.push(InstanceMethod { name, own_dictionaries, implementation });
        }
        self.result.instances.push(methods);
        if written < block.functions.len() {
            let known: rustc_hash::FxHashSet<_> = visible().collect();
            for name in block.functions.values().map(|rules| rules.name).filter(|name| !known.contains(&name.text)) {
                let near = nearest(&name.text, visible());
                let advice = match near {
                    _ if all.iter().any(|found| found.0.text == name.text) => {
                        Some("the class has it, but it is not imported".to_owned())
                    }
                    Some(near) => Some(format!("did you mean `{near}`?")),
                    None => visible().next().map(|_| format!("its methods are {}", listed(visible(), "and"))),
                };
                let message = format!("`{name}` is no method of `{}`", class.text);
                let mut error = advised(Diagnostic::error(name.span, message), haskellism(&name.text).or(advice));
                error.fixes.extend(near.map(|near| Fix::Replace(near.into())));
                scope.missing(name.text, name.span, || error);
            }
        } else if !missing.is_empty() {
            scope.reporter.warn("missing-methods", || {
                let message = format!("this instance of `{}` does not define {}", class.text, listed(&missing, "or"));
                Diagnostic::error(span, message).note("the class has no default, so a call is a run-time error")
            });
        }
    }

    fn reject_strays(&self, block: &Block, place: &str) {
        for (equation, _) in &block.patterns {
            let error = Diagnostic::error(equation.left.span, format!("a pattern cannot be bound in {place}"));
            self.scope.error(error.help("define methods by rules; a pattern that is an argument needs parentheses"));
        }
        self.reject_externals(block);
    }

    fn reject_externals(&self, block: &Block) {
        for name in &block.externals {
            self.scope.error(Diagnostic::error(name.span, "only a top-level function can be `external`"));
        }
    }

    /// A function in a pattern must not depend on the function whose pattern it is.
    fn check_pattern_calls(&self) {
        if self.pattern_calls.is_empty() {
            return;
        }
        let mut component = vec![0; self.functions.len() + 1];
        for (number, members) in graph::components(component.len(), self.top.edges.iter().copied()).iter().enumerate() {
            members.iter().for_each(|&member| component[member] = number);
        }
        for &(user, used, span) in self.pattern_calls.iter().filter(|call| component[call.0] == component[call.1]) {
            let (user, used) = (self.result.module.functions[user].name, self.result.module.functions[used].name);
            let message = match user == used {
                true => format!("a functional pattern of `{user}` cannot call `{user}` itself"),
                false => format!("a functional pattern of `{user}` cannot call `{used}`, which depends on `{user}`"),
            };
            self.scope.error(Diagnostic::error(span, message).help("use a variable, and a guard with `=:=`"));
        }
    }

    fn warn_of_unused_functions(&self, declared: &Declared) {
        if !self.scope.reporter.warns_of("unused-global-bindings") {
            return;
        }
        let mut is_used = vec![false; self.functions.len()];
        self.top.edges.iter().for_each(|&(user, used)| is_used[used] |= user != used);
        for (rules, is_used) in declared.block.functions.values().zip(is_used) {
            let name = rules.name;
            if !is_used && name.text != "main" && !self.scope.own.exported_values.contains_key(&name.text) {
                let describe = || Diagnostic::error(name.span, format!("`{name}` is neither used nor exported"));
                self.scope.reporter.warn("unused-global-bindings", describe);
            }
        }
    }
}

/// A method, with the number of its own dictionaries and whether it has a default.
pub(crate) fn method(scope: &Scope, name: Name) -> Option<(Name, u32, bool)> {
    let value = scope.value(name)?;
    let ValueKind::Method { has_default, .. } = value.kind else { return None };
    Some((name, value.scheme.context.len().saturating_sub(1) as u32, has_default))
}
