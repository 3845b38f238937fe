//! The names, arities and types that functions and constructors have in FlatCurry, for all modules of a program.

use super::types::Type;
use super::{Callee, named};
use crate::context::{self, is_hidden};
use crate::program::{PRELUDE, Program};
use curry_check::tree::Implementation;
use curry_check::{Instance, Interfaces, Name, Predicate, Scheme, Shape, ValueKind};
use curry_source::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// `MODULE NAME ARITY` for the functions of our library that take another number of arguments in the package `base`.
const ARITIES: &str = include_str!("arities.txt");

pub struct Catalogue<'a> {
    pub program: &'a Program<'a>,
    /// By their names in Core, each with its module.
    instances: FxHashMap<Symbol, (Symbol, &'a Instance)>,
    arities: FxHashMap<Name, usize>,
    known: RefCell<Known>,
}

#[derive(Default)]
struct Known {
    /// The modules whose classes, instances and functions have been entered.
    modules: FxHashSet<Symbol>,
    functions: FxHashMap<Name, Rc<Signature>>,
}

#[derive(Clone)]
pub struct Signature {
    /// Dictionaries count.
    pub arity: usize,
    pub scheme: Type,
    /// For a function of the source, the places in its context of the dictionaries that it takes.
    pub dictionaries: Vec<usize>,
}

