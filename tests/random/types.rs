//! The types of generated expressions, and what a program may use.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
    Bool,
    Colour,
    Nat,
    Tree,
    List(Box<Type>),
    Maybe(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
    /// `IO ()`.
    Action,
    /// A numeral from a fixed list.
    Numeral(&'static [&'static str]),
    /// Only in a form.
    Variable(char),
}

pub type Substitution = Vec<(char, Type)>;

pub const SMALL: &[&str] = &["0", "0", "1", "1", "2", "2", "3", "4", "5", "7", "10", "(-1)", "(-3)"];
pub const FLOATS: &[&str] = &["0.0", "0.5", "1.0", "1.5", "(-2.25)", "0.1", "3.0", "1.0e300", "1.0e-300", "9.3e18"];
/// Where a tagged word, a machine word, or the product of two halves overflows.
pub const BORDERS: &[&str] = &[
    "2147483647",
    "2147483648",
    "3037000500",
    "4294967296",
    "9007199254740993",
    "2305843009213693951",
    "2305843009213693952",
    "(-2305843009213693952)",
    "4611686018427387902",
    "4611686018427387903",
    "4611686018427387904",
    "(-4611686018427387903)",
    "(-4611686018427387904)",
    "(-4611686018427387905)",
    "9223372036854775807",
    "9223372036854775808",
    "(-9223372036854775808)",
    "(-9223372036854775809)",
    "18446744073709551615",
    "18446744073709551616",
];
const COUNTS: &[&str] = &["0", "1", "2", "2", "3", "3", "4"];
const ROUNDS: &[&str] = &["3", "10", "21", "40", "64", "93"];
const POSITIONS: &[&str] = &["0", "3", "5", "9", "14", "19", "23"];
const FACTORS: &[&str] = &["1", "2", "3", "(-2)", "10", "65536"];
const DIVISORS: &[&str] = &["1", "(-1)", "2", "(-2)", "3", "4", "7", "(-7)", "1024", "4611686018427387904"];

impl Type {
    /// Reads prefix notation.
    pub fn parse<'a>(words: &mut impl Iterator<Item = &'a str>) -> Type {
        let word = words.next().expect("a form's types are complete");
        let mut argument = || Box::new(Type::parse(words));
        match word {
            "Int" => Type::Int,
            "Float" => Type::Float,
            "Bool" => Type::Bool,
            "Colour" => Type::Colour,
            "Nat" => Type::Nat,
            "Tree" => Type::Tree,
            "List" => Type::List(argument()),
            "Maybe" => Type::Maybe(argument()),
            "Pair" => Type::Pair(argument(), argument()),
            "Fun" => Type::Function(argument(), argument()),
            "Action" => Type::Action,
            "Border" => Type::Numeral(BORDERS),
            "Count" => Type::Numeral(COUNTS),
            "Rounds" => Type::Numeral(ROUNDS),
            "Position" => Type::Numeral(POSITIONS),
            "Factor" => Type::Numeral(FACTORS),
            "Divisor" => Type::Numeral(DIVISORS),
            variable => Type::Variable(variable.parse().expect("a form's type variable is one letter")),
        }
    }

    pub fn is_data(&self) -> bool {
        match self {
            Type::Function(..) | Type::Action => false,
            Type::List(element) | Type::Maybe(element) => element.is_data(),
            Type::Pair(first, second) => first.is_data() && second.is_data(),
            _ => true,
        }
    }

    /// Whether a form's type variable may stand for this type.
    pub fn suits(&self, variable: char) -> bool {
        match variable {
            'n' => matches!(self, Type::Int | Type::Float),
            'd' | 'e' => self.is_data(),
            _ => *self != Type::Action,
        }
    }

    /// Whether `self`, from a form, can stand for `wanted`.
    pub fn matches(&self, wanted: &Type, substitution: &mut Substitution) -> bool {
        match (self, wanted) {
            (Type::Variable(variable), _) => match substitution.iter().find(|(name, _)| name == variable) {
                Some((_, bound)) => bound == wanted,
                None => {
                    substitution.push((*variable, wanted.clone()));
                    wanted.suits(*variable)
                }
            },
            (Type::List(own), Type::List(other)) | (Type::Maybe(own), Type::Maybe(other)) => {
                own.matches(other, substitution)
            }
            (Type::Pair(first, second), Type::Pair(other_first, other_second))
            | (Type::Function(first, second), Type::Function(other_first, other_second)) => {
                first.matches(other_first, substitution) && second.matches(other_second, substitution)
            }
            _ => self == wanted,
        }
    }

    pub fn substitute(&self, lookup: &mut impl FnMut(char) -> Type) -> Type {
        let mut part = |part: &Type| Box::new(part.substitute(lookup));
        match self {
            Type::Variable(variable) => lookup(*variable),
            Type::List(element) => Type::List(part(element)),
            Type::Maybe(element) => Type::Maybe(part(element)),
            Type::Pair(first, second) => Type::Pair(part(first), part(second)),
            Type::Function(from, to) => Type::Function(part(from), part(to)),
            simple => simple.clone(),
        }
    }

    /// As they are written in front of their fields. None for numbers and functions.
    pub fn constructors(&self) -> Vec<(&'static str, Vec<Type>)> {
        match self {
            Type::Bool => vec![("False", vec![]), ("True", vec![])],
            Type::Colour => vec![("Red", vec![]), ("Green", vec![]), ("Blue", vec![])],
            Type::Nat => vec![("Z", vec![]), ("S", vec![Type::Nat])],
            Type::Tree => vec![("Leaf", vec![]), ("Node", vec![Type::Tree, Type::Int, Type::Tree])],
            Type::List(element) => vec![("[]", vec![]), (":", vec![(**element).clone(), self.clone()])],
            Type::Maybe(element) => vec![("Nothing", vec![]), ("Just", vec![(**element).clone()])],
            Type::Pair(first, second) => vec![(",", vec![(**first).clone(), (**second).clone()])],
            _ => vec![],
        }
    }

    /// The simplest expression of this type.
    pub fn simplest(&self) -> String {
        match self {
            Type::Int => "0".into(),
            Type::Float => "0.0".into(),
            Type::Function(from, to) => format!("(const {} :: {from} -> {to})", to.simplest()),
            Type::Pair(first, second) => format!("({}, {})", first.simplest(), second.simplest()),
            Type::Action => "(return ())".into(),
            Type::Numeral(numerals) => numerals[0].into(),
            Type::List(_) | Type::Maybe(_) => format!("({} :: {self})", self.constructors()[0].0),
            _ => self.constructors()[0].0.into(),
        }
    }
}

