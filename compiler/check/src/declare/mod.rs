//! The first pass: enters every top-level name into the module's interface, with its type where that is written.
//!
//! After it the top-level scope is complete, and only the types of the functions without signatures are missing.

pub(crate) mod block;
mod convert;
pub(crate) mod dependencies;
mod instances;
mod kinds;
mod strategies;
mod suspicious;
mod types;

pub(crate) use convert::signature;
pub(crate) use instances::{WrittenInstance, not_smaller};
pub(crate) use suspicious::warn_of_idle_det;
pub(crate) use types::TypeDeclaration;

use crate::builtin::is_builtin;
use crate::report::{prefix, twice};
use crate::scope::{Found, Role, Scope};
use crate::tree::{External, Signature};
use crate::{Class, Data, Kind, Name, Namespace, Scheme, Shape, Table, Type, TypeDefinition, Value, ValueKind};
use crate::{Entity, Interface, Usage};
use block::Block;
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, DeclarationKind, PatternKind};
use rustc_hash::FxHashSet;

/// The declarations of a module, sorted for the later passes.
#[derive(Default)]
pub(crate) struct Declared<'a> {
    pub types: Vec<TypeDeclaration<'a>>,
    /// The data types in the order of dependency.
    pub data_types: Vec<Deriving>,
    pub instances: Vec<WrittenInstance<'a>>,
    pub block: Block<'a>,
    /// None for a signature that has an error.
    pub signatures: Table<Symbol, Option<Signature>>,
    pub externals: Vec<External>,
    /// The place of the `default` declaration.
    pub default: Option<Span>,
}

/// A data type with the classes that it derives.
pub(crate) struct Deriving {
    pub name: Name,
    pub is_external: bool,
    pub classes: Vec<(Name, Span)>,
    pub span: Span,
}

pub(crate) fn declare<'a>(scope: &mut Scope, module: &'a syntax::Module) -> Declared<'a> {
    let mut declared = Declared::default();
    let order;
    (declared.types, order) = declare_types(scope, module);
    for &text in &module.damage.names {
        note_faulty(scope, syntax::QualifiedName { module: None, text, span: Span::default() });
    }
    for index in order {
        if let TypeDeclaration::Data(data) = declared.types[index] {
            let (name, is_external) = (scope.own_name(data.name.text), data.kind == syntax::DataKind::External);
            let classes = instances::derived(scope, data);
            if classes.len() < data.deriving.len() {
                data.deriving.iter().for_each(|&class| note_faulty(scope, class));
            }
            declared.data_types.push(Deriving { name, is_external, classes, span: data.name.span });
        }
    }
    for declaration in &module.declarations {
        match &declaration.kind {
            DeclarationKind::Instance(written) => match instances::declare(scope, written) {
                Some(instance) => declared.instances.push(instance),
                None => note_faulty(scope, written.head.class),
            },
            DeclarationKind::Default(types) => {
                if let Some(first) = declared.default.replace(declaration.span) {
                    scope.error(twice(
                        first,
                        declaration.span,
                        "a module may have only one `default` declaration".into(),
                    ));
                }
                scope.own.defaults = Some(types.iter().filter_map(|written| default_type(scope, written)).collect());
            }
            _ => {}
        }
    }
    name_functions(scope, module, &mut declared);
    strategies::attach(scope, &module.strategies);
    crate::scope::export(scope, module.exports.as_deref());
    declared
}

/// Declares the types and classes, and gives them with their order of dependency.
///
/// Inference relies on them being right. So after an error they are declared again without those that have one, and
/// then without those that needed these.
fn declare_types<'a>(scope: &mut Scope, module: &'a syntax::Module) -> (Vec<TypeDeclaration<'a>>, Vec<usize>) {
    const MOST_ROUNDS: usize = 12;
    let mut kept: Vec<_> = module.declarations.iter().collect();
    let (mut rounds, first_value, first_type) = (0, scope.own.values.len(), scope.own.types.len());
    loop {
        let errors = scope.reporter.errors();
        let types: Vec<_> = kept.iter().filter_map(|declaration| name_type(scope, declaration)).collect();
        let order = types::define(scope, &types);
        if scope.reporter.errors() == errors {
            return (types, order);
        }
        rounds += 1;
        let mut faults = scope.reporter.faults_since(errors);
        faults.sort_unstable();
        kept.retain(|declaration| {
            let first = faults.get(faults.partition_point(|fault| *fault < Span { end: 0, ..declaration.span }));
            rounds < MOST_ROUNDS && !first.is_some_and(|&fault| declaration.span.contains(fault))
        });
        let Interface { values, types, doubts, .. } = &mut scope.own;
        // Those that are declared again are found, so it does no harm to doubt them too.
        doubts.names.extend(values.drain(first_value..).map(|(text, _)| text));
        doubts.names.extend(types.drain(first_type..).map(|(text, _)| text));
    }
}

/// Notes the class of an instance that was refused. That one of its instances is missing is no news.
fn note_faulty(scope: &mut Scope, written: syntax::QualifiedName) {
    if let Found::One(class) = scope.lookup(Namespace::Type, written.module, written.text)
        && scope.class(class).is_some()
        && !scope.own.doubts.classes.contains(&class)
    {
        scope.own.doubts.classes.push(class);
    }
}

