//! Data types, synonyms and classes: their kinds, and the types of their constructors, labels and methods.

use super::block::Block;
use super::convert::{Arguments, Converter, check_unambiguous};
use super::kinds::{KindId, STAR};
use crate::report::listed;
use crate::scope::Scope;
use crate::synonyms::{LARGEST_TYPE, try_expand};
use crate::{Interfaces, Kind, Predicate, Scheme, Shape, Table, Type, graph};
use curry_source::{Diagnostic, Symbol};
use curry_syntax::{self as syntax, DeclarationKind, QualifiedName, TypeKind};

pub(crate) enum TypeDeclaration<'a> {
    Data(&'a syntax::Data),
    Synonym { name: syntax::Name, parameters: &'a [syntax::Name], body: &'a syntax::Type },
    Class(&'a syntax::Class, Box<Block<'a>>),
}

impl TypeDeclaration<'_> {
    pub fn head(&self) -> (syntax::Name, &[syntax::Name]) {
        match self {
            Self::Data(data) => (data.name, &data.parameters),
            Self::Synonym { name, parameters, .. } => (*name, parameters),
            Self::Class(class, _) => (class.name, &class.parameters),
        }
    }

    /// Visits every name of a type, class or type variable in it.
    fn each_name(&self, mut visit: impl FnMut(QualifiedName)) {
        let mut pending = vec![];
        let mut constraints: Vec<&syntax::Constraint> = vec![];
        match self {
            Self::Data(data) => {
                let fields = data.constructors.iter().flat_map(|constructor| &constructor.arguments);
                pending.extend(fields.map(|field| &field.declared));
            }
            Self::Synonym { body, .. } => pending.push(body),
            Self::Class(class, _) => {
                constraints.extend(&class.context);
                for member in &class.members {
                    if let DeclarationKind::Signature(_, written) = &member.kind {
                        constraints.extend(&written.context);
                        pending.push(&written.body);
                    }
                }
            }
        }
        for constraint in constraints {
            visit(constraint.class);
            pending.extend(&constraint.arguments);
        }
        while let Some(written) = pending.pop() {
            match &written.kind {
                TypeKind::Name(name) => visit(*name),
                TypeKind::Anonymous => {}
                TypeKind::Apply(head, arguments) => pending.extend(arguments.iter().chain([&**head])),
                TypeKind::Function(argument, result) => pending.extend([&**argument, result]),
                TypeKind::List(element) => pending.push(element),
                TypeKind::Tuple(components) => pending.extend(components),
            }
        }
    }
}

/// Completes the definitions in the module's interface, whose last types are these, in this order. Gives their places
/// in the order of dependency.
pub(super) fn define(scope: &mut Scope, declarations: &[TypeDeclaration]) -> Vec<usize> {
    let (first, mut edges) = (scope.own.types.len() - declarations.len(), vec![]);
    let place_of = |text| scope.own.types.get_index_of(&text)?.checked_sub(first);
    for (user, declaration) in declarations.iter().enumerate() {
        declaration.each_name(|name| edges.extend(place_of(name.text).map(|used| (user, used))));
    }
    let groups = graph::components(declarations.len(), edges);
    for group in &groups {
        define_group(scope, group.iter().map(|&index| &declarations[index]));
    }
    break_cycles(scope, declarations);
    for index in groups.iter().flatten() {
        check_size(scope, first + index);
    }
    for declaration in declarations {
        match declaration {
            TypeDeclaration::Data(data) => check_labels(scope, data),
            TypeDeclaration::Class(class, block) => check_methods(scope, class, block),
            TypeDeclaration::Synonym { .. } => {}
        }
    }
    groups.concat()
}

/// What converting one declaration has found.
#[derive(Default)]
struct Converted {
    parameters: Vec<Symbol>,
    values: Vec<(Symbol, Scheme)>,
    synonym: Option<Type>,
    superclasses: Vec<Predicate>,
    dependencies: Vec<(Vec<u32>, Vec<u32>)>,
}

