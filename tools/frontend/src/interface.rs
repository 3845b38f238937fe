//! What a module exports, as declarations in the syntax of Curry: the `.icurry` file that documentation tools read.
//!
//! It has the module's own entities and instances, and those that it exports again. The reference also repeats what
//! these mention of other modules, which only its own checker needs.

use crate::abstract_curry::letter;
use crate::context::{self, is_hidden, variables_in_order};
use crate::program::{PRELUDE, Program};
use curry_check::tree::Implementation;
use curry_check::{
    Interface, Interfaces, Kind, Name, Predicate, Scheme, Shape, Type, TypeDefinition, Value, ValueKind,
};
use curry_source::Symbol;
use curry_syntax::{Associativity, Notation, is_operator};
use std::collections::BTreeSet;

struct Writer<'a> {
    program: &'a Program<'a>,
    interface: &'a Interface,
    imports: BTreeSet<Symbol>,
}

pub fn text(program: &Program, module: Symbol) -> String {
    let Some(interface) = program.interface(module) else { return String::new() };
    let mut writer = Writer { program, interface, imports: BTreeSet::new() };
    let sorted = |names: Vec<Name>| Vec::from_iter(BTreeSet::from_iter(names.iter().map(|it| (it.text, it.module))));
    let names = |table: &curry_check::Table<Symbol, Name>| {
        sorted(table.values().copied().collect()).into_iter().map(|(text, module)| Name { module, text })
    };
    let values: Vec<(Name, &Value)> =
        names(&interface.exported_values).filter_map(|it| Some((it, program.value(it)?))).collect();
    let mut lines: Vec<String> = values.iter().filter_map(|(name, value)| writer.fixity(*name, value)).collect();
    lines.extend(
        names(&interface.exported_types)
            .filter_map(|name| Some(writer.definition(name, program.type_definition(name)?))),
    );
    for (name, value) in values.iter().filter(|(_, value)| value.kind == ValueKind::Function) {
        let is_inferred =
            program.checked(name.module).functions.iter().any(|it| it.name == name.text && it.signature.is_none());
        let kept =
            context::kept(program, &value.scheme, is_inferred).into_iter().map(|it| value.scheme.context[it].clone());
        let scheme = writer.scheme(&kept.collect::<Vec<_>>(), &value.scheme, 0);
        lines.push(format!("{} {} :: {scheme}", writer.value_name(*name), value.arity));
    }
    lines.extend(program.checked(module).instances.iter().filter_map(|instance| writer.instance(instance)));
    let imports = writer.imports.iter().map(|import| format!("import {import}"));
    format!("interface {module} where {{\n{}\n}}", Vec::from_iter(imports.chain(lines)).join(";\n"))
}

fn bracketed(text: &str) -> String {
    if is_operator(text) { format!("({text})") } else { text.to_owned() }
}

