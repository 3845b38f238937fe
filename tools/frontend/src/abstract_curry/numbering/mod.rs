//! The names such as `_17` in the types of local functions.
//!
//! The reference calls a type variable of an enclosing function by the number that its type checker has given it. That
//! counts through the module, and which of two unified variables stays depends on the order of the sides. So the types
//! are inferred once more here: in that order, without classes, and only to count.

mod expression;
mod order;
mod unknowns;

use super::Source;
use crate::context::variables_in_order;
use curry_check::tree::{self, BindingKind, Implementation, Local};
use curry_check::{Interfaces, Name, Predicate, Scheme, ValueKind};
use curry_source::Span;
use indexmap::IndexSet;
use order::Mentions;
use rustc_hash::FxHashMap;
use unknowns::{Id, Unknowns};

pub(super) struct Numbering<'a> {
    source: Source<'a>,
    types: Unknowns,
    locals: FxHashMap<Local, Typing<'a>>,
    /// The top-level functions without signatures, while they are inferred.
    recursive: FxHashMap<Name, Id>,
    wildcards: FxHashMap<Span, Id>,
    /// The types of all in scope that is not generalised.
    fixed: Vec<Id>,
    /// The type of each function without a signature, by its place.
    inferred: FxHashMap<Span, Id>,
}

#[derive(Clone)]
enum Typing<'a> {
    /// With the variables that it is generalised over.
    Inferred(Id, IndexSet<Id>),
    Written(&'a Scheme),
}