fn define_group<'a>(scope: &mut Scope, group: impl Iterator<Item = &'a TypeDeclaration<'a>>) {
    let mut converter = Converter::new(scope);
    let mut members = vec![];
    for declaration in group {
        let (name, parameters) = declaration.head();
        let kinds: Vec<KindId> = parameters.iter().map(|_| converter.kinds.unknown()).collect();
        let result = if let TypeDeclaration::Synonym { .. } = declaration { converter.kinds.unknown() } else { STAR };
        let whole = kinds.iter().rfold(result, |result, &parameter| converter.kinds.arrow(parameter, result));
        converter.group.insert(name.text, whole);
        members.push((declaration, kinds, result));
    }
    let mut found = vec![];
    for (declaration, kinds, result) in members {
        let (name, parameters) = declaration.head();
        converter.enter(name.text, parameters, &kinds);
        let mut converted = Converted { parameters: converter.variable_names(), ..Converted::default() };
        match declaration {
            TypeDeclaration::Data(data) => convert_data(&mut converter, data, &mut converted),
            TypeDeclaration::Synonym { body, .. } => converted.synonym = Some(converter.convert(body, result)),
            TypeDeclaration::Class(class, block) => convert_class(&mut converter, class, block, &mut converted),
        }
        found.push((name, converted));
    }
    let kinds: Vec<_> = found.iter().map(|(name, _)| converter.kinds.export(converter.group[&name.text])).collect();
    for ((name, converted), kind) in found.into_iter().zip(kinds) {
        if kind.is_none() {
            scope.error(Diagnostic::error(name.span, format!("the kind of `{name}` is too large")));
        }
        for (text, scheme) in converted.values {
            scope.own.values.entry(text).and_modify(|value| value.scheme = scheme);
        }
        let definition = &mut scope.own.types[&name.text];
        definition.kind = kind.unwrap_or_else(|| Kind::with_parameters(converted.parameters.len()));
        definition.parameters = converted.parameters;
        match (&mut definition.shape, converted.synonym) {
            (Shape::Synonym(body), Some(found)) => *body = found,
            (Shape::Class(class), _) => {
                (class.superclasses, class.dependencies) = (converted.superclasses, converted.dependencies)
            }
            _ => {}
        }
    }
}

fn convert_data(converter: &mut Converter, data: &syntax::Data, converted: &mut Converted) {
    let parameters = (0..data.parameters.len()).map(Type::variable).collect();
    let result = Type::Constructor(converter.scope.own_name(data.name.text), parameters);
    let scheme = |body| Scheme { variables: converted.parameters.clone(), context: vec![], body };
    let mut values = vec![];
    for constructor in &data.constructors {
        let mut fields = vec![];
        for argument in &constructor.arguments {
            let field = converter.convert(&argument.declared, STAR);
            if let Some(label) = argument.label {
                values.push((label.text, scheme(Type::function(result.clone(), field.clone()))));
            }
            fields.push(field);
        }
        values.push((constructor.name.text, scheme(Type::taking(fields, result.clone()))));
    }
    converted.values = values;
}

fn convert_class(converter: &mut Converter, class: &syntax::Class, block: &Block, converted: &mut Converted) {
    let scope = converter.scope;
    let name = class.name;
    if class.parameters.len() != 1 && !scope.extensions.multi_param_type_classes {
        let error = Diagnostic::error(name.span, format!("the class `{name}` must have exactly one parameter"));
        scope.error(error.help("for any other number, add `{-# LANGUAGE MultiParamTypeClasses #-}`"));
    }
    converted.superclasses = converter.context(&class.context, Arguments::Variables);
    for dependency in &class.dependencies {
        if !scope.extensions.functional_dependencies {
            let error = Diagnostic::error(dependency.span, "a functional dependency needs an extension");
            scope.error(error.help("add `{-# LANGUAGE FunctionalDependencies #-}`"));
        }
        let place = |variable: &syntax::Name| {
            let place = converter.variables.get_index_of(&variable.text);
            converter.note_use(*variable);
            if place.is_none() {
                scope.error(Diagnostic::error(variable.span, format!("`{variable}` is no parameter of `{name}`")));
            }
            place.map(|place| place as u32)
        };
        let places = |variables: &[syntax::Name]| variables.iter().filter_map(place).collect();
        converted.dependencies.push((places(&dependency.from), places(&dependency.to)));
    }
    converter.closed = None;
    let parameters = class.parameters.len();
    let own = Predicate { class: scope.own_name(name.text), arguments: (0..parameters).map(Type::variable).collect() };
    for (&text, (_, written)) in &block.signatures {
        converted.values.push((text, converter.scheme(written, vec![own.clone()])));
        converter.variables.truncate(parameters);
    }
}

