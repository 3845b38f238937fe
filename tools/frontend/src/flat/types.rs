//! The types of FlatCurry, in which a context is a list of arguments, and no synonym is left.

use super::named;
use curry_check::{Interfaces, Kind, Name, Predicate};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Type {
    Variable(usize),
    Constructor(Name),
    /// A function type is `->` applied twice, so that a variable for a constructor can stand for half of it.
    Apply(Rc<(Type, Type)>),
    ForAll(Rc<(Vec<(usize, Kind)>, Type)>),
}

impl Type {
    pub fn prelude(text: &str) -> Type {
        Type::Constructor(Name::prelude(text))
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self, |head, argument| Type::Apply(Rc::new((head, argument))))
    }

    pub fn function(parameters: impl IntoIterator<Item = Type, IntoIter: DoubleEndedIterator>, result: Type) -> Type {
        parameters.into_iter().rfold(result, |result, parameter| Type::prelude("->").apply([parameter, result]))
    }

    pub fn of(interfaces: &dyn Interfaces, written: &curry_check::Type) -> Type {
        Type::converted(&curry_check::expand(written, interfaces))
    }

    fn converted(expanded: &curry_check::Type) -> Type {
        use curry_check::Type::{Constructor, Function, Synonym, Variable};
        curry_source::deeper(|| match expanded {
            Variable(index, arguments) => Type::Variable(*index as usize).apply(arguments.iter().map(Type::converted)),
            Constructor(name, arguments) | Synonym(name, arguments) => {
                Type::Constructor(*name).apply(arguments.iter().map(Type::converted))
            }
            Function(parameter, result) => Type::function([Type::converted(parameter)], Type::converted(result)),
        })
    }

    pub fn record(interfaces: &dyn Interfaces, predicate: &Predicate) -> Type {
        Type::Constructor(record_name(predicate.class))
            .apply(predicate.arguments.iter().map(|it| Type::of(interfaces, it)))
    }

    pub fn dictionary(interfaces: &dyn Interfaces, predicate: &Predicate) -> Type {
        Type::function([Type::prelude("()")], Type::record(interfaces, predicate))
    }

    /// A type under a context.
    pub fn qualified<'a>(
        interfaces: &dyn Interfaces,
        context: impl IntoIterator<Item = &'a Predicate>,
        body: Type,
    ) -> Type {
        Type::function(Vec::from_iter(context.into_iter().map(|it| Type::dictionary(interfaces, it))), body)
    }

    /// The head, and its arguments.
    pub fn spine(&self) -> (&Type, Vec<&Type>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Type::Apply(parts) = head {
            arguments.push(&parts.1);
            head = &parts.0;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// Visits each head with its arguments, from left to right.
    pub fn walk(&self, visit: &mut impl FnMut(&Type, &[&Type])) {
        let (head, arguments) = self.spine();
        visit(head, &arguments);
        let inner = if let Type::ForAll(parts) = head { Some(&parts.1) } else { None };
        curry_source::deeper(|| inner.into_iter().chain(arguments).for_each(|part| part.walk(visit)))
    }

    /// For all values of those of its variables that are chosen and not yet bound.
    pub fn for_all(self, interfaces: &dyn Interfaces, is_chosen: impl Fn(usize) -> bool) -> Type {
        let (mut kinds, mut bound) = (std::collections::BTreeMap::new(), Vec::new());
        self.walk(&mut |head, arguments| match head {
            Type::Variable(variable) => {
                let applied = arguments.iter().fold(Kind::Star, |rest, _| Kind::Arrow(Kind::Star.into(), rest.into()));
                kinds.entry(*variable).or_insert(applied);
            }
            // What a constructor takes says more than how often a variable is applied.
            Type::Constructor(name) => {
                for (argument, kind) in arguments.iter().zip(parameter_kinds(interfaces, *name)) {
                    if let Type::Variable(variable) = argument {
                        kinds.insert(*variable, kind);
                    }
                }
            }
            Type::ForAll(parts) => bound.extend(parts.0.iter().map(|(variable, _)| *variable)),
            Type::Apply(_) => {}
        });
        let variables: Vec<_> = kinds.into_iter().filter(|(it, _)| is_chosen(*it) && !bound.contains(it)).collect();
        if variables.is_empty() { self } else { Type::ForAll(Rc::new((variables, self))) }
    }

    pub fn closed(self, interfaces: &dyn Interfaces) -> Type {
        self.for_all(interfaces, |_| true)
    }
}

const RECORD: &str = "_Dict#";

/// Of the type of a class's records, and of its constructor.
pub fn record_name(class: Name) -> Name {
    named(class.module, &format!("{RECORD}{}", class.text))
}

/// Of a declared type, or of the records of a class.
pub fn parameter_kinds(interfaces: &dyn Interfaces, name: Name) -> Vec<Kind> {
    let declared = name.text.strip_prefix(RECORD).map_or(name, |class| named(name.module, class));
    let mut kinds = Vec::new();
    let mut rest = interfaces.type_definition(declared).map(|definition| &definition.kind);
    while let Some(Kind::Arrow(parameter, result)) = rest {
        kinds.push((**parameter).clone());
        rest = Some(result);
    }
    kinds
}
