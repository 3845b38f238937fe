//! What the prompt says about names: their declarations, as text.

use crate::builtin::is_builtin;
use crate::print::{Position, Printer};
use crate::report::prefix;
use crate::scope::{Found, Scope};
use crate::{Instance, Interfaces, Name, Namespace, Predicate, Shape, Type, TypeDefinition, Value, ValueKind};
use curry_core::Known;
use curry_source::{Span, Symbol};
use curry_syntax::Notation;

/// A type, class or value, and its declaration.
#[derive(Clone, Debug)]
pub struct Description {
    pub name: Name,
    /// One or more lines, without a last line break.
    pub text: String,
    /// Where it is defined; empty for what is built in.
    pub span: Span,
}

/// All that a name, which may be qualified, means in the scope of a checked module: with fixities and instances.
pub fn describe(module: Symbol, name: &str, interfaces: &dyn Interfaces) -> Vec<Description> {
    let scope = Scope::of(module, interfaces);
    let is_operator = |inner: &&str| !inner.is_empty() && !inner.starts_with(',');
    let name = name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(is_operator).unwrap_or(name);
    let splits = name.match_indices('.').map(|(dot, _)| (Some(Symbol::from(&name[..dot])), &name[dot + 1..]));
    let mut descriptions = vec![];
    for (qualifier, text) in std::iter::once((None, name)).chain(splits) {
        for namespace in [Namespace::Type, Namespace::Value] {
            let names = match scope.lookup(namespace, qualifier, Symbol::from(text)) {
                Found::Nothing => vec![],
                Found::One(name) => vec![name],
                Found::Several(names) => names,
            };
            descriptions.extend(names.into_iter().filter_map(|name| in_full(&scope, namespace, name)));
        }
    }
    descriptions
}

/// The types, classes and functions that a checked module exports, or else all that it defines.
pub fn browse(module: Symbol, exported_only: bool, interfaces: &dyn Interfaces) -> Vec<Description> {
    let (scope, Some(interface)) = (Scope::of(module, interfaces), interfaces.interface(module)) else { return vec![] };
    let names = |namespace| match exported_only {
        true => interface.exported(namespace).values().copied().collect(),
        false => interface.definitions(namespace),
    };
    let is_shown = |name: Name| !exported_only || interface.exported_values.get(&name.text) == Some(&name);
    let types = names(Namespace::Type).into_iter().filter_map(|name| {
        let definition = scope.type_definition(name)?;
        Some(Description { name, text: declaration(&scope, name, definition, &is_shown), span: definition.span })
    });
    let values = names(Namespace::Value).into_iter().filter_map(|name| {
        let value =
            scope.value(name).filter(|value| matches!(value.kind, ValueKind::Function | ValueKind::Label { .. }))?;
        Some(Description { name, text: signature(name, value), span: value.span })
    });
    types.chain(values).collect()
}

/// The declaration of a type or class, with the members that a checked module sees of it.
pub fn declaration_of(name: Name, seen_from: Symbol, interfaces: &dyn Interfaces) -> Option<String> {
    let scope = Scope::of(seen_from, interfaces);
    Some(declaration(&scope, name, &*scope.any_type(name)?, &|member| scope.is_visible(member)))
}

/// Every way to write a name in the scope of a checked module, qualified or not, in order.
pub fn names_in_scope(module: Symbol, interfaces: &dyn Interfaces) -> Vec<String> {
    let scope = Scope::of(module, interfaces);
    let mut names = vec![];
    for (qualifier, text, is_bare) in
        [Namespace::Type, Namespace::Value].into_iter().flat_map(|namespace| scope.all_names(namespace))
    {
        names.push(format!("{qualifier}.{text}"));
        names.extend(is_bare.then(|| text.to_string()));
    }
    names.sort_unstable();
    names.dedup();
    names
}

fn in_full(scope: &Scope, namespace: Namespace, name: Name) -> Option<Description> {
    if namespace == Namespace::Type {
        let definition = scope.any_type(name)?;
        let is_shown = |member: Name| is_builtin(&member.text) || scope.is_visible(member);
        let mut lines = vec![declaration(scope, name, &definition, &is_shown)];
        let mut instances: Vec<_> = instances_of(scope, name).map(Instance::to_string).collect();
        instances.sort_unstable();
        lines.extend(instances);
        return Some(Description { name, text: lines.join("\n"), span: definition.span });
    }
    let value = scope.any_value(name)?;
    let mut text = signature(name, &value);
    if let Some(fixity) = value.fixity {
        text += &format!("\n{fixity} {}", infix(&name.text));
    }
    Some(Description { name, text, span: value.span })
}

