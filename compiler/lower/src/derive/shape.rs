//! `termShape`, the private method by which a dictionary of `Data` describes its type to the readers of terms.

use super::{Deriving, Variant};
use crate::build::{list, prelude, string, tuple, variable};
use crate::lowering::Definition;
use curry_core::Known;

impl Deriving<'_, '_> {
    pub fn term_shape(&mut self) -> Definition {
        let [ignored] = self.fresh();
        let (primitive_type, variants) = (self.primitive_type(), self.variants());
        let mut describe = |(declaration, fields): &Variant| {
            let shape =
                |&dictionary| self.lowering.prelude_method(Known::TermShape, dictionary, vec![variable(ignored)]);
            let fields = list(fields.iter().map(shape).collect());
            let constructor = declaration.constructor;
            tuple(vec![string(&constructor.name.text), self.lowering.construct(constructor, vec![]), fields])
        };
        let shape = match (primitive_type, variants) {
            (Some(primitive_type), _) => prelude(primitive_type.shape, vec![]),
            (_, [only]) if only.0.constructor.is_newtype => prelude(Known::ShapeOfNewtype, vec![describe(only)]),
            _ => prelude(Known::ShapeOfData, vec![list(variants.iter().map(describe).collect())]),
        };
        (vec![ignored], shape)
    }
}
