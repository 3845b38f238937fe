//! Holds the library's exports, types, fixities and instances to the list in `library/interface.tsv`, which is that of
//! the packages that Curry programs are written against.

use crate::helper::checkout;
use curry_check::{Interface, Interfaces, Name, Predicate, Shape, Type, TypeDefinition, ValueKind};
use curry_core::Primitive;
use curry_host::Operation;
use curry_source::Symbol;
use curry_syntax::Associativity;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

/// Kind, name and declaration.
type Row = (String, String, String);

fn listed() -> BTreeMap<String, BTreeSet<Row>> {
    let mut modules = BTreeMap::<_, BTreeSet<_>>::new();
    let list = fs::read_to_string(checkout().join("tests/library/interface.tsv")).unwrap();
    for line in list.replace("[Char]", "String").lines().skip(1) {
        let [module, kind, name, declaration] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        // Every type without functions has this instance by itself.
        if (kind, name) != ("instance", "Data") {
            let declaration = if kind == "reexport" { String::new() } else { with_sorted_context(declaration) };
            modules.entry(module.to_owned()).or_default().insert((kind.into(), name.into(), declaration));
        }
    }
    modules
}

#[test]
fn the_library_exports_what_is_listed_and_no_more() {
    let mut differences = String::new();
    for (module, expected) in listed() {
        let found = rows(curry_stdlib::library().interface(Symbol::from(&module)).expect(&module), &expected);
        differences.extend(expected.difference(&found).map(|row| format!("{module} lacks {row:?}\n")));
        differences.extend(found.difference(&expected).map(|row| format!("{module} adds {row:?}\n")));
    }
    assert!(differences.is_empty(), "{differences}");
}

#[test]
fn the_index_names_every_export() {
    let index = fs::read_to_string(checkout().join("docs/library.md")).unwrap();
    for (module, rows) in listed() {
        let section = index.split("\n### ").find(|it| it.starts_with(&format!("{module}\n"))).expect(&module);
        for (_, name, _) in rows.iter().filter(|(kind, ..)| kind != "instance" && kind != "reexport") {
            assert!(section.contains(&format!("`{name}`")), "the index lacks {name} of {module}");
        }
    }
}

#[test]
fn the_host_has_the_operations_that_the_library_declares() {
    let library = curry_stdlib::library();
    let interfaces = library.modules().map(|module| library.interface(Symbol::from(module)).unwrap());
    let primitives = interfaces.flat_map(|it| it.values.keys()).filter_map(|name| Primitive::named(name.as_str()));
    let mut declared: BTreeSet<_> =
        primitives.filter(|it| matches!(it, Primitive::Host { .. })).map(Primitive::name).collect();
    // These only start like the name of an operation.
    declared.retain(|name| name != "effect1" && name != "effect2");
    // The engines call this one themselves.
    declared.insert(Operation::chunk().name().to_owned());
    assert_eq!(declared, Operation::all().map(|operation| operation.name().to_owned()).collect());
}

fn rows(interface: &Interface, expected: &BTreeSet<Row>) -> BTreeSet<Row> {
    let library = curry_stdlib::library();
    let is_reexport = |name: &Name| expected.contains(&("reexport".into(), name.text.to_string(), String::new()));
    let mut rows = BTreeSet::new();
    let mut add = |kind: &str, name: Symbol, text: String| rows.insert((kind.into(), name.to_string(), text));
    for name in interface.exported_types.values() {
        let (kind, text) = match is_reexport(name) {
            true => ("reexport", String::new()),
            false => declaration(interface, *name, library.type_definition(*name).unwrap()),
        };
        add(kind, name.text, text);
    }
    for name in interface.exported_values.values() {
        let value = library.value(*name).unwrap();
        let mut printer = Printer::default();
        let kind = match value.kind {
            _ if is_reexport(name) => {
                add("reexport", name.text, String::new());
                continue;
            }
            ValueKind::Function => "function",
            ValueKind::Method { .. } if name.module == interface.name => {
                printer.variable(0);
                "method"
            }
            _ => continue,
        };
        let body = printer.show(&value.scheme.body, 0);
        add(kind, name.text, printer.qualified(&value.scheme.context, body));
        if let Some(fixity) = value.fixity {
            let suffix = match fixity.associativity {
                Associativity::Left => "l",
                Associativity::Right => "r",
                Associativity::None => "",
            };
            add("fixity", name.text, format!("infix{suffix} {}", fixity.precedence));
        }
    }
    for instance in interface.instances.values().flatten().filter(|it| !it.head.class.is_prelude("Data")) {
        let mut printer = Printer::default();
        let head = printer.predicate(&instance.head);
        add("instance", instance.head.class.text, printer.qualified(&instance.context, head));
    }
    rows
}

