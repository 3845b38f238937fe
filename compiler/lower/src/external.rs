//! Functions that are declared `external`.

use crate::build::{error_at, string, variable, variables};
use crate::lowering::Lowering;
use curry_check::Name;
use curry_check::tree::External;
use curry_core::{Expression, Known, Matching, Origin, Primitive, Role, Variable};
use curry_source::Symbol;

impl Lowering<'_> {
    /// One that we do not have is an error when it is called.
    pub fn external(&mut self, external: &External) {
        let name = Name { module: self.source.name, text: external.name }.qualified();
        self.define(name, Origin::Declared(external.name), Role::Ordinary, external.span, &[], |this| {
            let parameters = this.fresh_all((external.dictionaries + external.arity) as usize);
            let body =
                this.built_in(external.name, &parameters[external.dictionaries as usize..]).unwrap_or_else(|| {
                    let message = format!("`{}` is declared external, and there is no such primitive", external.name);
                    error_at(external.span, vec![string(&message)])
                });
            (parameters, body)
        });
        self.count_dictionaries(external.dictionaries);
    }

    fn built_in(&mut self, name: Symbol, arguments: &[Variable]) -> Option<Expression> {
        Some(match (Known::named(self.source.name, name), arguments) {
            _ if !self.library => return None,
            (Some(Known::Failed), []) => Expression::Fail,
            (Some(Known::Retyped), &[value]) => variable(value),
            (Some(Known::Seq), &[first, second]) => {
                Expression::force(Matching::Flexible, variable(first), None, variable(second))
            }
            (Some(Known::EnsureNotFree), &[argument]) => {
                let bound = self.fresh();
                Expression::force(Matching::Rigid, variable(argument), Some(bound), variable(bound))
            }
            _ => Expression::Primitive(Primitive::named(&name)?, variables(arguments)),
        })
    }
}
