//! `Int`, `Float` and `Char`. They have no constructors, so the library has a function for what is derived for others.

use curry_check::Name;
use curry_core::Known;
use curry_source::Symbol;

#[derive(Clone, Copy)]
pub struct PrimitiveType {
    name: Known,
    /// Of `Eq` and of `Data`.
    instances: [Known; 2],
    /// `==` as a constraint.
    pub equate: Known,
    pub equal: Known,
    pub any_value: Known,
    pub shape: Known,
}

const ALL: [PrimitiveType; 3] = [
    PrimitiveType {
        name: Known::Int,
        instances: [Known::EqInt, Known::DataInt],
        equate: Known::EquateInt,
        equal: Known::PrimIntEqual,
        any_value: Known::AValueInt,
        shape: Known::ShapeOfInt,
    },
    PrimitiveType {
        name: Known::Float,
        instances: [Known::EqFloat, Known::DataFloat],
        equate: Known::EquateFloat,
        equal: Known::PrimFloatEqual,
        any_value: Known::AValueFloat,
        shape: Known::ShapeOfFloat,
    },
    PrimitiveType {
        name: Known::Char,
        instances: [Known::EqChar, Known::DataChar],
        equate: Known::EquateChar,
        equal: Known::PrimCharEqual,
        any_value: Known::AValueChar,
        shape: Known::ShapeOfChar,
    },
];

impl PrimitiveType {
    pub fn named(name: Name) -> Option<PrimitiveType> {
        ALL.into_iter().find(|it| name.is(it.name))
    }

    /// The type that this is the instance of `Eq` or `Data` for.
    pub fn of_instance(instance: Symbol) -> Option<PrimitiveType> {
        ALL.into_iter().find(|it| it.instances.iter().any(|known| known.qualified() == instance))
    }
}