fn declaration(interface: &Interface, name: Name, definition: &TypeDefinition) -> (&'static str, String) {
    let mut printer = Printer::default();
    let parameters = (0..definition.parameters.len()).map(Type::variable).collect();
    let head = printer.show(&Type::Constructor(name, parameters), 0);
    match &definition.shape {
        Shape::Class(class) => ("class", printer.qualified(&class.superclasses, head)),
        Shape::Synonym(meaning) => ("type", format!("{head} = {}", printer.show(meaning, 0))),
        Shape::Data(data) => {
            let exported = data.constructors.iter().filter_map(|it| interface.exported_values.get(it));
            let constructors: Vec<_> = exported.map(|it| printer.constructor(interface, *it)).collect();
            match constructors.is_empty() {
                true => ("data", head),
                false if data.is_newtype => ("newtype", format!("{head} = {}", constructors.join(" | "))),
                false => ("data", format!("{head} = {}", constructors.join(" | "))),
            }
        }
    }
}

fn with_sorted_context(text: &str) -> String {
    let Some((context, body)) = text.split_once(" => ") else { return text.into() };
    let predicates: BTreeSet<_> = context.trim_matches(['(', ')']).split(", ").collect();
    format!("{} => {body}", Vec::from_iter(predicates).join(", "))
}

/// Prints types as the list does: without synonyms but `String`, and with variables named in the order of appearance.
#[derive(Default)]
struct Printer {
    variables: Vec<u32>,
}

impl Printer {
    fn variable(&mut self, index: u32) -> String {
        if !self.variables.contains(&index) {
            self.variables.push(index);
        }
        self.variables.iter().zip('a'..).find(|(known, _)| **known == index).unwrap().1.into()
    }

    fn qualified(&mut self, context: &[Predicate], body: String) -> String {
        let predicates: Vec<_> = context.iter().map(|it| self.predicate(it)).collect();
        if context.is_empty() { body } else { with_sorted_context(&format!("{} => {body}", predicates.join(", "))) }
    }

    fn predicate(&mut self, predicate: &Predicate) -> String {
        self.applied(predicate.class.text.to_string(), &predicate.arguments, 0)
    }

    fn constructor(&mut self, interface: &Interface, name: Name) -> String {
        let value = curry_stdlib::library().value(name).unwrap();
        let (mut fields, mut rest) = (Vec::new(), &value.scheme.body);
        while let Type::Function(field, result) = rest {
            fields.push((**field).clone());
            rest = result;
        }
        match &value.kind {
            ValueKind::Constructor { labels, .. } if !labels.is_empty() => {
                let exported = labels.iter().zip(&fields).filter(|(it, _)| interface.exported_values.contains_key(*it));
                let fields: Vec<_> = exported.map(|(it, field)| format!("{it} :: {}", self.show(field, 0))).collect();
                format!("{} {{ {} }}", name.text, fields.join(", "))
            }
            _ => self.applied(name.text.to_string(), &fields, 0),
        }
    }

    /// The precedence is 1 left of an arrow, and 2 for an argument.
    fn show(&mut self, shown: &Type, precedence: u8) -> String {
        match shown {
            Type::Variable(index, arguments) => {
                let name = self.variable(*index);
                self.applied(name, arguments, precedence)
            }
            Type::Function(argument, result) => {
                let text = format!("{} -> {}", self.show(argument, 1), self.show(result, 0));
                if precedence > 0 { format!("({text})") } else { text }
            }
            Type::Synonym(name, arguments) => match &curry_stdlib::library().type_definition(*name).unwrap().shape {
                Shape::Synonym(meaning) => self.show(&meaning.substitute(arguments), precedence),
                _ => panic!("{name} is no synonym"),
            },
            Type::Constructor(name, arguments) => match (name.text.as_str(), &arguments[..]) {
                ("[]", [element]) => format!("[{}]", self.show(element, 0)).replace("[Char]", "String"),
                ("->", _) => self.applied("(->)".into(), arguments, precedence),
                _ if name.tuple_size().is_some() => {
                    format!("({})", arguments.iter().map(|it| self.show(it, 0)).collect::<Vec<_>>().join(", "))
                }
                (name, _) => self.applied(name.into(), arguments, precedence),
            },
        }
    }

    fn applied(&mut self, head: String, arguments: &[Type], precedence: u8) -> String {
        let text = arguments.iter().fold(head, |text, argument| format!("{text} {}", self.show(argument, 2)));
        if precedence > 1 && !arguments.is_empty() { format!("({text})") } else { text }
    }
}
