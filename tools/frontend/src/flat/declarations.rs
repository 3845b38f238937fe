//! The types and functions of a module: its own, and those that stand for its classes, instances and records.

use super::catalogue::Catalogue;
use super::expression::{Translator, variable};
use super::matching::{Row, Shape};
use super::term::{Draft, Term, Variable};
use super::types::{Type, parameter_kinds, record_name};
use super::{Callee, DataType, ExpressionKind, Function, Head, Module, derive, infer, lift};
use crate::context::{self, is_hidden};
use crate::program::PRELUDE;
use curry_check::tree::{self, Implementation};
use curry_check::{Interfaces, Kind, Name};
use curry_source::Symbol;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

const LARGEST_TUPLE: usize = 15;

/// The Prelude's functions that tools know as primitives, by their names. Ours are written with primitives of their own.
const PRIMITIVES: &str = "$! $!! $## & =:= =:<= =:<<= aValueFloat apply catch cond constrEq getChar";

/// What `curry test` calls without regard to types. Its rules would only mislead a tool that analyses a user's properties.
const RUNNER: &str = "Test.Prop.Runner";

struct Declarations<'a> {
    catalogue: &'a Catalogue<'a>,
    tree: &'a tree::Module,
    /// The library's modules call private functions of the Prelude, and tools follow only calls of public ones.
    shared: FxHashSet<&'a str>,
    types: Vec<DataType>,
    functions: Vec<Function>,
}

pub fn translate(catalogue: &Catalogue, name: Symbol) -> Module {
    let tree = catalogue.program.checked(name);
    let shared = if name == PRELUDE { catalogue.program.library_words() } else { FxHashSet::default() };
    let mut declarations = Declarations { catalogue, tree, shared, types: vec![], functions: vec![] };
    if name == PRELUDE {
        declarations.built_in_types();
    }
    tree.types.iter().for_each(|data_type| declarations.data_type(data_type));
    tree.classes.iter().for_each(|class| declarations.class(class));
    tree.instances.iter().for_each(|instance| declarations.instance(instance));
    tree.types.iter().for_each(|data_type| declarations.labels(data_type));
    let (mut functions, mut externals) = (tree.functions.iter().peekable(), tree.externals.iter().peekable());
    while functions.peek().is_some() || externals.peek().is_some() {
        match externals.next_if(|external| functions.peek().is_none_or(|function| external.span < function.span)) {
            Some(external) => declarations.external(Name { module: name, text: external.name }),
            None => functions.next().into_iter().for_each(|function| declarations.function(function)),
        }
    }
    let imports = declarations.imports();
    Module { name, imports, types: declarations.types, functions: declarations.functions }
}

impl<'a> Declarations<'a> {
    /// What the compiler has made up is public, since other modules' instances call it.
    fn is_public(&self, name: Name, is_type: bool) -> bool {
        let Some(interface) = self.catalogue.program.interface(name.module) else { return false };
        let exported = if is_type { &interface.exported_types } else { &interface.exported_values };
        exported.get(&name.text) == Some(&name)
            || self.shared.contains(name.text.as_str())
            || name.text.starts_with('_') && name.text.contains('#')
    }

    fn add_type(
        &mut self,
        name: Name,
        is_public: bool,
        parameters: Vec<Kind>,
        constructors: &[(Name, bool)],
        is_newtype: bool,
    ) {
        let with_fields = |&(constructor, is_public): &(Name, bool)| {
            let signature = self.catalogue.signature(Callee::Constructor(constructor));
            let mut rest = if let Type::ForAll(parts) = &signature.scheme { &parts.1 } else { &signature.scheme };
            let field = |_| {
                let (_, sides) = rest.spine();
                rest = sides[1];
                sides[0].clone()
            };
            (constructor, is_public, (0..signature.arity).map(field).collect())
        };
        let constructors = constructors.iter().map(with_fields).collect();
        self.types.push(DataType { name, is_public, is_newtype, parameters, constructors });
    }

    fn built_in_types(&mut self) {
        for size in (0..=LARGEST_TUPLE).filter(|size| *size != 1) {
            self.add_type(Name::tuple(size), true, vec![Kind::Star; size], &[(Name::tuple(size), true)], false);
        }
        let [list, cons, arrow] = ["[]", ":", "->"].map(Name::prelude);
        self.add_type(arrow, true, vec![Kind::Star; 2], &[], false);
        self.add_type(list, true, vec![Kind::Star], &[(list, true), (cons, true)], false);
    }