/// A constructor with its fields, as a pattern or an expression.
pub fn construct(constructor: &str, fields: &[String]) -> String {
    match (constructor, fields) {
        (_, []) => constructor.to_string(),
        (":" | ",", [first, second]) => format!("({first} {constructor} {second})"),
        _ => format!("({constructor} {})", fields.join(" ")),
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::List(element) => write!(out, "[{element}]"),
            Type::Maybe(element) => write!(out, "(Maybe {element})"),
            Type::Pair(first, second) => write!(out, "({first}, {second})"),
            Type::Function(from, to) => write!(out, "({from} -> {to})"),
            Type::Action => write!(out, "(IO ())"),
            Type::Numeral(_) => write!(out, "Int"),
            simple => write!(out, "{simple:?}"),
        }
    }
}

/// A set of language features. Some never meet in one program, as its result would depend on the order of evaluation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u8);

impl Features {
    pub const NONE: Features = Features(0);
    pub const CHOICE: Features = Features(1);
    pub const LOGIC: Features = Features(2);
    /// Not with errors: which of two threads ends the alternative first is open.
    pub const THREADS: Features = Features(4);
    pub const ERRORS: Features = Features(8);
    /// Set functions on unevaluated arguments. Not with logic: which argument is evaluated first is open.
    pub const SETS: Features = Features(16);
    /// Nested searches that see only ground values.
    pub const CAPSULES: Features = Features(32);
    /// The goal has read its standard input lazily, as `input`. Top-level functions do not see that.
    pub const INPUT: Features = Features(64);

    pub fn named(name: &str) -> Features {
        match name {
            "choice" => Self::CHOICE,
            "logic" => Self::LOGIC,
            "threads" => Self::THREADS,
            "errors" => Self::ERRORS,
            "sets" => Self::SETS,
            "capsules" => Self::CAPSULES,
            "input" => Self::INPUT,
            _ => panic!("a form needs the unknown feature {name}"),
        }
    }

    pub fn with(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub fn within(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }

    pub fn without(self, other: Features) -> Features {
        Features(self.0 & !other.0)
    }

    pub fn has(self, other: Features) -> bool {
        self.within(other) == other
    }
}