impl<'a> Catalogue<'a> {
    pub fn new(program: &'a Program<'a>) -> Catalogue<'a> {
        let interfaces = program.modules().filter_map(|module| program.interface(module));
        let instances =
            interfaces.flat_map(|it| it.instances.values().flatten().map(|one| (one.function, (it.name, one))));
        let arity = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
            [module, name, arity] => Some((named(module.into(), name), arity.parse().ok()?)),
            _ => None,
        };
        let arities = ARITIES.lines().filter_map(arity).filter(|(name, _)| program.is_ours(name.module)).collect();
        Catalogue { program, instances: instances.collect(), arities, known: RefCell::default() }
    }

    pub fn instance(&self, function: Symbol) -> Option<(Symbol, &'a Instance)> {
        self.instances.get(&function).copied()
    }

    /// `_inst#…` without a method, and else `_impl#…`.
    pub fn instance_member(&self, function: Symbol, method: Option<Symbol>) -> Name {
        let Some((module, instance)) = self.instance(function) else { return Name::prelude("failed") };
        let prefix = method.map_or("_inst".to_owned(), |method| format!("_impl#{method}"));
        named(module, &format!("{prefix}#{}", mangled(&instance.head, &mut vec![])))
    }

    pub fn default_method(&self, class: Name, method: Symbol) -> Name {
        named(class.module, &format!("_def#{method}#{class}"))
    }

    pub fn superclass_selector(&self, (class, index): context::Step) -> Name {
        let parameters = self.program.type_definition(class).map_or(0, |definition| definition.parameters.len());
        let superclass = &context::superclasses(self.program, class)[index];
        named(class.module, &format!("_super#{class}#{}", mangled(superclass, &mut (0..parameters as u32).collect())))
    }

    pub fn methods(&self, class: Name) -> Vec<Name> {
        let members = self.program.type_definition(class).into_iter().flat_map(|definition| definition.members());
        members.map(|text| Name { text, ..class }).filter(|method| !is_hidden(self.program, *method)).collect()
    }

    /// The constructors of the same type, each with its number of fields.
    pub fn siblings(&self, constructor: Name) -> Vec<(Name, usize)> {
        let names = match self.program.value(constructor).map(|value| &value.kind) {
            Some(ValueKind::Constructor { data_type, .. }) => {
                match self.program.type_definition(Name { text: *data_type, ..constructor }).map(|it| &it.shape) {
                    Some(Shape::Data(data)) => data.constructors.clone(),
                    _ => vec![constructor.text],
                }
            }
            _ if constructor.tuple_size().is_some() => vec![constructor.text],
            _ => vec!["[]".into(), ":".into()],
        };
        let names = names.into_iter().map(|text| Name { text, ..constructor });
        names.map(|name| (name, self.signature(Callee::Constructor(name)).arity)).collect()
    }

    pub(super) fn signature(&self, callee: Callee) -> Rc<Signature> {
        let name = match callee {
            Callee::Constructor(name) => return Rc::new(self.constructor(name)),
            Callee::Function(name) => name,
        };
        if self.known.borrow_mut().modules.insert(name.module) && self.program.modules().any(|it| it == name.module) {
            self.enter_module(name.module);
        }
        let known = self.known.borrow().functions.get(&name).cloned();
        known.unwrap_or_else(|| Rc::new(self.value(name, false)))
    }

    /// The types of the fields of a class's record.
    pub fn record_fields(&self, class: Name) -> Vec<Type> {
        let (written, order) =
            (context::superclasses(self.program, class), context::superclass_order(self.program, class));
        let superclasses = order.into_iter().map(|place| Type::dictionary(self.program, &written[place]));
        superclasses.chain(self.methods(class).into_iter().map(|method| self.field(method))).collect()
    }

    fn field(&self, method: Name) -> Type {
        let Some(Scheme { context, body, .. }) = self.program.value(method).map(|value| &value.scheme) else {
            return Type::Variable(0);
        };
        let own = Type::qualified(self.program, &context[1..], Type::of(self.program, body));
        own.for_all(self.program, |variable| variable >= context[0].arguments.len())
    }

    fn constructor(&self, name: Name) -> Signature {
        let of = |fields: Vec<Type>, data_type: Name, parameters: usize| {
            let result = Type::Constructor(data_type).apply((0..parameters).map(Type::Variable));
            Signature { arity: fields.len(), scheme: Type::function(fields, result), dictionaries: vec![] }
        };
        let (list, element) = (Name::prelude("[]"), Type::Variable(0));
        match (name.text.as_str(), name.text.strip_prefix("_Dict#"), name.tuple_size()) {
            ("[]", ..) => of(vec![], list, 1),
            (":", ..) => of(vec![element.clone(), Type::Constructor(list).apply([element])], list, 1),
            (_, Some(class), _) => {
                let class = named(name.module, class);
                of(
                    self.record_fields(class),
                    name,
                    self.program.type_definition(class).map_or(0, |it| it.parameters.len()),
                )
            }
            (.., Some(size)) => of((0..size).map(Type::Variable).collect(), name, size),
            _ => self.value(name, false),
        }
    }

    /// A function, label, method or constructor of the source.
    fn value(&self, name: Name, is_inferred: bool) -> Signature {
        let Some(value) = self.program.value(name) else {
            return Signature { arity: 0, scheme: Type::Variable(0), dictionaries: vec![] };
        };
        let Scheme { context, body, .. } = &value.scheme;
        if let ValueKind::Method { .. } = value.kind {
            let scheme = Type::qualified(self.program, &context[..1], self.field(name)).closed(self.program);
            return Signature { arity: 1, scheme, dictionaries: (0..context.len()).collect() };
        }
        let dictionaries = context::kept(self.program, &value.scheme, is_inferred);
        let scheme =
            Type::qualified(self.program, dictionaries.iter().map(|it| &context[*it]), Type::of(self.program, body));
        Signature {
            arity: dictionaries.len() + value.arity as usize,
            scheme: scheme.closed(self.program),
            dictionaries,
        }
    }

    /// What an interface does not say: which types were inferred, and how many arguments each method's rules have.
    fn enter_module(&self, module: Symbol) {
        let (program, tree) = (self.program, self.program.checked(module));
        let enter = |name: Name, signature: Signature| {
            let arity = self.arities.get(&name).copied().unwrap_or(signature.arity);
            self.known.borrow_mut().functions.insert(name, Rc::new(Signature { arity, ..signature }));
        };
        let generated = |name, arity, scheme: Type| {
            enter(name, Signature { arity, scheme: scheme.closed(program), dictionaries: vec![] })
        };
        let inferred: FxHashSet<Symbol> =
            tree.functions.iter().filter(|it| it.signature.is_none()).map(|it| it.name).collect();
        for text in program.interface(module).into_iter().flat_map(|interface| interface.values.keys()) {
            enter(Name { module, text: *text }, self.value(Name { module, text: *text }, inferred.contains(text)));
        }
        for class in &tree.classes {
            let parameters = program.type_definition(class.name).map_or(0, |definition| definition.parameters.len());
            let own =
                Predicate { class: class.name, arguments: (0..parameters).map(curry_check::Type::variable).collect() };
            for (index, superclass) in context::superclasses(program, class.name).iter().enumerate() {
                let scheme = Type::qualified(program, [&own], Type::dictionary(program, superclass));
                generated(self.superclass_selector((class.name, index)), 1, scheme);
            }
            for method in &class.methods {
                let Some(Scheme { context, body, .. }) = program.value(method.name).map(|it| &it.scheme) else {
                    continue;
                };
                let arity = context.len() + method.default.as_ref().map_or(0, |it| it.rules[0].patterns.len());
                let scheme = Type::qualified(program, context, Type::of(program, body));
                generated(self.default_method(class.name, method.name.text), arity, scheme);
            }
        }
        for instance in &tree.instances {
            let Some((_, Instance { variables, context, head, .. })) = self.instance(instance.function) else {
                continue;
            };
            let scheme = Type::qualified(program, context, Type::dictionary(program, head));
            generated(self.instance_member(instance.function, None), context.len() + 1, scheme);
            for method in &instance.methods {
                let Some(scheme) = program.value(method.name).map(|value| &value.scheme) else { continue };
                let others = (variables.len()..).map(curry_check::Type::variable);
                let types: Vec<_> = head.arguments.iter().cloned().chain(others).take(scheme.variables.len()).collect();
                let own: Vec<Predicate> = scheme.context[1..].iter().map(|it| it.substitute(&types)).collect();
                let arguments = match (&method.implementation, &instance.derivation) {
                    (Implementation::Written(function), _) => function.rules[0].patterns.len(),
                    (_, Some(_)) => super::derive::arity(method.name.text).unwrap_or(0),
                    _ => 0,
                };
                let scheme = Type::qualified(
                    program,
                    context.iter().chain(&own),
                    Type::of(program, &scheme.body.substitute(&types)),
                );
                generated(
                    self.instance_member(instance.function, Some(method.name.text)),
                    context.len() + own.len() + arguments,
                    scheme,
                );
            }
        }
    }
}

