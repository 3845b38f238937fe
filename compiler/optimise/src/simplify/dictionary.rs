//! Known dictionaries. Each is an instance of a dictionary's function that has no parameters left, so it is an atom.

use super::{Operand, Scope, Simplifier, inputs};
use crate::limits::inlining::DEPTH;
use crate::round::Unit;
use curry_core::{Expression, Pattern, Role, Symbol};
use curry_source::deeper;

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn dictionary(&mut self, output: &Expression) -> Option<Symbol> {
        let Expression::Call(name, arguments) = output else { return None };
        let unit = arguments.is_empty().then(|| self.round.source(*name))?;
        (unit.function.role == Role::Dictionary && unit.arity() == 0).then_some(*name)
    }

    /// Whether the output names a function or a dictionary.
    pub(super) fn is_global_atom(&mut self, output: &Expression) -> bool {
        matches!(output, Expression::Call(_, arguments) if arguments.is_empty())
            && (self.is_value(output) || self.dictionary(output).is_some())
    }

    /// The function or the known dictionary that a call stands for.
    pub(super) fn global_atom(
        &mut self,
        name: Symbol,
        arguments: &'s [Expression],
        scope: Scope<'s>,
    ) -> Option<Expression> {
        let unit = self.round.source(name);
        let role = unit.function.role;
        if arguments.is_empty() && (unit.arity() > 0 || role == Role::Dictionary) {
            return Some(Expression::Call(name, vec![]));
        }
        if !matches!(role, Role::Dictionary | Role::Selector) || arguments.len() != unit.arity() {
            return None;
        }
        let field = if role == Role::Selector { Some(superclass_field(unit)?) } else { None };
        let mut dictionaries = vec![];
        for argument in inputs(arguments, scope) {
            let Operand::Atom(atom) = deeper(|| self.resolve(argument)) else { return None };
            dictionaries.push(Some(self.dictionary(&atom)?));
        }
        match field {
            Some(field) => self.superclass(dictionaries[0]?, field, scope),
            None => {
                let instance = self.instance::<()>(unit, &dictionaries, 0, &mut vec![])?;
                Some(Expression::Call(instance.function.name, vec![]))
            }
        }
    }

    fn superclass(&mut self, dictionary: Symbol, field: usize, site: Scope) -> Option<Expression> {
        let unit = self.round.source(dictionary);
        let scope = (site.depth < 2 * DEPTH).then(|| self.enter(unit, Some(site)))?;
        let mut body = &unit.function.body;
        while let Expression::Let(variable, value, rest) = body {
            self.set(*variable, scope, Operand::Input(value, scope));
            body = rest;
        }
        let Expression::Construct(_, fields) = body else { return None };
        match self.resolve(Operand::Input(fields.get(field)?, scope)) {
            Operand::Atom(atom) => Some(atom),
            Operand::Input(..) => None,
        }
    }
}

/// The field that a selector returns as it is. A method's selector applies its field.
fn superclass_field(selector: &Unit) -> Option<usize> {
    let Expression::Case(case) = &selector.function.body else { return None };
    let [branch] = case.branches.as_slice() else { return None };
    let (Pattern::Constructor(_, fields), Expression::Variable(result)) = (&branch.pattern, &branch.body) else {
        return None;
    };
    fields.iter().position(|field| field == result)
}
