//! Data types: their constructors, with newtypes erased and eager fields evaluated, and their records.

use crate::build::{Lets, at, branch, flexible, prelude, variable, variables};
use crate::lowering::Lowering;
use curry_check::Name;
use curry_check::tree::{self, Constructor, ConstructorDeclaration, Update};
use curry_core::{DataType, Expression, Known, Matching, Notation, Origin, Role, known};
use curry_source::{Span, Symbol};
use curry_syntax::is_operator;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// How a value is shown. As in other Curry systems, that depends on the constructor's name and not on where it stands
/// in its declaration.
pub fn notation(declaration: &ConstructorDeclaration) -> Notation {
    let Constructor { name, core, .. } = declaration.constructor;
    if !declaration.labels.is_empty() {
        Notation::Record(declaration.labels.clone())
    } else if core.arity == 2 && is_operator(&name.text) {
        Notation::Infix(declaration.fixity.precedence)
    } else {
        Notation::Prefix
    }
}

impl Lowering<'_> {
    /// Also defines the selectors of its labels.
    pub fn data_type(&mut self, data_type: &tree::DataType) -> DataType {
        let mut labels = IndexMap::<Symbol, Vec<(Constructor, usize)>, FxBuildHasher>::default();
        for declaration in &data_type.constructors {
            for (index, label) in declaration.labels.iter().enumerate() {
                labels.entry(*label).or_default().push((declaration.constructor, index));
            }
        }
        for (text, places) in labels {
            self.selector(Name { module: data_type.name.module, text }, &places, data_type.span);
        }
        let constructors = data_type.constructors.iter().map(|it| (it.constructor.core, notation(it))).collect();
        DataType { name: data_type.name.qualified(), constructors }
    }

    fn selector(&mut self, label: Name, places: &[(Constructor, usize)], span: Span) {
        self.define(label.qualified(), Origin::Declared(label.text), Role::Ordinary, span, &[], |this| {
            let record = this.fresh();
            if places[0].0.is_newtype {
                return (vec![record], at(span, variable(record)));
            }
            let select = |&(constructor, index): &(Constructor, usize)| {
                let fields = this.fresh_all(constructor.core.arity as usize);
                let field = at(span, variable(fields[index]));
                branch(constructor.core, fields, field)
            };
            (vec![record], flexible(variable(record), places.iter().map(select).collect()))
        })
    }

    /// The arguments that a `STRATEGY` pragma makes eager, from 0 and in their order of evaluation.
    pub fn eager_arguments(&self, name: Symbol) -> Vec<usize> {
        let indices = self.source.strategies.get(&name).into_iter().flatten();
        indices.take_while(|&&index| index != 0).filter(|&&index| index > 0).map(|&index| index as usize - 1).collect()
    }

    /// A constructor with at most as many arguments as it has fields, or with any number if it is a newtype's.
    pub fn construct(&mut self, constructor: Constructor, mut arguments: Vec<Expression>) -> Expression {
        if constructor.is_newtype {
            return if arguments.is_empty() {
                prelude(Known::Id, vec![])
            } else {
                Expression::apply(arguments.remove(0), arguments)
            };
        }
        let missing = self.fresh_all(constructor.core.arity as usize - arguments.len());
        let mut shared = Lets::default();
        if !missing.is_empty() {
            arguments = arguments.into_iter().map(|argument| self.share(argument, &mut shared)).collect();
            arguments.extend(variables(&missing));
        }
        let mut evaluated = Vec::new();
        for index in self.eager_arguments(constructor.core.name) {
            let value = self.fresh();
            evaluated.push((value, std::mem::replace(&mut arguments[index], variable(value))));
        }
        let body = evaluated
            .into_iter()
            .rev()
            .fold(Expression::Construct(constructor.core, arguments), |body, (value, field)| {
                Expression::force(Matching::Flexible, field, Some(value), body)
            });
        shared.around(Expression::lambda(missing, body))
    }

    /// An expression that stands for the same value however often it is used.
    pub fn share(&mut self, expression: Expression, lets: &mut Lets) -> Expression {
        if let Expression::Variable(_) | Expression::Literal(_) = expression {
            return expression;
        }
        let name = self.fresh();
        lets.bind(name, expression);
        variable(name)
    }

    pub fn update(&mut self, update: &Update, span: Span) -> Expression {
        let record = self.expression(&update.record);
        let mut values = self.expressions(&update.values);
        if update.constructors[0].0.is_newtype {
            return values.pop().unwrap_or(record);
        }
        let mut shared = Lets::default();
        let is_used_once = update.constructors.len() == 1;
        if !is_used_once {
            values = values.into_iter().map(|value| self.share(value, &mut shared)).collect();
        }
        let rebuild = |(constructor, replacements): &(Constructor, Vec<Option<usize>>)| {
            let old = self.fresh_all(replacements.len());
            let new = old.iter().zip(replacements).map(|(&old, replacement)| match *replacement {
                None => variable(old),
                Some(index) if is_used_once => std::mem::take(&mut values[index]),
                Some(index) => values[index].clone(),
            });
            let rebuilt = self.construct(*constructor, new.collect());
            branch(constructor.core, old, rebuilt)
        };
        let branches = update.constructors.iter().map(rebuild).collect();
        shared.around(at(span, flexible(record, branches)))
    }
}

/// All the constructors of the type of a constructor that a module mentions.
pub fn siblings(source: &tree::Module, constructor: curry_core::Constructor) -> Vec<curry_core::Constructor> {
    match source.siblings.get(&constructor.name) {
        Some(all) => all.iter().map(|sibling| sibling.core).collect(),
        // The brackets of lists and tuples are no mention of their constructors.
        None if constructor.siblings == 1 => vec![constructor],
        None => vec![known::nil(), known::cons()],
    }
}
