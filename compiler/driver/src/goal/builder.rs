//! Writes the Core of one function.

use curry_check::Interfaces;
use curry_core::{DataType, Definitions, Expression, Function, Known, Literal, Origin, Variable, known};
use curry_source::Symbol;

pub struct Builder<'a> {
    definitions: &'a dyn Definitions,
    pub interfaces: &'a dyn Interfaces,
    /// The types that exist for this function alone.
    pub types: Vec<DataType>,
    variable_count: u32,
    variable_names: Vec<(Variable, Symbol)>,
}

impl<'a> Builder<'a> {
    pub fn new(definitions: &'a dyn Definitions, interfaces: &'a dyn Interfaces) -> Builder<'a> {
        Builder { definitions, interfaces, types: vec![], variable_count: 0, variable_names: vec![] }
    }

    pub fn variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable(self.variable_count - 1)
    }

    pub fn variables(&mut self, count: usize) -> Vec<Variable> {
        (0..count).map(|_| self.variable()).collect()
    }

    pub fn named(&mut self, name: Symbol) -> Variable {
        let variable = self.variable();
        self.variable_names.push((variable, name));
        variable
    }

    /// A function applied to any number of arguments, however many parameters it has.
    pub fn call(&self, name: &str, mut arguments: Vec<Expression>) -> Expression {
        let name = Symbol::from(name);
        let parameters = self.definitions.function(name).map_or(usize::MAX, |function| function.parameters.len());
        let later = arguments.split_off(parameters.min(arguments.len()));
        Expression::apply(Expression::Call(name, arguments), later)
    }

    pub fn call_known(&self, function: Known, arguments: Vec<Expression>) -> Expression {
        self.call(&function.qualified(), arguments)
    }

    /// The places of a function's parameters in the order of their first use, and then of those that it does not use.
    pub fn parameters_by_first_use(&self, name: Symbol) -> Vec<usize> {
        let Some(function) = self.definitions.function(name) else { return vec![] };
        let used = function.body.free_variables();
        let mut places: Vec<usize> = (0..function.parameters.len()).collect();
        places.sort_by_key(|&place| used.iter().position(|it| *it == function.parameters[place]).unwrap_or(used.len()));
        places
    }

    pub fn finish(self, name: Symbol, body: Expression) -> (Function, Vec<DataType>) {
        let Builder { types, variable_count, variable_names, .. } = self;
        let origin = Origin::Declared("goal".into());
        (Function { origin, variable_names, ..Function::generated(name, vec![], body, variable_count) }, types)
    }
}

pub fn string(text: &str) -> Expression {
    Expression::Literal(Literal::String(Symbol::from(text)))
}

pub fn number(value: usize) -> Expression {
    Expression::Literal(Literal::Int(value.try_into().unwrap_or(i64::MAX)))
}

pub fn pair(first: Expression, second: Expression) -> Expression {
    Expression::Construct(known::tuple(2), vec![first, second])
}

pub fn list(items: impl DoubleEndedIterator<Item = Expression>) -> Expression {
    let nil = Expression::Construct(known::nil(), vec![]);
    items.rfold(nil, |rest, item| Expression::Construct(known::cons(), vec![item, rest]))
}

/// `(a, (b, ()))`: a list whose items may differ in type.
pub fn chain(items: impl DoubleEndedIterator<Item = Expression>) -> Expression {
    items.rfold(known::unit(), |rest, item| pair(item, rest))
}
