//! Expands type synonyms, within a limit on the size of the result.

use crate::{Interfaces, Shape, Type};

/// The most constructors and variables that one type may have, written out in full.
pub(crate) const LARGEST_TYPE: usize = 100_000;

/// The same type without synonyms. A type that would be larger than any that the checker accepts is left as it is.
pub fn expand(written: &Type, interfaces: &dyn Interfaces) -> Type {
    try_expand(written, interfaces).unwrap_or_else(|| written.clone())
}

pub(crate) fn try_expand(written: &Type, interfaces: &dyn Interfaces) -> Option<Type> {
    Expansion { interfaces, budget: LARGEST_TYPE }.expand(written, None)
}

struct Expansion<'a> {
    interfaces: &'a dyn Interfaces,
    budget: usize,
}

impl Expansion<'_> {
    /// `parameters` are those of the synonym whose body this is.
    fn expand(&mut self, written: &Type, parameters: Option<&[Type]>) -> Option<Type> {
        self.budget = self.budget.checked_sub(1)?;
        curry_source::deeper(|| match written {
            Type::Variable(index, arguments) => {
                let arguments = self.all(arguments, parameters)?;
                let Some(parameters) = parameters else { return Some(Type::Variable(*index, arguments)) };
                let replacement = parameters.get(*index as usize)?;
                self.budget = self.budget.checked_sub(replacement.size())?;
                Some(replacement.clone().apply(arguments))
            }
            Type::Constructor(name, arguments) => Some(Type::Constructor(*name, self.all(arguments, parameters)?)),
            Type::Function(argument, result) => {
                Some(Type::function(self.expand(argument, parameters)?, self.expand(result, parameters)?))
            }
            Type::Synonym(name, arguments) => {
                let definition = self.interfaces.type_definition(*name)?;
                let Shape::Synonym(body) = &definition.shape else { return None };
                let mut arguments = self.all(arguments, parameters)?;
                let more = arguments.split_off(definition.parameters.len().min(arguments.len()));
                Some(self.expand(body, Some(&arguments))?.apply(more))
            }
        })
    }

    fn all(&mut self, types: &[Type], parameters: Option<&[Type]>) -> Option<Vec<Type>> {
        types.iter().map(|written| self.expand(written, parameters)).collect()
    }
}
