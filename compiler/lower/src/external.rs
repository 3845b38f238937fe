//! Functions that are declared `external`.

use crate::build::{error_at, string, variable, variables};
use crate::lowering::Lowering;
use curry_check::Name;
use curry_check::tree::External;
use curry_core::{Expression, Matching, Primitive, Role, Variable};

impl Lowering<'_> {
    /// One that we do not have is an error when it is called.
    pub fn external(&mut self, external: &External) {
        let name = Name { module: self.source.name, text: external.name }.qualified();
        self.define(name, Role::Ordinary, external.span, &[], |this| {
            let parameters = this.fresh_all((external.dictionaries + external.arity) as usize);
            let body =
                this.built_in(&external.name, &parameters[external.dictionaries as usize..]).unwrap_or_else(|| {
                    let message = format!("`{}` is declared external, and there is no such primitive", external.name);
                    error_at(external.span, vec![string(&message)])
                });
            (parameters, body)
        });
        self.count_dictionaries(external.dictionaries);
    }

    fn built_in(&mut self, name: &str, arguments: &[Variable]) -> Option<Expression> {
        Some(match (name, arguments) {
            _ if !self.library => return None,
            ("failed", []) => Expression::Fail,
            ("retyped", &[value]) => variable(value),
            ("seq", &[first, second]) => Expression::force(Matching::Flexible, variable(first), None, variable(second)),
            ("ensureNotFree", &[argument]) => {
                let bound = self.fresh();
                Expression::force(Matching::Rigid, variable(argument), Some(bound), variable(bound))
            }
            _ => Expression::Primitive(Primitive::named(name)?, variables(arguments)),
        })
    }
}
