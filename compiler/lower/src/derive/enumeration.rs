//! `Enum`, `Bounded` and `aValue`: the methods that list the values of a type.

use super::Deriving;
use crate::build::{choice, integer, prelude, rigid, variable};
use crate::lowering::Definition;
use curry_core::{Branch, Expression, IntOperation, Literal, Pattern, Primitive};

impl Deriving<'_, '_> {
    pub fn any_value(&mut self) -> Definition {
        if let Some(name) = self.primitive_type() {
            return (vec![], prelude(&format!("aValue{name}"), vec![]));
        }
        let values = self.variants().iter().rev().map(|(it, fields)| self.filled(it.constructor, fields, "aValue"));
        (vec![], values.reduce(|later, value| choice(value, later)).unwrap_or_default())
    }

    /// `minBound` or `maxBound`.
    pub fn bound(&mut self, method: &str) -> Definition {
        let variant = if method == "minBound" { self.variants().first() } else { self.variants().last() };
        (vec![], variant.map(|(it, fields)| self.filled(it.constructor, fields, method)).unwrap_or_default())
    }

    /// A method of `Enum`. Past the first or the last constructor they fail.
    pub fn enumeration(&mut self, method: &str) -> Option<Definition> {
        let arity = match method {
            "toEnum" => return Some(self.value_at_index()),
            "fromEnum" | "succ" | "pred" | "enumFrom" => 1,
            "enumFromThen" | "enumFromTo" => 2,
            "enumFromThenTo" => 3,
            _ => return None,
        };
        let parameters = self.lowering.fresh_all(arity);
        let mut indices: Vec<_> = parameters.iter().map(|&parameter| self.index(parameter)).collect();
        match method {
            "succ" | "pred" => indices.push(integer(if method == "succ" { 1 } else { -1 })),
            "enumFrom" | "enumFromThen" => indices.push(integer(self.variants().len() as i64 - 1)),
            _ => {}
        }
        let values =
            |function: &str, indices| prelude("map", vec![self.own("toEnum", vec![]), prelude(function, indices)]);
        let body = match method {
            "fromEnum" => indices.remove(0),
            "succ" | "pred" => {
                self.own("toEnum", vec![Expression::Primitive(Primitive::Int(IntOperation::Add), indices)])
            }
            "enumFrom" | "enumFromTo" => values("Enum#Int#enumFromTo", indices),
            "enumFromThen" => values("derivedIndices", indices),
            _ => values("Enum#Int#enumFromThenTo", indices),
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
