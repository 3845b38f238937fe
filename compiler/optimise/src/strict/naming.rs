//! Gives a variable to every suspension and to every argument of a full call, so that the flow analysis describes them.
//! The simplifier puts back those that stay lazy.

use crate::tree::{Functions, arities, bind_all, fresh, is_atom};
use curry_core::{Expression, Primitive, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn name_suspensions(functions: &mut Functions) {
    let arities = arities(functions);
    for function in functions.values_mut() {
        Namer { arities: &arities, count: &mut function.variable_count }.root(&mut function.body);
    }
}

struct Namer<'a> {
    arities: &'a FxHashMap<Symbol, usize>,
    count: &'a mut u32,
}

type Bindings = Vec<(Variable, Expression)>;

impl Namer<'_> {
    /// An expression that is evaluated where it stands.
    fn root(&mut self, expression: &mut Expression) {
        let mut bindings = vec![];
        deeper(|| match expression {
            _ if self.is_value(expression) => self.lazy(expression, false, &mut bindings),
            Expression::Call(_, arguments) | Expression::Jump(_, arguments) => {
                arguments.iter_mut().for_each(|argument| self.lazy(argument, true, &mut bindings))
            }
            Expression::Apply(function, arguments) => {
                self.root(function);
                arguments.iter_mut().for_each(|argument| self.lazy(argument, false, &mut bindings));
            }
            Expression::Primitive(Primitive::NewReference | Primitive::WriteReference, operands) => {
                operands.iter_mut().for_each(|operand| self.lazy(operand, false, &mut bindings))
            }
            Expression::Let(_, value, body) => {
                if self.is_value(value) {
                    self.lazy(value, false, &mut bindings)
                } else {
                    self.root(value)
                }
                self.root(body);
            }
            _ => expression.each_child_mut(|child| self.root(child)),
        });
        *expression = bind_all(bindings, take(expression));
    }

    fn lazy(&mut self, expression: &mut Expression, is_argument: bool, bindings: &mut Bindings) {
        if is_atom(expression) || (*expression == Expression::Free && !is_argument) {
            return;
        }
        let is_value = self.is_value(expression);
        deeper(|| match expression {
            Expression::Lambda(_, body) => self.root(body),
            _ if is_value => expression.each_child_mut(|part| self.lazy(part, false, bindings)),
            _ => self.root(expression),
        });
        if is_argument || !is_value {
            let variable = fresh(self.count);
            bindings.push((variable, std::mem::replace(expression, Expression::Variable(variable))));
        }
    }

    fn is_value(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Call(name, arguments) => arguments.len() < self.arities[name],
            other => matches!(other, Expression::Construct(..) | Expression::Lambda(..) | Expression::Literal(_)),
        }
    }
}
