//! `Enum`, `Bounded` and `aValue`: the methods that list the values of a type.

use super::Deriving;
use crate::build::{choice, integer, prelude, rigid, variable};
use crate::lowering::Definition;
use curry_core::{Branch, Expression, IntOperation, Known, Literal, Pattern, Primitive};

impl Deriving<'_, '_> {
    pub fn any_value(&mut self) -> Definition {
        if let Some(primitive_type) = self.primitive_type() {
            return (vec![], prelude(primitive_type.any_value, vec![]));
        }
        let values =
            self.variants().iter().rev().map(|(it, fields)| self.filled(it.constructor, fields, Known::AValue));
        (vec![], values.reduce(|later, value| choice(value, later)).unwrap_or_default())
    }

    /// `minBound` or `maxBound`.
    pub fn bound(&mut self, method: Known) -> Definition {
        let variant = if method == Known::MinBound { self.variants().first() } else { self.variants().last() };
        (vec![], variant.map(|(it, fields)| self.filled(it.constructor, fields, method)).unwrap_or_default())
    }

    /// A method of `Enum`. Past the first or the last constructor they fail.
    pub fn enumeration(&mut self, method: Known) -> Option<Definition> {
        let arity = match method {
            Known::ToEnum => return Some(self.value_at_index()),
            Known::FromEnum | Known::Succ | Known::Pred | Known::EnumFrom => 1,
            Known::EnumFromThen | Known::EnumFromTo => 2,
            Known::EnumFromThenTo => 3,
            _ => return None,
        };
        let parameters = self.lowering.fresh_all(arity);
        let mut indices: Vec<_> = parameters.iter().map(|&parameter| self.index(parameter)).collect();
        match method {
            Known::Succ | Known::Pred => indices.push(integer(if method == Known::Succ { 1 } else { -1 })),
            Known::EnumFrom | Known::EnumFromThen => indices.push(integer(self.variants().len() as i64 - 1)),
            _ => {}
        }
        let values = |function: Known, indices| {
            prelude(Known::Map, vec![self.own(Known::ToEnum, vec![]), prelude(function, indices)])
        };
        let body = match method {
            Known::FromEnum => indices.remove(0),
            Known::Succ | Known::Pred => {
                self.own(Known::ToEnum, vec![Expression::Primitive(Primitive::Int(IntOperation::Add), indices)])
            }
            Known::EnumFrom | Known::EnumFromTo => values(Known::IntFromTo, indices),
            Known::EnumFromThen => values(Known::DerivedIndices, indices),
            _ => values(Known::IntFromThenTo, indices),
        };
        Some((parameters, body))
    }

    fn value_at_index(&mut self) -> Definition {
        let [index] = self.fresh();
        let branches = self.variants().iter().map(|(declaration, _)| {
            let constructor = declaration.constructor.core;
            let pattern = Pattern::Literal(Literal::Int(constructor.tag.into()));
            Branch { pattern, body: Expression::Construct(constructor, vec![]) }
        });
        (vec![index], rigid(variable(index), branches.collect(), None))
    }
}