/// The instances of a class, or for a type.
fn instances_of<'a>(scope: &Scope<'a>, name: Name) -> impl Iterator<Item = &'a Instance> + use<'a> {
    let all = scope.dependencies().into_iter().flat_map(|interface| interface.instances.values().flatten());
    all.filter(move |found| {
        found.head.class == name || found.head.arguments.iter().any(|argument| argument.head() == Some(name))
    })
}

fn signature(name: Name, value: &Value) -> String {
    format!("{} :: {}", prefix(&name.text), value.scheme)
}

fn infix(name: &str) -> String {
    if curry_syntax::is_operator(name) { name.to_owned() } else { format!("`{name}`") }
}

fn declaration(scope: &Scope, name: Name, definition: &TypeDefinition, is_shown: &dyn Fn(Name) -> bool) -> String {
    let printer = Printer::new(&definition.parameters);
    let arguments = (0..definition.parameters.len()).map(Type::variable).collect();
    let head = printer.predicate(&Predicate { class: name, arguments });
    let members = |texts: &[Symbol]| {
        let names = texts.iter().map(|&text| Name { text, ..name }).filter(|&member| is_shown(member));
        names.filter_map(|member| Some((member, scope.any_value(member)?.into_owned()))).collect::<Vec<_>>()
    };
    match &definition.shape {
        Shape::Synonym(body) if name.is(Known::String) => format!("type {head} = [{}]", element(body)),
        Shape::Synonym(body) => format!("type {head} = {}", printer.text(body, Position::Whole)),
        Shape::Data(data) => {
            let constructors: Vec<_> =
                members(&data.constructors).iter().map(|(name, value)| constructor(*name, value)).collect();
            match constructors.as_slice() {
                [] => format!("data {head}"),
                _ => format!(
                    "{} {head} = {}",
                    if data.is_newtype { "newtype" } else { "data" },
                    constructors.join(" | ")
                ),
            }
        }
        Shape::Class(class) => {
            let side = |places: &[u32]| {
                places.iter().map(|&place| definition.parameters[place as usize].as_str()).collect::<Vec<_>>().join(" ")
            };
            let mut text = format!("class {}{head}", printer.context(&class.superclasses));
            for (index, (from, to)) in class.dependencies.iter().enumerate() {
                text += &format!("{} {} -> {}", if index == 0 { " |" } else { "," }, side(from), side(to));
            }
            for (index, (method, mut value)) in members(&class.methods).into_iter().enumerate() {
                value.scheme.context.remove(0);
                text += &format!("{}\n  {}", if index == 0 { " where" } else { "" }, signature(method, &value));
            }
            text
        }
    }
}

/// The printer writes a list of characters as `String`, which does not explain `String`.
fn element(list: &Type) -> &Type {
    if let Type::Constructor(_, arguments) = list { arguments.first().unwrap_or(list) } else { list }
}

fn constructor(name: Name, value: &Value) -> String {
    let printer = Printer::new(&value.scheme.variables);
    let fields = value.scheme.body.arguments_and_result().0;
    match (&value.kind, fields.as_slice()) {
        (ValueKind::Constructor { notation: Notation::Infix, .. }, [left, right]) => {
            let [left, right] = [left, right].map(|field| printer.text(field, Position::BeforeArrow));
            format!("{left} {} {right}", infix(&name.text))
        }
        (ValueKind::Constructor { notation: Notation::Record, labels, .. }, [_, ..]) => {
            let fields = labels
                .iter()
                .zip(&fields)
                .map(|(label, field)| format!("{} :: {}", prefix(label), printer.text(field, Position::Whole)));
            format!("{} {{ {} }}", prefix(&name.text), fields.collect::<Vec<_>>().join(", "))
        }
        _ => {
            fields.iter().fold(prefix(&name.text), |text, field| text + " " + &printer.text(field, Position::Argument))
        }
    }
}
