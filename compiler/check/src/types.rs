//! Names of entities, and types, kinds and contexts as interfaces store them.

use curry_core::known::{Known, PRELUDE};
use curry_source::Symbol;
use serde::{Deserialize, Serialize};
use std::fmt;

/// An entity, by the module that defines it. Lists, tuples, `()` and `->` belong to the Prelude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Name {
    pub module: Symbol,
    pub text: Symbol,
}

impl From<Known> for Name {
    fn from(known: Known) -> Name {
        Name { module: known.module(), text: known.text() }
    }
}

impl Name {
    /// For lists, tuples and the arrow, which are syntax. What the library declares is [`Known`].
    pub fn prelude(text: &str) -> Name {
        Name { module: Symbol::from(PRELUDE), text: Symbol::from(text) }
    }

    /// Its name in Core, such as `Prelude.map`.
    pub fn qualified(self) -> Symbol {
        Symbol::from(&[self.module.as_str(), ".", self.text.as_str()].concat())
    }

    pub fn is_prelude(self, text: &str) -> bool {
        self.text == text && self.module == PRELUDE
    }

    pub fn is(self, known: Known) -> bool {
        self == Name::from(known)
    }

    pub fn known(self) -> Option<Known> {
        Known::named(self.module, self.text)
    }

    /// `()` for 0, `(,)` for 2, and so on.
    pub fn tuple(size: usize) -> Name {
        Name::prelude(&format!("({})", ",".repeat(size.saturating_sub(1))))
    }

    /// The number of components, if it is `()` or a tuple.
    pub fn tuple_size(self) -> Option<usize> {
        let commas = self.text.strip_prefix('(')?.len() - 1;
        Some(if commas == 0 { 0 } else { commas + 1 })
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{}", self.module, self.text)
    }
}

/// A head with its arguments, of which there may be none.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    /// By its place among the variables of the enclosing scheme or declaration.
    Variable(u32, Vec<Type>),
    /// A data type; a list is `[]` with one argument. Never `->` with two.
    Constructor(Name, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    /// A type synonym with at least as many arguments as it has parameters.
    Synonym(Name, Vec<Type>),
}

impl Type {
    pub fn variable(index: usize) -> Type {
        Type::Variable(index as u32, vec![])
    }

    pub fn function(argument: Type, result: Type) -> Type {
        Type::Function(Box::new(argument), Box::new(result))
    }

    /// The type of a function with these arguments.
    pub(crate) fn taking(arguments: Vec<Type>, result: Type) -> Type {
        arguments.into_iter().rfold(result, |result, argument| Type::function(argument, result))
    }

    /// The types before its arrows, as it is written, and the one after them.
    pub fn arguments_and_result(&self) -> (Vec<&Type>, &Type) {
        let (mut arguments, mut rest) = (vec![], self);
        while let Type::Function(argument, result) = rest {
            arguments.push(&**argument);
            rest = result;
        }
        (arguments, rest)
    }

    /// How many constructors and variables it has.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(|_| size += 1);
        size
    }

    /// The constructor at its head, unless that is a variable or a synonym.
    pub fn head(&self) -> Option<Name> {
        match self {
            Type::Constructor(name, _) => Some(*name),
            Type::Function(..) => Some(Name::prelude("->")),
            Type::Variable(..) | Type::Synonym(..) => None,
        }
    }

    /// This type applied to more arguments.
    pub fn apply(mut self, more: impl IntoIterator<Item = Type>) -> Type {
        if let Type::Variable(_, arguments) | Type::Constructor(_, arguments) | Type::Synonym(_, arguments) = &mut self
        {
            arguments.extend(more);
        }
        match self {
            Type::Constructor(name, arguments) if name.text == "->" => match <[Type; 2]>::try_from(arguments) {
                Ok([argument, result]) => Type::function(argument, result),
                Err(arguments) => Type::Constructor(name, arguments),
            },
            other => other,
        }
    }

    /// Replaces each variable by the type at its index.
    pub fn substitute(&self, types: &[Type]) -> Type {
        let all = |arguments: &[Type]| arguments.iter().map(|argument| argument.substitute(types)).collect::<Vec<_>>();
        curry_source::deeper(|| match self {
            Type::Variable(index, arguments) => match types.get(*index as usize) {
                Some(replacement) => replacement.clone().apply(all(arguments)),
                None => Type::Variable(*index, all(arguments)),
            },
            Type::Constructor(name, arguments) => Type::Constructor(*name, all(arguments)),
            Type::Synonym(name, arguments) => Type::Synonym(*name, all(arguments)),
            Type::Function(argument, result) => Type::function(argument.substitute(types), result.substitute(types)),
        })
    }

    /// Visits this type and all inside it, from left to right.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Type)) {
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            visit(next);
            match next {
                Type::Function(argument, result) => pending.extend([&**result, argument]),
                Type::Variable(_, all) | Type::Constructor(_, all) | Type::Synonym(_, all) => {
                    pending.extend(all.iter().rev())
                }
            }
        }
    }

    /// Visits each occurrence of a variable.
    pub(crate) fn each_variable(&self, mut visit: impl FnMut(u32)) {
        self.walk(|inner| {
            if let Type::Variable(index, _) = inner {
                visit(*index)
            }
        })
    }
}

/// `Eq a`, `Convert a [b]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Predicate {
    pub class: Name,
    pub arguments: Vec<Type>,
}

impl Predicate {
    /// Replaces each variable by the type at its index.
    pub fn substitute(&self, types: &[Type]) -> Predicate {
        let arguments = self.arguments.iter().map(|argument| argument.substitute(types)).collect();
        Predicate { class: self.class, arguments }
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = vec![];
        self.arguments.iter().for_each(|argument| argument.each_variable(|variable| variables.push(variable)));
        variables
    }
}

/// A type for all values of its variables. A value of it takes one dictionary for each predicate, in their order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scheme {
    pub variables: Vec<Symbol>,
    pub context: Vec<Predicate>,
    pub body: Type,
}

impl Scheme {
    /// For a value whose type is not known yet, or has been lost to an error. It fits everywhere.
    pub(crate) fn unknown() -> Scheme {
        Scheme { variables: vec![Symbol::from("?")], context: vec![], body: Type::variable(0) }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.variables[..], [only] if only == "?")
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// `*`, the kind of the types that have values.
    Star,
    Arrow(Box<Kind>, Box<Kind>),
}

impl Kind {
    /// `* -> … -> *`
    pub(crate) fn with_parameters(count: usize) -> Kind {
        (0..count).fold(Kind::Star, |result, _| Kind::Arrow(Box::new(Kind::Star), Box::new(result)))
    }
}
