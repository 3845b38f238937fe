//! What other modules, goals and the prompt need to know of a checked module.
//!
//! An interface describes only what its own module defines, private things included, and refers to all else by
//! [`Name`]. So it is small, and nothing is copied when a module is imported.

use crate::{Kind, Name, Predicate, Scheme, Type};
use curry_source::{Span, Symbol};
use curry_syntax::{Associativity, Notation};
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};
use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::BuildHasher;

/// A hash table that keeps the order of insertion.
pub type Table<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Interface {
    pub name: Symbol,
    /// Its functions, constructors, field labels and methods.
    pub values: Table<Symbol, Value>,
    /// Its types and classes.
    pub types: Table<Symbol, TypeDefinition>,
    /// By their class, and the constructor at the head of their first argument if there is one.
    pub instances: Table<(Name, Option<Name>), Vec<Instance>>,
    /// Re-exports included.
    pub exported_values: Table<Symbol, Name>,
    pub exported_types: Table<Symbol, Name>,
    /// The constructors that are not exported, but come along with a field of theirs where their name is free.
    pub implied_constructors: Table<Symbol, Name>,
    /// The implicit one of the Prelude included.
    pub imports: Vec<Import>,
    /// See [`crate::Options::extends`].
    pub extends: Option<Symbol>,
    /// The types of its `default` declaration.
    pub defaults: Option<Vec<Type>>,
    pub doubts: Doubts,
}

/// What errors in a module or its imports may have taken away. That it is missing is no news.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doubts {
    pub names: FxHashSet<Symbol>,
    /// The classes that may lack instances.
    pub classes: Vec<Name>,
    pub anything: bool,
}

/// Types and classes share one space of names, and all else the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Type,
}

impl Interface {
    /// Whether they differ at most in places, so that an importer need not be checked again.
    pub fn is_like(&self, other: &Interface) -> bool {
        self.without_places() == other.without_places()
    }

    fn without_places(&self) -> Interface {
        let mut copy = self.clone();
        copy.places().for_each(|span| *span = Span::default());
        copy
    }

    pub(crate) fn places(&mut self) -> impl Iterator<Item = &mut Span> {
        let values = self.values.values_mut().map(|value| &mut value.span);
        let types = self.types.values_mut().map(|definition| &mut definition.span);
        values.chain(types).chain(self.instances.values_mut().flatten().map(|instance| &mut instance.span))
    }

    pub(crate) fn defines(&self, namespace: Namespace, text: Symbol) -> Option<Name> {
        let found = match namespace {
            Namespace::Value => self.values.contains_key(&text),
            Namespace::Type => self.types.contains_key(&text),
        };
        found.then_some(Name { module: self.name, text })
    }

    pub(crate) fn definitions(&self, namespace: Namespace) -> Vec<Name> {
        let name = |&text| Name { module: self.name, text };
        match namespace {
            Namespace::Value => self.values.keys().map(name).collect(),
            Namespace::Type => self.types.keys().map(name).collect(),
        }
    }

    pub fn exported(&self, namespace: Namespace) -> &Table<Symbol, Name> {
        match namespace {
            Namespace::Value => &self.exported_values,
            Namespace::Type => &self.exported_types,
        }
    }
}

/// The interfaces of the modules that one imports, directly or not.
pub trait Interfaces {
    /// A module may be asked for by an older name; its interface has the true one.
    fn interface(&self, module: Symbol) -> Option<&Interface>;

    /// The modules that export a value, type or class of this name, imported or not. Asked only for an error's advice.
    fn exporters(&self, _name: Symbol) -> Vec<Symbol> {
        vec![]
    }

    fn value(&self, name: Name) -> Option<&Value> {
        self.interface(name.module)?.values.get(&name.text)
    }

    /// None for the built-in types: lists, tuples, `()` and `->`.
    fn type_definition(&self, name: Name) -> Option<&TypeDefinition> {
        self.interface(name.module)?.types.get(&name.text)
    }
}

impl<I: Borrow<Interface>, S: BuildHasher> Interfaces for HashMap<Symbol, I, S> {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        self.get(&module).map(Borrow::borrow)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Value {
    pub kind: ValueKind,
    /// For a method, its class comes first in the context, and the class's parameters first among the variables.
    pub scheme: Scheme,
    /// The arguments of a function's rules, the arrows of an external function's signature, the fields of a
    /// constructor, 1 for a label and 0 for a method. Dictionaries do not count.
    pub arity: u32,
    pub fixity: Option<Fixity>,
    /// The indices of its `STRATEGY` pragma.
    pub strategy: Option<Vec<i32>>,
    /// Its signature if it has one, or else its first rule or its declaration.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueKind {
    Function,
    /// `data_type` is a type of the same module, and `labels` is empty unless it is a record.
    Constructor {
        data_type: Symbol,
        tag: u32,
        notation: Notation,
        labels: Vec<Symbol>,
    },
    Label {
        data_type: Symbol,
    },
    Method {
        class: Symbol,
        has_default: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

impl Default for Fixity {
    fn default() -> Self {
        Fixity { associativity: Associativity::Left, precedence: 9 }
    }
}

/// A type or a class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TypeDefinition {
    pub parameters: Vec<Symbol>,
    /// For a class, the kind of a data type with the same parameters.
    pub kind: Kind,
    pub shape: Shape,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Data(Data),
    Synonym(Type),
    Class(Class),
}

/// A data type, a newtype, or an external type, which has no constructors.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Data {
    pub is_newtype: bool,
    pub constructors: Vec<Symbol>,
    pub constructors_with_fields: u32,
    pub labels: Vec<Symbol>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Class {
    pub superclasses: Vec<Predicate>,
    /// `a b -> c`, by the places of the parameters.
    pub dependencies: Vec<(Vec<u32>, Vec<u32>)>,
    pub methods: Vec<Symbol>,
}

impl TypeDefinition {
    /// The constructors and labels of a type, or the methods of a class: what `T(..)` stands for.
    pub fn members(&self) -> impl Iterator<Item = Symbol> {
        let (first, second): (&[Symbol], &[Symbol]) = match &self.shape {
            Shape::Data(data) => (&data.constructors, &data.labels),
            Shape::Class(class) => (&class.methods, &[]),
            Shape::Synonym(_) => (&[], &[]),
        };
        first.iter().chain(second).copied()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    /// The name in Core of the function that builds its dictionary, such as `Prelude.Num#Int`.
    pub function: Symbol,
    pub variables: Vec<Symbol>,
    pub context: Vec<Predicate>,
    /// It has no synonyms.
    pub head: Predicate,
    pub span: Span,
}

impl Instance {
    /// Its place in [`Interface::instances`].
    pub fn key(&self) -> (Name, Option<Name>) {
        (self.head.class, self.head.arguments.first().and_then(Type::head))
    }
}

/// An import, with its list resolved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Import {
    /// The module's true name.
    pub module: Symbol,
    /// What qualifies its names: the name after `as`, or else the module's name as it was written.
    pub qualifier: Symbol,
    pub qualified_only: bool,
    /// Whether it brings all but the following names, or only these.
    pub hiding: bool,
    pub values: FxHashSet<Symbol>,
    pub types: FxHashSet<Symbol>,
}

impl Import {
    pub fn admits(&self, namespace: Namespace, text: Symbol) -> bool {
        let listed = if namespace == Namespace::Value { &self.values } else { &self.types };
        listed.contains(&text) != self.hiding
    }
}