fn default_type(scope: &Scope, written: &syntax::Type) -> Option<Type> {
    let scheme =
        signature(scope, &syntax::QualifiedType { context: vec![], body: written.clone(), span: written.span })?;
    if !scheme.variables.is_empty() {
        scope.error(Diagnostic::error(written.span, "a default type cannot have type variables"));
        return None;
    }
    Some(scheme.body)
}

/// Enters a type or class and its members, as yet without their kinds and types.
fn name_type<'a>(scope: &mut Scope, declaration: &'a syntax::Declaration) -> Option<TypeDeclaration<'a>> {
    let found = match &declaration.kind {
        DeclarationKind::Data(data) => TypeDeclaration::Data(data),
        DeclarationKind::Synonym { name, parameters, body } => {
            TypeDeclaration::Synonym { name: *name, parameters, body }
        }
        DeclarationKind::Class(class) => {
            let block =
                Block::new(scope, &class.members, |text| scope.names_constructor(text), |text| is_builtin(&text));
            TypeDeclaration::Class(class, Box::new(block))
        }
        _ => return None,
    };
    let (name, parameters) = found.head();
    let (shape, role) = match &found {
        TypeDeclaration::Data(data) => (Shape::Data(name_constructors(scope, data)), Role::Type),
        TypeDeclaration::Synonym { .. } => (Shape::Synonym(Type::Constructor(Name::tuple(0), vec![])), Role::Type),
        TypeDeclaration::Class(_, block) => (Shape::Class(name_methods(scope, name.text, block)), Role::Class),
    };
    scope.check_spelling(name, role);
    scope.note(name.span, Entity::Type(scope.own_name(name.text)), Usage::Definition);
    if let Some(first) = scope.own.types.get(&name.text) {
        scope.error(twice(first.span, declaration.span, format!("two types or classes are named `{name}`")));
        return None;
    }
    let (kind, parameters) =
        (Kind::with_parameters(parameters.len()), parameters.iter().map(|found| found.text).collect());
    scope.own.types.insert(name.text, TypeDefinition { parameters, kind, shape, span: declaration.span });
    Some(found)
}

fn name_constructors(scope: &mut Scope, written: &syntax::Data) -> Data {
    let data_type = written.name.text;
    let mut data = Data { is_newtype: written.kind == syntax::DataKind::Newtype, ..Data::default() };
    for (tag, constructor) in written.constructors.iter().enumerate() {
        let mut labels = Table::default();
        for label in constructor.arguments.iter().filter_map(|argument| argument.label) {
            let kind = ValueKind::Label { data_type };
            scope.note_own(label, Usage::Definition);
            if let Some(first) = labels.insert(label.text, label.span) {
                scope.error(twice(first, label.span, format!("`{}` has two fields named `{label}`", constructor.name)));
            } else if scope.own.values.get(&label.text).is_none_or(|shared| shared.kind != kind) {
                data.labels.push(label.text);
                name_value(scope, label, kind, 1, label.span);
            }
        }
        let (tag, labels) = (tag as u32, labels.into_keys().collect());
        let kind = ValueKind::Constructor { data_type, tag, notation: constructor.notation, labels };
        name_value(scope, constructor.name, kind, constructor.arguments.len(), constructor.span);
        data.constructors.push(constructor.name.text);
        data.constructors_with_fields += u32::from(!constructor.arguments.is_empty());
    }
    data
}

fn name_methods(scope: &mut Scope, class: Symbol, block: &Block) -> Class {
    for (name, written) in block.signatures.values() {
        let kind = ValueKind::Method { class, has_default: block.functions.contains_key(&name.text) };
        name_value(scope, *name, kind, 0, name.span.to(written.span));
    }
    Class { methods: block.signatures.keys().copied().collect(), ..Class::default() }
}

/// Gives whether the name was still free.
fn name_value(scope: &mut Scope, name: syntax::Name, kind: ValueKind, arity: usize, span: Span) -> bool {
    let is_constructor = matches!(kind, ValueKind::Constructor { .. });
    scope.check_spelling(name, if is_constructor { Role::Constructor } else { Role::Function });
    if is_builtin(&name.text) {
        scope.error(Diagnostic::error(name.span, format!("`{name}` is built in, and cannot be defined")));
        return false;
    }
    scope.note_own(name, Usage::Definition);
    let Some(first) = scope.own.values.get(&name.text) else {
        let value = Value { kind, scheme: Scheme::unknown(), arity: arity as u32, fixity: None, strategy: None, span };
        return scope.own.values.insert(name.text, value).is_none();
    };
    let sort = |kind: &ValueKind| match kind {
        ValueKind::Function => "a function".to_owned(),
        ValueKind::Constructor { data_type, .. } => format!("a constructor of `{data_type}`"),
        ValueKind::Label { data_type } => format!("a field of `{data_type}`"),
        ValueKind::Method { class, .. } => format!("a method of `{class}`"),
    };
    let error = Diagnostic::error(name.span, format!("`{name}` is defined twice"));
    let error =
        error.label(first.span, format!("as {}", sort(&first.kind))).label(name.span, format!("as {}", sort(&kind)));
    scope.error(match (&first.kind, &kind) {
        (ValueKind::Method { .. }, ValueKind::Function) => {
            error.help("indent the rule, if it belongs to the class or an instance")
        }
        (ValueKind::Label { .. }, _) => {
            error.note("each field is also a top-level function, so its name must be unique")
        }
        _ => error,
    });
    false
}

