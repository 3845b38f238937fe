//! Types, contexts and kinds as a programmer writes them.

use crate::{Fixity, Instance, Kind, Name, Predicate, Scheme, Type};
use curry_core::Known;
use curry_source::Symbol;
use curry_syntax::Associativity;
use std::fmt::{self, Write};

/// Where a type stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Position {
    Whole,
    BeforeArrow,
    Argument,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Printer<'a> {
    pub variables: &'a [Symbol],
    /// The names that are written with their module, because another has the same text.
    pub qualified: &'a [Name],
}

/// `a` to `z`, then `a1` and so on.
pub(crate) fn variable_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) }
}

impl<'a> Printer<'a> {
    pub fn new(variables: &'a [Symbol]) -> Self {
        Printer { variables, qualified: &[] }
    }

    pub fn text(self, shown: &Type, position: Position) -> String {
        let mut text = String::new();
        self.write(&mut text, shown, position);
        text
    }

    pub fn predicate(self, predicate: &Predicate) -> String {
        let mut text = String::new();
        self.application(&mut text, &self.name(predicate.class), &predicate.arguments, Position::Whole);
        text
    }

    /// With its arrow and a space after it; empty for an empty context.
    pub fn context(self, context: &[Predicate]) -> String {
        let predicates: Vec<_> = context.iter().map(|predicate| self.predicate(predicate)).collect();
        match predicates.as_slice() {
            [] => String::new(),
            [only] => format!("{only} => "),
            _ => format!("({}) => ", predicates.join(", ")),
        }
    }

    fn name(self, name: Name) -> String {
        match name.text.as_str() {
            "->" => "(->)".to_owned(),
            _ if self.qualified.contains(&name) => name.to_string(),
            text => text.to_owned(),
        }
    }

    fn write(self, text: &mut String, shown: &Type, position: Position) {
        curry_source::deeper(|| match shown {
            Type::Variable(index, arguments) => {
                let index = *index as usize;
                let name = self.variables.get(index).map_or_else(|| variable_name(index), Symbol::to_string);
                self.application(text, &name, arguments, position)
            }
            Type::Function(argument, result) => parenthesised(text, position > Position::Whole, |text| {
                self.write(text, argument, Position::BeforeArrow);
                text.push_str(" -> ");
                self.write(text, result, Position::Whole);
            }),
            Type::Constructor(name, arguments) if name.text == "[]" && arguments.len() == 1 => match &arguments[0] {
                Type::Constructor(element, _) if element.is(Known::Char) => text.push_str("String"),
                element => {
                    text.push('[');
                    self.write(text, element, Position::Whole);
                    text.push(']');
                }
            },
            Type::Constructor(name, arguments) if name.tuple_size() == Some(arguments.len()) => {
                parenthesised(text, true, |text| {
                    for (index, component) in arguments.iter().enumerate() {
                        text.push_str(if index == 0 { "" } else { ", " });
                        self.write(text, component, Position::Whole);
                    }
                })
            }
            Type::Constructor(name, arguments) | Type::Synonym(name, arguments) => {
                self.application(text, &self.name(*name), arguments, position)
            }
        })
    }

    fn application(self, text: &mut String, head: &str, arguments: &[Type], position: Position) {
        parenthesised(text, position == Position::Argument && !arguments.is_empty(), |text| {
            text.push_str(head);
            for argument in arguments {
                text.push(' ');
                self.write(text, argument, Position::Argument);
            }
        })
    }
}

fn parenthesised(text: &mut String, needed: bool, inside: impl FnOnce(&mut String)) {
    text.extend(needed.then_some('('));
    inside(text);
    text.extend(needed.then_some(')'));
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&Printer::default().text(self, Position::Whole))
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer::new(&self.variables);
        write!(formatter, "{}{}", printer.context(&self.context), printer.text(&self.body, Position::Whole))
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer::new(&self.variables);
        write!(formatter, "instance {}{}", printer.context(&self.context), printer.predicate(&self.head))
    }
}

impl Scheme {
    /// As it is written: its context with the arrow, the types of its arguments, and that of its result.
    pub fn parts(&self) -> (String, Vec<String>, String) {
        let (printer, (arguments, result)) = (Printer::new(&self.variables), self.body.arguments_and_result());
        let arguments = arguments.into_iter().map(|argument| printer.text(argument, Position::BeforeArrow));
        (printer.context(&self.context), arguments.collect(), printer.text(result, Position::Whole))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Kind::Star => formatter.write_char('*'),
            Kind::Arrow(argument, result) if **argument == Kind::Star => write!(formatter, "* -> {result}"),
            Kind::Arrow(argument, result) => write!(formatter, "({argument}) -> {result}"),
        }
    }
}

impl fmt::Display for Fixity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let keyword = match self.associativity {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            Associativity::None => "infix",
        };
        write!(formatter, "{keyword} {}", self.precedence)
    }
}