    fn data_type(&mut self, tree::DataType { name, constructors, .. }: &tree::DataType) {
        let is_newtype = constructors.iter().any(|it| it.constructor.is_newtype);
        let constructors: Vec<_> =
            constructors.iter().map(|it| (it.constructor.name, self.is_public(it.constructor.name, false))).collect();
        self.add_type(
            *name,
            self.is_public(*name, true),
            parameter_kinds(self.catalogue.program, *name),
            &constructors,
            is_newtype,
        );
    }

    /// Adds a function whose parameters and body `write` gives, and its local functions.
    fn define(&mut self, name: Name, write: impl FnOnce(&mut Translator<'a>) -> (Vec<Variable>, Term)) {
        let mut translator = Translator::new(self.catalogue, self.tree, name);
        let (mut parameters, mut body) = write(&mut translator);
        if translator.is_primitive {
            return self.external(name);
        }
        let signature = self.catalogue.signature(Callee::Function(name));
        if signature.arity < parameters.len() {
            body = translator.anonymous("lambda", parameters.split_off(signature.arity), body);
        }
        let more = translator.fresh_all(signature.arity - parameters.len());
        let (body, parameters) = (body.apply(Term::variables(&more)), [parameters, more].concat());
        let mut functions = lift::lift(self.catalogue, Draft { name, parameters, body }, translator.drafts);
        (functions[0].scheme, functions[0].is_public) = (signature.scheme.clone(), self.is_public(name, false));
        infer::infer(self.catalogue, &mut functions);
        self.functions.extend(functions);
    }

    fn external(&mut self, name: Name) {
        let (signature, is_public) = (self.catalogue.signature(Callee::Function(name)), self.is_public(name, false));
        let (arity, scheme) = (signature.arity, signature.scheme.clone());
        self.functions.push(Function { name, is_public, arity, scheme, body: None, variables: vec![] });
    }

    fn function(&mut self, function: &tree::Function) {
        let (catalogue, name) = (self.catalogue, Name { module: self.tree.name, text: function.name });
        let is_primitive = name.module == PRELUDE && PRIMITIVES.split(' ').any(|primitive| name.text == primitive);
        if is_primitive || (name.module == RUNNER && catalogue.program.is_ours(name.module)) {
            return self.external(name);
        }
        let kept = catalogue.signature(Callee::Function(name)).dictionaries.clone();
        let predicates = catalogue.program.value(name).map_or(&[][..], |value| &value.scheme.context);
        self.define(name, |this| {
            let Draft { mut parameters, body, .. } = this.function(name, function);
            let all: Vec<Variable> = parameters.splice(..function.dictionaries.len(), []).collect();
            let derived = (0..all.len()).filter(|place| !kept.contains(place)).filter_map(|place| {
                let way = |from: &usize| {
                    Some((*from, context::derivation(catalogue.program, &predicates[*from], &predicates[place])?))
                };
                let (from, steps) = kept.iter().find_map(way)?;
                let select = |inner, step| Term::call(catalogue.superclass_selector(step), vec![inner]);
                Some((all[place], steps.into_iter().fold(Term::Variable(all[from]), select)))
            });
            (
                kept.iter().map(|place| all[*place]).chain(parameters).collect(),
                Term::Let(derived.collect(), body.into()),
            )
        });
    }

    fn labels(&mut self, data_type: &tree::DataType) {
        for label in
            IndexSet::<Symbol>::from_iter(data_type.constructors.iter().flat_map(|it| it.labels.iter().copied()))
        {
            self.define(Name { text: label, ..data_type.name }, |this| {
                let (record, field) = (this.fresh(), this.fresh());
                let row = |it: &tree::ConstructorDeclaration| {
                    let fields =
                        it.labels.iter().map(|other| if *other == label { Shape::variable(field) } else { Shape::Any });
                    Row {
                        shapes: vec![Shape::Node(Head::Constructor(it.constructor.name), fields.collect())],
                        body: Term::Variable(field),
                    }
                };
                let rows = data_type.constructors.iter().filter(|it| it.labels.contains(&label)).map(row).collect();
                (vec![record], this.every_match(&[record], rows))
            });
        }
    }

    fn class(&mut self, class: &tree::Class) {
        let (catalogue, record) = (self.catalogue, record_name(class.name));
        self.add_type(record, true, parameter_kinds(catalogue.program, record), &[(record, true)], false);
        for method in class.methods.iter().filter(|method| !is_hidden(catalogue.program, method.name)) {
            let name = catalogue.default_method(class.name, method.name.text);
            self.define(name, |this| match &method.default {
                Some(function) => parts(this.function(name, function)),
                None => {
                    let message = format!("No instance or default method for class operation {}", method.name.text);
                    (
                        this.fresh_all(1 + method.own_dictionaries as usize),
                        Term::prelude("error", vec![Term::string(&message)]),
                    )
                }
            });
        }
        let superclasses = context::superclass_order(catalogue.program, class.name)
            .into_iter()
            .map(|index| catalogue.superclass_selector((class.name, index)));
        let selectors: Vec<Name> = superclasses.chain(catalogue.methods(class.name)).collect();
        for (place, selector) in selectors.iter().enumerate() {
            self.define(*selector, |this| {
                let (dictionary, fields) = (this.fresh(), this.fresh_all(selectors.len()));
                let branch = (Head::Constructor(record), fields.clone(), Term::Variable(fields[place]));
                (
                    vec![dictionary],
                    Term::case(true, Term::Variable(dictionary).apply([Term::tuple(vec![])]), vec![branch]),
                )
            });
        }
    }

    fn instance(&mut self, instance: &tree::Instance) {
        let catalogue = self.catalogue;
        let context: Vec<Variable> = instance.dictionaries.iter().copied().map(variable).collect();
        let member =
            |method| Term::call(catalogue.instance_member(instance.function, method), Term::variables(&context));
        let methods = || instance.methods.iter().filter(|method| !is_hidden(catalogue.program, method.name));
        self.define(catalogue.instance_member(instance.function, None), |this| {
            let superclasses = context::superclass_order(catalogue.program, instance.class)
                .into_iter()
                .map(|place| this.dictionary(instance.superclasses[place]));
            let fields = superclasses.chain(methods().map(|method| member(Some(method.name.text)))).collect();
            let (branch, unit) = (
                (Head::Constructor(Name::tuple(0)), vec![], Term::construct(record_name(instance.class), fields)),
                this.fresh(),
            );
            ([&context[..], &[unit]].concat(), Term::case(true, Term::Variable(unit), vec![branch]))
        });
        for method in methods() {
            let name = catalogue.instance_member(instance.function, Some(method.name.text));
            self.define(name, |this| {
                let (own, body) =
                    match (&method.implementation, instance.derivation.as_ref().zip(derive::arity(method.name.text))) {
                        (Implementation::Written(function), _) => parts(this.function(name, function)),
                        (_, Some((derivation, arity))) => {
                            let parameters = this.fresh_all(arity);
                            let body = this
                                .derived(method.name.text, derivation, &parameters, &|text| member(Some(text.into())));
                            (parameters, body)
                        }
                        _ => (
                            vec![],
                            Term::call(catalogue.default_method(instance.class, method.name.text), vec![member(None)]),
                        ),
                    };
                ([context.clone(), own].concat(), body)
            });
        }
    }

    /// The modules whose names it uses.
    fn imports(&mut self) -> Vec<Symbol> {
        let mut used = IndexSet::new();
        let note = |used: &mut IndexSet<Symbol>, found: &Type| {
            found.walk(&mut |head, _| {
                used.extend(if let Type::Constructor(name) = head { Some(name.module) } else { None })
            })
        };
        self.types
            .iter()
            .flat_map(|it| &it.constructors)
            .flat_map(|(.., fields)| fields)
            .for_each(|it| note(&mut used, it));
        for function in &mut self.functions {
            function.variables.iter().chain([&function.scheme]).for_each(|it| note(&mut used, it));
            function.body.iter_mut().for_each(|body| {
                body.walk(&mut |inner| {
                    note(&mut used, &inner.typed);
                    if let ExpressionKind::Call { callee: Callee::Function(name) | Callee::Constructor(name), .. } =
                        &inner.kind
                    {
                        used.insert(name.module);
                    }
                })
            });
        }
        used.shift_remove(&self.tree.name);
        used.sort();
        Vec::from_iter(used)
    }
}

fn parts(draft: Draft) -> (Vec<Variable>, Term) {
    (draft.parameters, draft.body)
}
