//! The Core that follows the structure of types for a test: from the code of an input to its value, from a result to a
//! tree, and the values that a module's own generators are given. Each is one `let`, with a binding for each member of a
//! [`Family`].

use crate::goal::answer::case;
use crate::goal::builder::{Builder, list, pair, string};
use crate::goal::family::{Family, Member, Variant};
use curry_check::{Interfaces, Name, Type};
use curry_core::{Branch, Case, Expression, Known, Matching, Pattern, Variable, known};
use curry_source::Symbol;

/// The values of each type by their size, if the module has a generator for any.
#[derive(Default)]
pub struct Generators {
    /// Those that have one.
    pub members: Vec<usize>,
    definitions: Vec<(Variable, Expression)>,
}

impl Generators {
    fn table(&self, member: usize) -> Expression {
        Expression::Variable(self.definitions[member].0)
    }

    pub fn tables(&self) -> Expression {
        list(self.members.iter().map(|member| self.table(*member)))
    }

    /// Brings the tables into scope.
    pub fn around(self, body: Expression) -> Expression {
        within(self.definitions, body)
    }
}

pub fn generators(builder: &mut Builder, family: &Family, module: Symbol) -> Generators {
    let found = |head: &Option<(Name, Vec<usize>)>| {
        head.clone().and_then(|(name, arguments)| {
            Some((generator(builder.interfaces, module, name, arguments.len())?, arguments))
        })
    };
    let generators: Vec<_> = family.heads.iter().map(found).collect();
    let members: Vec<usize> = (0..generators.len()).filter(|member| generators[*member].is_some()).collect();
    if members.is_empty() {
        return Generators::default();
    }
    let tables = builder.variables(family.members.len());
    let table = |(member, generator): (&Member, Option<(Name, Vec<usize>)>)| match (member, generator) {
        (_, Some((generator, arguments))) => {
            let tree = |member: &usize| builder.call_known(Known::ToTree, vec![Expression::Variable(tables[*member])]);
            let generated = builder.call(&generator.qualified(), arguments.iter().map(tree).collect());
            builder.call_known(Known::FromTree, vec![generated])
        }
        (Member::Int, _) => builder.call_known(Known::Integers, vec![]),
        (Member::Float, _) => builder.call_known(Known::Floats, vec![]),
        (Member::Char, _) => builder.call_known(Known::Characters, vec![]),
        _ => {
            let variants = variants(builder, member, &tables);
            builder.call_known(Known::Variants, vec![variants])
        }
    };
    let definitions = tables.iter().copied().zip(family.members.iter().zip(generators).map(table)).collect();
    Generators { members, definitions }
}

/// The module's `genT :: SearchTree a -> … -> SearchTree (T a …)`, if it has one.
fn generator(interfaces: &dyn Interfaces, module: Symbol, data_type: Name, parameters: usize) -> Option<Name> {
    let text = Symbol::from(&format!("gen{}", data_type.text));
    let modules = std::iter::successors(Some(module), |module| interfaces.interface(*module)?.extends);
    let (name, value) = modules.map(|module| Name { module, text }).find_map(|it| Some((it, interfaces.value(it)?)))?;
    let signature = curry_check::expand(&value.scheme.body, interfaces);
    let tree = |of| Type::Constructor(Known::SearchTree.into(), vec![of]);
    let variables = || (0..parameters).map(Type::variable);
    let result = tree(Type::Constructor(data_type, variables().collect()));
    let wanted = variables().rfold(result, |result, variable| Type::function(tree(variable), result));
    (value.scheme.context.is_empty() && signature == wanted).then_some(name)
}