/// Reports synonyms that contain themselves and classes that are their own superclasses, and cuts the cycles.
fn break_cycles(scope: &mut Scope, declarations: &[TypeDeclaration]) {
    let (first, mut edges) = (scope.own.types.len() - declarations.len(), vec![]);
    for (user, definition) in scope.own.types[first..].values().enumerate() {
        let mut mention = |name: crate::Name| {
            let used = scope.own.types.get_index_of(&name.text).filter(|_| name.module == scope.own.name);
            edges.extend(used.and_then(|used| Some((user, used.checked_sub(first)?))));
        };
        match &definition.shape {
            Shape::Synonym(body) => body.walk(|inner| {
                if let Type::Synonym(name, _) = inner {
                    mention(*name)
                }
            }),
            Shape::Class(class) => class.superclasses.iter().for_each(|superclass| mention(superclass.class)),
            Shape::Data(_) => {}
        }
    }
    for cycle in graph::cycles(declarations.len(), &edges) {
        let names: Vec<_> = cycle.iter().map(|&index| declarations[index].head().0).collect();
        let (all, span) = (listed(&names, "and"), names[0].span);
        let is_class = matches!(declarations[cycle[0]], TypeDeclaration::Class(..));
        let advice = "a recursive type needs a constructor: declare it with `data` or `newtype`";
        let error = match (is_class, names.len()) {
            (true, 1) => Diagnostic::error(span, format!("the class {all} is its own superclass")),
            (true, _) => Diagnostic::error(span, format!("the classes {all} are superclasses of each other")),
            (false, 1) => Diagnostic::error(span, format!("the type synonym {all} contains itself")).help(advice),
            (false, _) => Diagnostic::error(span, format!("the type synonyms {all} contain each other")).help(advice),
        };
        scope.error(names.iter().take(8).fold(error, |error, name| error.label(name.span, "in the cycle")));
        cycle.into_iter().for_each(|index| cut(scope, first + index));
    }
}

fn cut(scope: &mut Scope, index: usize) {
    match &mut scope.own.types[index].shape {
        Shape::Synonym(body) => *body = Type::Constructor(crate::Name::tuple(0), vec![]),
        Shape::Class(class) => class.superclasses.clear(),
        Shape::Data(_) => {}
    }
}

fn check_size(scope: &mut Scope, index: usize) {
    if let Some((name, definition)) = scope.own.types.get_index(index)
        && let Shape::Synonym(body) = &definition.shape
        && try_expand(body, scope).is_none()
    {
        let error = Diagnostic::error(definition.span, format!("the type synonym `{name}` is too large"));
        scope.error(error.note(format!("written out in full, a type may have at most {LARGEST_TYPE} parts")));
        cut(scope, index);
    }
}

/// A label has one type in all its constructors.
fn check_labels(scope: &Scope, data: &syntax::Data) {
    let mut seen = Table::default();
    for constructor in data.constructors.iter().filter(|found| found.notation == syntax::Notation::Record) {
        let Some(value) = scope.value(scope.own_name(constructor.name.text)) else { continue };
        for (argument, field) in constructor.arguments.iter().zip(value.scheme.body.arguments_and_result().0) {
            let Some(label) = argument.label else { continue };
            let &mut (first, other) = seen.entry(label.text).or_insert((argument, field));
            if other != field && crate::expand(other, scope) != crate::expand(field, scope) {
                let error =
                    Diagnostic::error(argument.declared.span, format!("the field `{label}` has two different types"));
                scope.error(error.label(first.declared.span, "this one").label(argument.declared.span, "and this one"));
            }
        }
    }
}

fn check_methods(scope: &Scope, class: &syntax::Class, block: &Block) {
    let parameters = class.parameters.len() as u32;
    for (name, written) in block.signatures.values() {
        let Some(Scheme { variables, context, body }) = scope.own.values.get(&name.text).map(|found| &found.scheme)
        else {
            continue;
        };
        if context.len() != written.context.len() + 1 {
            continue;
        }
        if let Some((0, variable)) = super::dependencies::undetermined(scope, context, [body]) {
            let variable = variables[variable as usize];
            let message = format!("the type of the method `{name}` does not mention `{variable}`");
            scope.error(Diagnostic::error(written.span, message).note("no use could say which instance it means"));
            continue;
        }
        check_unambiguous(scope, &scope.own.values[&name.text].scheme, &written.context);
        for (predicate, constraint) in context[1..].iter().zip(&written.context) {
            let mentioned = predicate.variables();
            if !mentioned.is_empty() && mentioned.iter().all(|&variable| variable < parameters) {
                let message = format!("the context of the method `{name}` constrains only the parameters of its class");
                let error = Diagnostic::error(constraint.span, message);
                scope.error(error.help(format!("make it a superclass of `{}`", class.name)));
            }
        }
    }
}