impl<'a> Numbering<'a> {
    pub fn new(source: Source<'a>) -> Numbering<'a> {
        let (locals, recursive, wildcards, fixed, inferred) = Default::default();
        Numbering { source, types: Unknowns::new(), locals, recursive, wildcards, fixed, inferred }
    }

    pub fn infer(&mut self) {
        self.top_level();
        self.methods();
    }

    /// For each variable of a local function's scheme, which has no synonyms.
    pub fn numbers(&self, function: &tree::Function, scheme: &Scheme) -> Vec<Option<usize>> {
        let mut numbers = vec![None; scheme.variables.len()];
        if let Some(&id) = self.inferred.get(&function.span) {
            self.types.match_numbers(id, &scheme.body, &mut numbers);
        }
        numbers
    }

    fn top_level(&mut self) {
        let tree = self.source.tree;
        let name = |function: &tree::Function| Name { module: tree.name, text: function.name };
        let places: FxHashMap<Name, usize> = tree.functions.iter().map(name).zip(0..).collect();
        let uses = |function: &tree::Function| {
            let mut mentions = Mentions::default();
            mentions.rules(&function.rules);
            mentions.globals.iter().filter_map(|name| places.get(name).copied()).collect()
        };
        for group in order::groups(tree.functions.iter().map(uses).collect()) {
            let members = group.into_iter().map(|place| &tree.functions[place]);
            let (signed, unsigned): (Vec<_>, Vec<_>) = members.partition(|function| function.signature.is_some());
            let types = Vec::from_iter(unsigned.iter().map(|function| self.unknown_function(function)));
            self.recursive.extend(unsigned.iter().map(|function| name(function)).zip(types.iter().copied()));
            unsigned.iter().zip(types).for_each(|(function, id)| self.rules(function, id));
            self.recursive.clear();
            self.fixed.clear();
            for function in signed {
                let id = self.global(name(function));
                self.rules(function, id);
            }
        }
    }

    fn methods(&mut self) {
        let Source { program, tree } = self.source;
        let mut all = vec![];
        for method in tree.classes.iter().flat_map(|class| &class.methods) {
            all.extend(method.default.as_ref().map(|function| (function, method.name, None)));
        }
        let declared = program.interface(tree.name).into_iter().flat_map(|it| it.instances.values().flatten());
        let declared: FxHashMap<_, _> = declared.map(|instance| (instance.function, instance)).collect();
        for (instance, method) in tree.instances.iter().flat_map(|it| it.methods.iter().map(move |one| (it, one))) {
            if let Implementation::Written(function) = &method.implementation {
                all.push((function, method.name, declared.get(&instance.function).copied()));
            }
        }
        all.sort_by_key(|(function, ..)| function.span);
        for (function, name, instance) in all {
            let id = match instance.zip(program.value(name)) {
                Some((instance, method)) => {
                    let head = &instance.head.arguments;
                    let variables = self.fresh_variables(instance.variables.len(), instance.head.variables(), &[]);
                    let head = Vec::from_iter(head.iter().map(|argument| self.types.import(argument, &variables)));
                    self.instantiate(&method.scheme, &head)
                }
                None => self.global(name),
            };
            self.rules(function, id);
        }
    }

    /// A type for each of so many variables: the given ones first, and new ones for those that are listed, in that order.
    fn fresh_variables(&mut self, count: usize, order: Vec<u32>, given: &[Id]) -> Vec<Id> {
        let mut types = Vec::from_iter(given.iter().copied().map(Some));
        types.resize(count, None);
        for variable in order {
            types[variable as usize].get_or_insert_with(|| self.types.fresh());
        }
        types.into_iter().map(|id| id.unwrap_or(Unknowns::CONSTANT)).collect()
    }

    fn instantiate(&mut self, scheme: &Scheme, given: &[Id]) -> Id {
        let body = curry_check::expand(&scheme.body, self.source.program);
        let order = variables_in_order(&body).into_iter().chain(scheme.context.iter().flat_map(Predicate::variables));
        let variables = self.fresh_variables(scheme.variables.len(), order.collect(), given);
        self.types.import(&body, &variables)
    }

    /// The parameters of a type or class come first among the variables of its members.
    fn global(&mut self, name: Name) -> Id {
        if let Some(&id) = self.recursive.get(&name) {
            return id;
        }
        let Some(value) = self.source.program.value(name) else { return self.built_in(name) };
        let parameters = match value.kind {
            ValueKind::Function => 0,
            ValueKind::Method { .. } => value.scheme.context[0].arguments.len(),
            ValueKind::Constructor { .. } | ValueKind::Label { .. } => value.scheme.variables.len(),
        };
        let given = Vec::from_iter((0..parameters).map(|_| self.types.fresh()));
        self.instantiate(&value.scheme, &given)
    }

    /// A constructor of lists or tuples.
    fn built_in(&mut self, name: Name) -> Id {
        let variables = Vec::from_iter((0..name.tuple_size().unwrap_or(1)).map(|_| self.types.fresh()));
        let whole = self.types.apply(Unknowns::CONSTANT, variables.iter().copied());
        match name.text.as_str() {
            "[]" => whole,
            ":" => self.types.function(&[variables[0], whole], whole),
            _ => self.types.function(&variables, whole),
        }
    }

    fn local(&mut self, local: Local) -> Id {
        match self.locals.get(&local) {
            Some(Typing::Inferred(id, generic)) => self.types.instantiate(*id, generic),
            Some(&Typing::Written(scheme)) => self.instantiate(scheme, &[]),
            None => Unknowns::CONSTANT,
        }
    }

    fn unknown_function(&mut self, function: &tree::Function) -> Id {
        let parameters = Vec::from_iter(function.rules[0].patterns.iter().map(|_| self.types.fresh()));
        let result = self.types.fresh();
        let id = self.types.function(&parameters, result);
        self.inferred.insert(function.span, id);
        *self.fixed.push_mut(id)
    }

    /// A variable gets a new type, unless it has a signature.
    fn declare(&mut self, local: Local) {
        let typing = &self.source.tree.typing;
        let written = typing.scheme(&[], typing.of_variable(local), &[]).filter(|_| typing.has_signature(local));
        let id = match written {
            Some(scheme) => self.instantiate(&scheme, &[]),
            None => self.types.fresh(),
        };
        self.locals.insert(local, Typing::Inferred(id, IndexSet::new()));
        self.fixed.push(id);
    }

    fn block(&mut self, groups: &'a [tree::Group]) {
        let declarations = self.source.declarations(groups);
        let mut places = FxHashMap::default();
        for (place, binding) in
            declarations.iter().enumerate().flat_map(|(place, all)| all.iter().map(move |it| (place, it)))
        {
            match &binding.kind {
                BindingKind::Function(local, _) | BindingKind::Variable(local, _) | BindingKind::Free(local) => {
                    places.insert(*local, place);
                }
                BindingKind::Pattern(pattern, _) => {
                    places.extend(expression::variables(pattern).into_iter().map(|it| (it, place)))
                }
            }
        }
        let uses = |together: &Vec<&tree::Binding>| {
            let mut mentions = Mentions::default();
            mentions.binding(together[0]);
            mentions.locals.iter().filter_map(|local| places.get(local).copied()).collect()
        };
        for group in order::groups(declarations.iter().map(uses).collect()) {
            self.group(&Vec::from_iter(group.into_iter().flat_map(|place| &declarations[place]).copied()));
        }
    }

    fn group(&mut self, bindings: &[&'a tree::Binding]) {
        let outer = self.fixed.len();
        for binding in bindings {
            match &binding.kind {
                BindingKind::Function(local, function) => {
                    let typing = match &function.signature {
                        Some(signature) => Typing::Written(&signature.scheme),
                        None => Typing::Inferred(self.unknown_function(function), IndexSet::new()),
                    };
                    self.locals.insert(*local, typing);
                }
                BindingKind::Variable(local, _) | BindingKind::Free(local) => self.declare(*local),
                BindingKind::Pattern(pattern, _) => self.declare_pattern(pattern),
            }
        }
        let is_signed = |binding: &&tree::Binding| match &binding.kind {
            BindingKind::Function(_, function) => function.signature.is_some(),
            BindingKind::Variable(local, _) => self.source.tree.typing.has_signature(*local),
            _ => false,
        };
        let (signed, unsigned): (Vec<_>, Vec<_>) = bindings.iter().copied().partition(is_signed);
        unsigned.iter().for_each(|binding| self.binding(binding));
        let functions = Vec::from_iter(unsigned.iter().filter_map(|binding| match &binding.kind {
            BindingKind::Function(local, function) => Some((*local, self.inferred[&function.span])),
            _ => None,
        }));
        if !functions.is_empty() {
            let own = self.fixed.split_off(outer);
            self.fixed.extend(own.into_iter().filter(|id| functions.iter().all(|(_, function)| function != id)));
            let fixed = self.types.variables(self.fixed.iter().copied());
            for (local, id) in functions {
                self.locals.insert(local, Typing::Inferred(id, &self.types.variables([id]) - &fixed));
            }
        }
        signed.iter().for_each(|binding| self.binding(binding));
    }

    fn binding(&mut self, binding: &'a tree::Binding) {
        let (declared, found) = match &binding.kind {
            BindingKind::Function(local, function) => {
                let id = self.local(*local);
                return self.rules(function, id);
            }
            BindingKind::Variable(local, right) => (self.local(*local), self.right_side(right)),
            BindingKind::Pattern(pattern, right) => (self.pattern(pattern), self.right_side(right)),
            BindingKind::Free(local) => (self.local(*local), self.types.fresh()),
        };
        self.types.unify(declared, found);
    }

    fn rules(&mut self, function: &'a tree::Function, declared: Id) {
        let rule = |rule: &'a tree::Rule| self.abstraction(&rule.patterns, |this| this.right_side(&rule.right));
        let types = Vec::from_iter(function.rules.iter().map(rule));
        types.windows(2).rev().for_each(|pair| self.types.unify(pair[0], pair[1]));
        types.into_iter().for_each(|found| self.types.unify(declared, found));
    }

    /// What is declared inside goes out of scope after it.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.fixed.len();
        let result = curry_source::deeper(|| inside(self));
        self.fixed.truncate(outer);
        result
    }
}