impl Writer<'_> {
    fn name(&mut self, name: Name) -> String {
        if name.module == self.interface.name || name.module == PRELUDE && name.text.starts_with(['(', '[']) {
            return name.text.to_string();
        }
        self.imports.insert(name.module);
        name.to_string()
    }

    fn value_name(&mut self, name: Name) -> String {
        if is_operator(&name.text) { format!("({})", self.name(name)) } else { self.name(name) }
    }

    fn fixity(&mut self, name: Name, value: &Value) -> Option<String> {
        let keyword = match value.fixity?.associativity {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            Associativity::None => "infix",
        };
        let quote = if is_operator(&name.text) { "" } else { "`" };
        Some(format!("{keyword} {} {quote}{}{quote}", value.fixity?.precedence, self.name(name)))
    }

    fn definition(&mut self, name: Name, definition: &TypeDefinition) -> String {
        let (count, is_plain) = (definition.parameters.len(), !kind(&definition.kind).contains('('));
        let title =
            if is_plain { self.name(name) } else { format!("({} :: {})", self.name(name), kind(&definition.kind)) };
        let head = (0..count).fold(title, |head, index| format!("{head} {}", letter(index)));
        let is_exported =
            |text: &Symbol| self.interface.exported_values.get(text) == Some(&Name { text: *text, ..name });
        let members: Vec<Symbol> =
            definition.members().filter(|text| !is_hidden(self.program, Name { text: *text, ..name })).collect();
        let hidden: Vec<String> =
            members.iter().filter(|text| !is_exported(text)).map(|text| bracketed(text)).collect();
        let hiding = if hidden.is_empty() { String::new() } else { format!(" {{-# HIDING {} #-}}", hidden.join(", ")) };
        match &definition.shape {
            Shape::Synonym(meaning) => {
                format!("type {head} = {}", self.written(&curry_check::expand(meaning, self.program), &[], 0))
            }
            Shape::Data(data) if hidden.len() == members.len() && !data.is_newtype => format!("data {head}"),
            Shape::Data(data) => {
                let constructors =
                    Vec::from_iter(data.constructors.iter().map(|text| self.constructor(Name { text: *text, ..name })));
                format!(
                    "{} {head} = {}{hiding}",
                    if data.is_newtype { "newtype" } else { "data" },
                    constructors.join(" | ")
                )
            }
            Shape::Class(class) => {
                let side =
                    |places: &[u32]| Vec::from_iter(places.iter().map(|it| letter(*it as usize).to_string())).join(" ");
                let dependencies = Vec::from_iter(
                    class.dependencies.iter().map(|(from, to)| format!("{} -> {}", side(from), side(to))),
                );
                let dependencies =
                    if dependencies.is_empty() { String::new() } else { format!(" | {}", dependencies.join(", ")) };
                let methods =
                    Vec::from_iter(members.iter().filter_map(|text| self.method(Name { text: *text, ..name }, count)));
                format!(
                    "class {}{head}{dependencies} {{\n  {}\n}}{hiding}",
                    self.context(&class.superclasses, &[]),
                    methods.join(";\n  ")
                )
            }
        }
    }

    fn method(&mut self, name: Name, parameters: usize) -> Option<String> {
        let scheme = &self.program.value(name)?.scheme;
        let mut methods = self.program.checked(name.module).classes.iter().flat_map(|class| &class.methods);
        let default = methods.find(|method| method.name == name)?.default.as_ref();
        let arity = default.map_or(String::new(), |default| format!(" {}", default.rules[0].patterns.len()));
        Some(format!("{}{arity} :: {}", bracketed(&name.text), self.scheme(&scheme.context[1..], scheme, parameters)))
    }

    fn constructor(&mut self, name: Name) -> String {
        let Some(Value { kind: ValueKind::Constructor { notation, labels, .. }, scheme, arity, .. }) =
            self.program.value(name)
        else {
            return String::new();
        };
        let level = match notation {
            Notation::Record => 0,
            Notation::Infix => 1,
            Notation::Prefix => 2,
        };
        let types = scheme.body.arguments_and_result().0.into_iter().take(*arity as usize);
        let fields =
            Vec::from_iter(types.map(|field| self.written(&curry_check::expand(field, self.program), &[], level)));
        match (notation, &fields[..]) {
            (Notation::Infix, [left, right]) if is_operator(&name.text) => format!("{left} {} {right}", name.text),
            (Notation::Infix, [left, right]) => format!("{left} `{}` {right}", name.text),
            (Notation::Record, _) => {
                let fields = Vec::from_iter(
                    labels.iter().zip(fields).map(|(label, it)| format!("{} :: {it}", bracketed(label))),
                );
                format!("{} {{ {} }}", bracketed(&name.text), fields.join(", "))
            }
            _ => fields.iter().fold(bracketed(&name.text), |text, field| format!("{text} {field}")),
        }
    }

    fn instance(&mut self, instance: &curry_check::tree::Instance) -> Option<String> {
        let declared = self.interface.instances.values().flatten().find(|it| it.function == instance.function)?;
        let mut is_private = false;
        let whole = Type::Constructor(declared.head.class, declared.head.arguments.clone());
        whole.walk(|part| {
            let is_own =
                |name: &Name| self.interface.types.contains_key(&name.text) && name.module == self.interface.name;
            is_private |= part
                .head()
                .is_some_and(|name| is_own(&name) && !self.interface.exported_types.contains_key(&name.text));
        });
        let method = |method: &curry_check::tree::InstanceMethod| {
            let arity = match &method.implementation {
                Implementation::Written(function) => function.rules[0].patterns.len(),
                _ => instance.derivation.as_ref().and(crate::flat::derived_arity(method.name.text))?,
            };
            (!is_hidden(self.program, method.name)).then(|| format!("\n  {} {arity}", bracketed(&method.name.text)))
        };
        let (methods, order) =
            (Vec::from_iter(instance.methods.iter().filter_map(method)).join(";"), variables_in_order(&whole));
        (!is_private).then(|| {
            format!(
                "instance {}{} {{{methods}\n}}",
                self.context(&declared.context, &order),
                self.written(&whole, &order, 0)
            )
        })
    }

    /// The first variables are the parameters of a class.
    fn scheme(&mut self, context: &[Predicate], scheme: &Scheme, parameters: usize) -> String {
        let body = curry_check::expand(&scheme.body, self.program);
        let own = variables_in_order(&body).into_iter().filter(|variable| *variable as usize >= parameters);
        let order: Vec<u32> = (0..parameters as u32).chain(own).collect();
        self.context(context, &order) + &self.written(&body, &order, 0)
    }

    fn context(&mut self, predicates: &[Predicate], order: &[u32]) -> String {
        let predicate = |it: &Predicate| self.written(&Type::Constructor(it.class, it.arguments.clone()), order, 0);
        match &Vec::from_iter(predicates.iter().map(predicate))[..] {
            [] => String::new(),
            [only] => format!("{only} => "),
            several => format!("({}) => ", several.join(", ")),
        }
    }

    /// Variables get letters by their places in `order`. The level is 1 left of an arrow, and 2 for an argument.
    fn written(&mut self, written: &Type, order: &[u32], level: u8) -> String {
        let mut all = |parts: &[Type], level| {
            curry_source::deeper(|| Vec::from_iter(parts.iter().map(|it| self.written(it, order, level))))
        };
        let (arguments, head) = match written {
            Type::Function(parameter, result) => {
                let text = format!(
                    "{} -> {}",
                    all(std::slice::from_ref(parameter), 1)[0],
                    all(std::slice::from_ref(result), 0)[0]
                );
                return if level > 0 { format!("({text})") } else { text };
            }
            Type::Constructor(name, parts) if name.text == "[]" && parts.len() == 1 => {
                return format!("[{}]", all(parts, 0)[0]);
            }
            Type::Constructor(name, parts) if name.tuple_size() == Some(parts.len()) => {
                return format!("({})", all(parts, 0).join(", "));
            }
            Type::Constructor(name, parts) if name.text == "->" => (all(parts, 2), "(->)".to_owned()),
            Type::Constructor(name, parts) | Type::Synonym(name, parts) => (all(parts, 2), self.name(*name)),
            Type::Variable(index, parts) => {
                (all(parts, 2), letter(order.iter().position(|it| it == index).unwrap_or(*index as usize)).to_string())
            }
        };
        let text = arguments.iter().fold(head, |text, argument| format!("{text} {argument}"));
        if level > 1 && !arguments.is_empty() { format!("({text})") } else { text }
    }
}

fn kind(of: &Kind) -> String {
    match of {
        Kind::Star => "*".to_owned(),
        Kind::Arrow(parameter, result) if **parameter == Kind::Star => format!("* -> {}", kind(result)),
        Kind::Arrow(parameter, result) => format!("({}) -> {}", kind(parameter), kind(result)),
    }
}