fn name_functions<'a>(scope: &mut Scope, module: &'a syntax::Module, declared: &mut Declared<'a>) {
    let is_own_constructor = |text: Symbol| is_builtin(&text) || scope.is_constructor(scope.own_name(text));
    let mut block = Block::new(scope, &module.declarations, |text| scope.names_constructor(text), is_own_constructor);
    block.attach_default_rules(scope);
    suspicious::warn_of_misspelt_rules(scope, &block);
    for declaration in &declared.types {
        if let TypeDeclaration::Class(_, members) = declaration {
            members.fixities.values().for_each(|&(name, fixity)| block.add_fixity(scope, name, fixity));
        }
    }
    let mut defined = FxHashSet::from_iter(block.reject_bang_patterns(scope));
    let signatures = &block.signatures;
    let place = |name: syntax::Name, otherwise| {
        signatures.get(&name.text).map_or(otherwise, |(name, written)| name.span.to(written.span))
    };
    defined.extend(block.functions.keys().copied().chain(block.externals.iter().map(|name| name.text)));
    block.functions.retain(|_, rules| {
        name_value(scope, rules.name, ValueKind::Function, rules.arity(), place(rules.name, rules.clauses[0].span))
    });
    block.externals.retain(|&name| name_value(scope, name, ValueKind::Function, 0, place(name, name.span)));
    for (equation, _) in &block.patterns {
        if let Some(meant) = report_pattern_binding(scope, &equation.left)
            && !scope.own.values.contains_key(&meant.text)
        {
            name_value(scope, meant, ValueKind::Function, 0, meant.span);
        }
    }
    for (&text, &(name, written)) in &block.signatures {
        let found = scope.own.values.get(&text).map(|value| value.kind == ValueKind::Function);
        if found != Some(true) && !defined.contains(&text) {
            scope.missing(text, name.span, || block.lone_signature(scope, name));
        }
        if found.unwrap_or_else(|| name_value(scope, name, ValueKind::Function, 0, name.span)) {
            scope.note_own(name, Usage::Declaration);
            let scheme = signature(scope, written);
            if let Some(scheme) = &scheme {
                scope.own.values[&text].scheme = scheme.clone();
            }
            declared.signatures.insert(text, scheme.map(|scheme| Signature { scheme, span: written.span }));
        }
    }
    for name in &block.externals {
        match declared.signatures.get(&name.text) {
            None => {
                let message = format!("the external function `{name}` needs a signature");
                scope.missing(name.text, name.span, || Diagnostic::error(name.span, message))
            }
            Some(None) => {}
            Some(Some(Signature { scheme, .. })) => {
                let (dictionaries, arity) =
                    (scheme.context.len() as u32, scheme.body.arguments_and_result().0.len() as u32);
                scope.own.values[&name.text].arity = arity;
                declared.externals.push(External { name: name.text, dictionaries, arity, span: name.span });
            }
        }
    }
    for &(name, fixity) in block.fixities.values() {
        scope.note_own(name, Usage::Declaration);
        match scope.own.values.get_mut(&name.text) {
            Some(value) => value.fixity = Some(fixity),
            None if name.text == ":" && scope.own.name == "Prelude" => {}
            None => scope.missing(name.text, name.span, || block::lone_fixity(name)),
        }
    }
    declared.block = block;
}

/// Gives the function that the left side was likely meant to define.
fn report_pattern_binding(scope: &Scope, left: &syntax::Pattern) -> Option<syntax::Name> {
    if let PatternKind::Chain(first, rest) = &left.kind
        && let PatternKind::Apply(function, _) = &first.kind
        && let Some(function) = function.unqualified().filter(|name| !scope.names_constructor(name.text))
    {
        let operator = rest[0].0;
        let error =
            Diagnostic::error(left.span, format!("a pattern with `{operator}` needs parentheses as an argument"));
        scope.error(error.help(format!("write `{} (… {operator} …)`", prefix(&function.text))));
        return Some(function);
    }
    let error = match &left.kind {
        PatternKind::Name(name) | PatternKind::Apply(name, _) if name.module.is_some() => {
            Diagnostic::error(name.span, "a name is defined without its module").help(format!("write `{}`", name.text))
        }
        PatternKind::Name(name) | PatternKind::Apply(name, _) => {
            Diagnostic::error(name.span, format!("`{name}` is a constructor, so no rule can define it"))
                .note("a pattern can be bound only after `let` or `where`")
        }
        _ => Diagnostic::error(left.span, "a pattern cannot be bound at the top level")
            .help("define each name by a rule of its own, or bind the pattern after `let` or `where`"),
    };
    scope.error(error);
    None
}
