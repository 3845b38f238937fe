//! The methods of derived instances, and of the automatic instances of `Data`. Their size is in proportion to the
//! declaration, and they narrow as rules would. The functions that they share are in the Prelude's `Support.curry`.

mod comparison;
mod enumeration;
mod shape;
mod structural;
mod text;

pub use structural::Equalities;

use crate::build::{branch, flexible, integer, variable};
use crate::lowering::{Definition, Lowering};
use crate::primitive_type::PrimitiveType;
use curry_check::Name;
use curry_check::tree::{Constructor, ConstructorDeclaration, Derivation, Dictionary, Instance};
use curry_core::{Expression, Known, Origin, Role, Variable};
use curry_source::Symbol;

/// A constructor, with a dictionary for each of its fields.
type Variant = (ConstructorDeclaration, Vec<Dictionary>);

/// Generates the methods of one instance.
struct Deriving<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    instance: &'l Instance,
    derivation: &'l Derivation,
}

impl Lowering<'_> {
    /// None if the instance is not derived, or takes this method from its class.
    pub fn derived_method(&mut self, instance: &Instance, method: Name) -> Option<Definition> {
        let method = method.known()?;
        let mut deriving = Deriving { lowering: self, instance, derivation: instance.derivation.as_ref()? };
        Some(match method {
            Known::Equal | Known::Identical => deriving.equal(method),
            Known::StructuralEquality => deriving.structural_equality(),
            Known::Compare => deriving.compare(),
            Known::Less | Known::LessOrEqual | Known::Greater | Known::GreaterOrEqual => deriving.ordered(method),
            Known::ShowsPrec => deriving.shows(),
            Known::ReadsPrec => deriving.reads(),
            Known::AValue => deriving.any_value(),
            Known::TermShape => deriving.term_shape(),
            Known::MinBound | Known::MaxBound => deriving.bound(method),
            _ if instance.class.is(Known::Enum) => deriving.enumeration(method)?,
            _ => return None,
        })
    }
}

impl<'l> Deriving<'l, '_> {
    fn variants(&self) -> &'l [Variant] {
        &self.derivation.constructors
    }

    /// `Int`, `Float` or `Char`, if it is one of these, which have no constructors.
    fn primitive_type(&self) -> Option<PrimitiveType> {
        PrimitiveType::named(self.derivation.data_type)
    }

    fn fresh<const COUNT: usize>(&mut self) -> [Variable; COUNT] {
        std::array::from_fn(|_| self.lowering.fresh())
    }

    fn own(&self, method: Known, arguments: Vec<Expression>) -> Expression {
        self.lowering.own_method(self.instance, &method.text(), arguments)
    }

    /// A flexible case with a branch for each constructor, which is given the variables of its fields.
    fn analyse(
        &mut self,
        subject: Variable,
        mut body: impl FnMut(&mut Self, &Variant, &[Variable]) -> Expression,
    ) -> Expression {
        match self.variants() {
            [] => Expression::Fail,
            [only] if only.0.constructor.is_newtype => body(self, only, &[subject]),
            variants => {
                let each = |variant: &Variant| {
                    let fields = self.lowering.fresh_all(variant.1.len());
                    let body = body(self, variant, &fields);
                    branch(variant.0.constructor.core, fields, body)
                };
                flexible(variable(subject), variants.iter().map(each).collect())
            }
        }
    }

    /// A constructor, with a method without arguments in each of its fields.
    fn filled(&mut self, constructor: Constructor, dictionaries: &[Dictionary], method: Known) -> Expression {
        let fields = dictionaries.iter().map(|&it| self.lowering.prelude_method(method, it, vec![])).collect();
        self.lowering.construct(constructor, fields)
    }

    /// The place of a value's constructor in its type. The type's instances share the function for it.
    fn index(&mut self, value: Variable) -> Expression {
        let name = Symbol::from(&format!("{}#index", self.derivation.data_type));
        if !self.lowering.callees.is_defined(name) {
            let (instance, derivation) = (self.instance, self.derivation);
            self.lowering.define(name, Origin::Generated, Role::Ordinary, instance.span, &[], |lowering| {
                let subject = lowering.fresh();
                let mut deriving = Deriving { lowering, instance, derivation };
                (vec![subject], deriving.analyse(subject, |_, variant, _| integer(variant.0.constructor.core.tag)))
            });
        }
        Expression::Call(name, vec![variable(value)])
    }
}