/// Gives `body`, for each root, the function from a code to a value.
pub fn decoders(
    builder: &mut Builder,
    family: &Family,
    generators: &Generators,
    body: impl FnOnce(&mut Builder, &[Expression]) -> Expression,
) -> Expression {
    let names = builder.variables(family.members.len());
    let decoder = |(place, member): (usize, &Member)| {
        let (function, mut arguments) = match member {
            _ if generators.members.contains(&place) => (Known::Generated, vec![generators.table(place)]),
            Member::Int | Member::Float | Member::Char => (Known::LiteralInput, vec![]),
            Member::Function(result) => (Known::FunctionInput, vec![Expression::Variable(names[*result])]),
            _ => (Known::Constructed, vec![variants(builder, member, &names)]),
        };
        let code = builder.variable();
        arguments.push(Expression::Variable(code));
        Expression::lambda(vec![code], builder.call_known(function, arguments))
    };
    let definitions = names.iter().copied().zip(family.members.iter().enumerate().map(decoder)).collect();
    let roots: Vec<_> = family.roots.iter().map(|root| Expression::Variable(names[*root])).collect();
    within(definitions, body(builder, &roots))
}

/// For each constructor, a pair: what `of_members` has for its fields, and a function from the list of its fields.
fn variants(builder: &mut Builder, member: &Member, of_members: &[Variable]) -> Expression {
    let (variants, is_erased) = match member {
        Member::Data(variants) => (&variants[..], false),
        Member::Newtype(_, only) => (std::slice::from_ref(only), true),
        _ => (&[][..], false),
    };
    let variant = |Variant { constructor, fields, .. }: &Variant| {
        let construct = from_list(builder, fields.len(), |_, fields| match is_erased {
            true => Expression::Variable(fields[0]),
            false => Expression::Construct(*constructor, fields.iter().copied().map(Expression::Variable).collect()),
        });
        pair(list(fields.iter().map(|field| Expression::Variable(of_members[*field]))), construct)
    };
    list(Vec::from_iter(variants.iter().map(variant)).into_iter())
}

/// The function from a value of the type to its `Test.Prop.Contracts.Tree`.
pub fn viewer(builder: &mut Builder, of: &Type) -> Expression {
    let family = Family::of([of].into_iter(), builder.interfaces);
    let names = builder.variables(family.members.len());
    let node = |builder: &Builder, variant: &Variant, fields: &[Variable]| {
        let view = |(member, field): (&usize, &Variable)| {
            Expression::apply(Expression::Variable(names[*member]), vec![Expression::Variable(*field)])
        };
        builder
            .call_known(Known::Node, vec![string(&variant.name()), list(variant.fields.iter().zip(fields).map(view))])
    };
    let view = |member: &Member| {
        let value = builder.variable();
        let tree = match member {
            Member::Newtype(_, only) => node(builder, only, &[value]),
            Member::Data(variants) => {
                let branch = |variant: &Variant| {
                    let fields = builder.variables(variant.fields.len());
                    Branch {
                        body: node(builder, variant, &fields),
                        pattern: Pattern::Constructor(variant.constructor, fields),
                    }
                };
                let (scrutinee, branches) = (Expression::Variable(value), variants.iter().map(branch).collect());
                Expression::Case(Box::new(Case {
                    matching: Matching::Flexible,
                    scrutinee,
                    binder: None,
                    branches,
                    default: None,
                }))
            }
            _ => builder.call_known(Known::Leaf, vec![Expression::Variable(value)]),
        };
        Expression::lambda(vec![value], tree)
    };
    let definitions = names.iter().copied().zip(family.members.iter().map(view)).collect();
    within(definitions, Expression::Variable(names[family.roots[0]]))
}

/// `\[x1, …, xn] -> body`
pub fn from_list(
    builder: &mut Builder,
    length: usize,
    body: impl FnOnce(&mut Builder, &[Variable]) -> Expression,
) -> Expression {
    let (items, rests) = (builder.variables(length), builder.variables(length + 1));
    let matched = (0..length).rfold(body(builder, &items), |body, index| {
        let pattern = Pattern::Constructor(known::cons(), vec![items[index], rests[index + 1]]);
        case(Expression::Variable(rests[index]), vec![Branch { pattern, body }], None)
    });
    Expression::lambda(vec![rests[0]], matched)
}

fn within(definitions: Vec<(Variable, Expression)>, body: Expression) -> Expression {
    if definitions.is_empty() { body } else { Expression::LetRec(definitions, Box::new(body)) }
}