/// A predicate as part of a name. Variables are numbered as they appear, after those that were `seen`.
fn mangled(predicate: &Predicate, seen: &mut Vec<u32>) -> String {
    let separator = if predicate.arguments.is_empty() { "" } else { "#" };
    format!("{}{separator}{}", predicate.class, mangled_types(&predicate.arguments, seen))
}

fn mangled_types(types: &[curry_check::Type], seen: &mut Vec<u32>) -> String {
    use curry_check::Type::{Constructor, Function, Synonym, Variable};
    let mut one = |written: &curry_check::Type| {
        let (head, arguments) = match written {
            Variable(index, arguments) => {
                seen.extend((!seen.contains(index)).then_some(*index));
                (seen.iter().position(|it| it == index).unwrap_or(0).to_string(), arguments.clone())
            }
            Function(parameter, result) => ("(->)".to_owned(), vec![(**parameter).clone(), (**result).clone()]),
            Constructor(name, arguments) | Synonym(name, arguments) => match name.text.as_str() {
                "->" => ("(->)".to_owned(), arguments.clone()),
                text if name.module == PRELUDE && text.starts_with(['[', '(']) => (text.to_owned(), arguments.clone()),
                _ => (name.to_string(), arguments.clone()),
            },
        };
        if arguments.is_empty() { format!("{head}#") } else { format!("{head}#{}#", mangled_types(&arguments, seen)) }
    };
    Vec::from_iter(types.iter().map(&mut one)).join("#")
}
