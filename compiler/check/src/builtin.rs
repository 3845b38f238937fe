//! Lists, tuples, `()` and `->`, which no module declares, described as if the Prelude did.

use crate::print::variable_name;
use crate::{Data, Fixity, Kind, Name, Scheme, Shape, Type, TypeDefinition, Value, ValueKind};
use curry_source::{Span, Symbol};
use curry_syntax::{Associativity, Notation};

/// Whether this is the name of a built-in constructor or type, which is in scope everywhere.
pub(crate) fn is_builtin(text: &str) -> bool {
    match text.as_bytes() {
        [b'(', commas @ .., b')'] => commas.iter().all(|&byte| byte == b','),
        other => matches!(other, b"[]" | b":" | b"->"),
    }
}

pub(crate) fn list_of(element: Type) -> Type {
    Type::Constructor(Name::prelude("[]"), vec![element])
}

pub(crate) fn variables(count: usize) -> Vec<Symbol> {
    (0..count).map(|index| Symbol::from(&variable_name(index))).collect()
}

pub(crate) fn value(name: Name) -> Option<Value> {
    let (data_type, tag, parameters, fields) = match name.text.as_str() {
        "[]" => (name, 0, 1, vec![]),
        ":" => (Name::prelude("[]"), 1, 1, vec![Type::variable(0), list_of(Type::variable(0))]),
        _ => name.tuple_size().map(|size| (name, 0, size, (0..size).map(Type::variable).collect()))?,
    };
    let is_cons = name.text == ":";
    let notation = if is_cons { Notation::Infix } else { Notation::Prefix };
    let result = Type::Constructor(data_type, (0..parameters).map(Type::variable).collect());
    Some(Value {
        kind: ValueKind::Constructor { data_type: data_type.text, tag, notation, labels: vec![] },
        arity: fields.len() as u32,
        scheme: Scheme { variables: variables(parameters), context: vec![], body: Type::taking(fields, result) },
        fixity: is_cons.then_some(Fixity { associativity: Associativity::Right, precedence: 5 }),
        strategy: None,
        span: Span::default(),
    })
}

pub(crate) fn type_definition(name: Name) -> Option<TypeDefinition> {
    let (parameters, constructors, constructors_with_fields) = match name.text.as_str() {
        "[]" => (1, vec![name.text, Symbol::from(":")], 1),
        "->" => (2, vec![], 0),
        _ => name.tuple_size().map(|size| (size, vec![name.text], u32::from(size > 0)))?,
    };
    Some(TypeDefinition {
        parameters: variables(parameters),
        kind: Kind::with_parameters(parameters),
        shape: Shape::Data(Data { constructors, constructors_with_fields, ..Data::default() }),
        span: Span::default(),
    })
}
