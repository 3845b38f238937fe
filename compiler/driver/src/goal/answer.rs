//! The Core that writes an answer, `{x=…, y=…} value`. A ground value is written with its `Show` instance if it has
//! one, and any other by its structure.

use super::builder::{Builder, chain, list, number, string};
use super::family::{Family, Member, Variant};
use super::normal_form;
use curry_check::Printed;
use curry_core::{
    Branch, Case, Constructor, DataType, Expression, Known, Matching, Pattern, Primitive, Variable, known,
};
use curry_source::Symbol;

pub fn line(
    builder: &mut Builder,
    bindings: &[(Symbol, Variable, &Printed)],
    value: Expression,
    printed: &Printed,
) -> Expression {
    let normal = builder.variables(bindings.len() + 1);
    let types = bindings.iter().map(|(_, _, printed)| *printed).chain([printed]);
    let parts: Vec<(Variable, &Printed)> = normal.iter().copied().zip(types).collect();
    let names: Vec<Symbol> = bindings.iter().map(|(name, ..)| *name).collect();
    let mut line = with_texts(builder, &names, &parts, |builder, mut texts| {
        let append = |first, second| builder.call_known(Known::Append, vec![first, second]);
        let mut line = texts.pop().unwrap_or_default();
        if !names.is_empty() {
            line = append(string("} "), line);
        }
        for (index, (name, text)) in names.iter().zip(texts).enumerate().rev() {
            line = append(string(&format!("{}{name}=", if index == 0 { "{" } else { ", " })), append(text, line));
        }
        line
    });
    // The value is evaluated first, since that is what binds the variables.
    let sources = bindings.iter().map(|(_, variable, _)| Expression::Variable(*variable));
    for (source, result) in std::iter::once((value, normal[bindings.len()])).chain(sources.zip(normal)).rev() {
        line = Expression::force(Matching::Flexible, normal_form(source), Some(result), line);
    }
    line
}

/// Gives `body` the text of each of these normal forms. The first of them are the values of the named variables.
pub fn with_texts(
    builder: &mut Builder,
    names: &[Symbol],
    parts: &[(Variable, &Printed)],
    body: impl FnOnce(&Builder, Vec<Expression>) -> Expression,
) -> Expression {
    let (terms, newtypes) = with_newtypes(builder, parts);
    let structures = builder.variable();
    let text = |(index, (value, printed)): (usize, &(Variable, &Printed))| {
        let structure = builder.call_known(Known::GoalPart, vec![Expression::Variable(structures), number(index)]);
        let Some(show) = printed.show else { return structure };
        builder.call_known(Known::GoalShown, vec![builder.call(&show, vec![]), Expression::Variable(*value), structure])
    };
    let texts = parts.iter().enumerate().map(text).collect();
    let [names, newtypes] = [names, &newtypes].map(|names| normal_form(list(names.iter().map(|name| string(name)))));
    let arguments = vec![names, newtypes, normal_form(terms)];
    Expression::bind(structures, builder.call_known(Known::ShowTerms, arguments), body(builder, texts))
}

/// The chain of the values, with the constructors of newtypes put back, and the names of those.
fn with_newtypes(builder: &mut Builder, parts: &[(Variable, &Printed)]) -> (Expression, Vec<Symbol>) {
    let family = Family::of(parts.iter().map(|(_, printed)| &printed.shape), builder.interfaces);
    let wrapped =
        |member: &Member| if let Member::Newtype(_, only) = member { Some(only.constructor.name) } else { None };
    let newtypes: Vec<Symbol> = family.members.iter().filter_map(wrapped).collect();
    if newtypes.is_empty() {
        return (chain(parts.iter().map(|(value, _)| Expression::Variable(*value))), newtypes);
    }
    let functions = builder.variables(family.members.len());
    let restored = |member: usize, value| {
        Expression::apply(Expression::Variable(functions[member]), vec![Expression::Variable(value)])
    };
    let mut restorer = |member: &Member| {
        let value = builder.variable();
        let rebuilt = match member {
            Member::Newtype(name, Variant { constructor, notation, fields }) => {
                let constructor = Constructor { siblings_with_fields: 1, ..*constructor };
                let constructors = vec![(constructor, notation.clone())];
                builder.types.push(DataType { name: name.qualified(), constructors });
                let rebuilt = Expression::Construct(constructor, vec![restored(fields[0], value)]);
                // The printer leaves it out around a variable that never stands without it.
                if !family.is_endless_newtype(member) {
                    return Expression::lambda(vec![value], rebuilt);
                }
                rebuilt
            }
            Member::Data(variants) => {
                let branch = |Variant { constructor, fields, .. }: &Variant| {
                    let variables = builder.variables(fields.len());
                    let parts = fields.iter().zip(&variables).map(|(field, variable)| restored(*field, *variable));
                    let body = Expression::Construct(*constructor, parts.collect());
                    Branch { pattern: Pattern::Constructor(*constructor, variables), body }
                };
                case(Expression::Variable(value), variants.iter().map(branch).collect(), None)
            }
            _ => return Expression::lambda(vec![value], Expression::Variable(value)),
        };
        let unbound =
            Branch { pattern: Pattern::Constructor(known::boolean(true), vec![]), body: Expression::Variable(value) };
        let test = Expression::Primitive(Primitive::IsVariable, vec![Expression::Variable(value)]);
        Expression::lambda(vec![value], case(test, vec![unbound], Some(rebuilt)))
    };
    let definitions = functions.iter().zip(&family.members).map(|(name, member)| (*name, restorer(member))).collect();
    let values = family.roots.iter().zip(parts).map(|(member, (value, _))| restored(*member, *value));
    (Expression::LetRec(definitions, Box::new(chain(values))), newtypes)
}

pub fn case(scrutinee: Expression, branches: Vec<Branch>, default: Option<Expression>) -> Expression {
    Expression::Case(Box::new(Case { matching: Matching::Rigid, scrutinee, binder: None, branches, default }))
}
