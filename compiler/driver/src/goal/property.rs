//! Finds the properties of a module, and writes the entry that tests one. The inputs come from the structure of the
//! argument types, smallest first; the library module `Test.Prop.Runner` does the rest.

use super::answer::{case, with_texts};
use super::builder::{Builder, list, number, pair};
use super::family::{Family, Member, Variant};
use super::{Entry, after};
use crate::{Outcome, Workspace};
use curry_check::{Interfaces, Name, Type, ValueKind};
use curry_core::{Branch, Expression, Pattern, Variable, known};
use curry_source::{Span, Symbol};
use curry_syntax::{Body, DeclarationKind, ExpressionKind, PatternKind};

const TYPES: &str = "Test.Prop.Types";
const SEARCH_TREE: &str = "Control.Search.SearchTree";
const RUNNER: &str = "Test.Prop.Runner";

/// A top-level function whose result is `Prop` or `PropIO`, and that is no helper of other tests.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    pub name: Name,
    pub span: Span,
    parameters: usize,
    pub is_action: bool,
}

impl Workspace {
    /// In the order of the text, private ones too.
    pub fn properties(&self, module: Symbol) -> Vec<Property> {
        let values = self.interface(module).into_iter().flat_map(|interface| &interface.values);
        let functions = values.filter(|(_, value)| value.kind == ValueKind::Function);
        let mut properties: Vec<Property> = functions
            .filter_map(|(&text, value)| {
                let signature = curry_check::expand(&value.scheme.body, self);
                let (parameters, Type::Constructor(result, _)) = signature.arguments_and_result() else { return None };
                let (name, is_action) = (Name { module, text }, result.text == "PropIO");
                let property = Property { name, span: value.span, parameters: parameters.len(), is_action };
                (result.module == TYPES && (is_action || result.text == "Prop")).then_some(property)
            })
            .collect();
        properties.retain(|property| !self.is_helper(property));
        properties.sort_by_key(|property| property.span);
        properties
    }

    /// An action with parameters that another function calls is part of other tests. Its parameters are such things as
    /// names of files, which must not be made up.
    fn is_helper(&self, property: &Property) -> bool {
        let name = property.name.qualified();
        let calls_it = |function: &&curry_core::Function| {
            let mut found = false;
            function.body.walk(|inner| found |= matches!(inner, Expression::Call(called, _) if *called == name));
            found
        };
        // The functions that the compiler makes of its local ones have its name before a `#`.
        let is_other = |function: &curry_core::Function| function.name.split('#').next() != Some(name.as_str());
        let functions = self.modules.values().flat_map(|module| &module.core.functions);
        property.is_action && property.parameters > 0 && functions.filter(calls_it).any(is_other)
    }

    /// The action that tests a property on at most so many inputs. It is an error if they have no `Data` instance.
    /// `default_type` is a type of the Prelude for the variables in its signature.
    pub fn test(&mut self, property: &Property, tests: u64, default_type: Option<&str>) -> Outcome<Entry> {
        let equivalence = self.equivalence(property);
        let count = equivalence.as_ref().map_or(property.parameters, |(_, parameters)| *parameters);
        let variables: Vec<String> = (1..=count).map(|number| format!("input'{number}")).collect();
        let mut arguments = variables.clone();
        let scheme = self.value(property.name).map(|value| curry_check::expand(&value.scheme.body, self));
        if let (Some(scheme), Some(default_type), None) = (&scheme, default_type, &equivalence) {
            for (argument, parameter) in arguments.iter_mut().zip(scheme.arguments_and_result().0) {
                if let Some(example) = constraining(parameter, default_type) {
                    *argument = format!("(Prelude.asTypeOf {argument} {example})");
                }
            }
        }
        let applied = |function: &str| format!("({function}) {}", arguments.join(" "));
        let mut text = match &equivalence {
            Some(([left, operator, right], _)) => format!("{} {operator} {}", applied(left), applied(right)),
            None => applied(&property.name.text),
        };
        if !variables.is_empty() {
            text += &format!(" where {} free", variables.join(", "));
        }
        let parsed = curry_syntax::parse_goal(self.add_file("<test>", &text), &text);
        let outcome = parsed.tree.map(|goal| {
            self.entry_around(Some(property.name.module), &goal, |builder, goal| {
                let inputs = inputs(builder, goal, property.name.module);
                let describe = from_list(builder, goal.variables.len(), |builder, arguments| {
                    let types = goal.variables.iter().map(|(_, printed)| printed);
                    let parts: Vec<_> = arguments.iter().copied().zip(types).collect();
                    with_texts(builder, &[], &parts, |_, texts| list(texts.into_iter()))
                });
                let apply = from_list(builder, goal.variables.len(), |builder, arguments| {
                    builder.call(&goal.function, arguments.iter().copied().map(Expression::Variable).collect())
                });
                let runner = if property.is_action { "testAction" } else { "testProperty" };
                (runner_call(builder, runner, vec![number(tests as usize), inputs, describe, apply]), true)
            })
        });
        after(parsed.diagnostics, outcome)
    }

    /// For a property `name = f <=> g`, the texts of these three and the number of arguments that `f` takes. The
    /// library cannot apply functions of a type that it does not know.
    fn equivalence(&mut self, property: &Property) -> Option<([String; 3], usize)> {
        let text = Some(self.text(property.span.file)).filter(|text| text.contains("<=>"))?;
        let tree = self.parse_again(property.span.file)?;
        let rule = tree.declarations.iter().find_map(|declaration| match &declaration.kind {
            DeclarationKind::Equation(rule) => {
                matches!(rule.left.kind, PatternKind::Name(name) if name.text == property.name.text).then_some(rule)
            }
            _ => None,
        })?;
        let Body::Plain(curry_syntax::Expression { kind: ExpressionKind::Chain(chain), span }) = &rule.right.body
        else {
            return None;
        };
        let (operator, _) = chain.rest.iter().find(|(operator, _)| operator.text == "<=>")?;
        let loosest = ["==>", "$"];
        if !rule.right.locals.is_empty() || chain.rest.iter().any(|(other, _)| loosest.contains(&other.text.as_str())) {
            return None;
        }
        let cuts = [span.start, operator.span.start, operator.span.end, span.end].map(|offset| offset as usize);
        let pieces = [0, 1, 2].map(|piece| text[cuts[piece]..cuts[piece + 1]].to_owned());
        let scheme = self.type_of(Some(property.name.module), &pieces[0]).result?;
        Some((pieces, curry_check::expand(&scheme.body, self).arguments_and_result().0.len()))
    }
}

/// An expression that has a type if its variables are the default type, as far as they stand in lists and tuples. The
/// names of other types need not be in scope.
fn constraining(parameter: &Type, default_type: &str) -> Option<String> {
    let part = |inner| constraining(inner, default_type).unwrap_or_else(|| "Prelude.failed".to_owned());
    match parameter {
        Type::Variable(_, arguments) if arguments.is_empty() => {
            Some(format!("(Prelude.failed :: Prelude.{default_type})"))
        }
        Type::Constructor(name, parts) if name.is_prelude("[]") => Some(format!("[{}]", part(parts.first()?))),
        Type::Constructor(name, parts) if name.is_prelude("Maybe") => {
            Some(format!("(Prelude.Just {})", part(parts.first()?)))
        }
        Type::Constructor(name, parts) if name.tuple_size().is_some() => {
            Some(format!("({})", Vec::from_iter(parts.iter().map(part)).join(", ")))
        }
        _ => None,
    }
}

/// For each argument, its values by their size.
fn inputs(builder: &mut Builder, goal: &curry_check::Goal, module: Symbol) -> Expression {
    let family = Family::of(goal.variables.iter().map(|(_, printed)| &printed.shape), builder.interfaces);
    let tables = builder.variables(family.members.len());
    let of = |members: &[usize]| list(members.iter().map(|member| Expression::Variable(tables[*member])));
    let mut table = |member: &Member| match member {
        Member::Int => runner_call(builder, "integers", vec![]),
        Member::Float => runner_call(builder, "floats", vec![]),
        Member::Char => runner_call(builder, "characters", vec![]),
        Member::Opaque => runner_call(builder, "variants", vec![list(std::iter::empty())]),
        // A step of size keeps a recursion through newtypes alone from looping.
        Member::Newtype(_, Variant { fields, .. }) => {
            let erased = from_list(builder, 1, |_, fields| Expression::Variable(fields[0]));
            runner_call(builder, "variants", vec![list([pair(of(fields), erased)].into_iter())])
        }
        Member::Data(variants) => {
            let variant = |Variant { constructor, fields, .. }: &Variant| {
                let construct = |_: &mut Builder, fields: &[Variable]| {
                    Expression::Construct(*constructor, fields.iter().copied().map(Expression::Variable).collect())
                };
                pair(of(fields), from_list(builder, fields.len(), construct))
            };
            let variants: Vec<Expression> = variants.iter().map(variant).collect();
            runner_call(builder, "variants", vec![list(variants.into_iter())])
        }
    };
    let mut definitions: Vec<_> = tables.iter().zip(&family.members).map(|(name, it)| (*name, table(it))).collect();
    for ((_, table), head) in definitions.iter_mut().zip(&family.heads) {
        let Some((name, arguments)) = head else { continue };
        if let Some(generator) = generator(builder.interfaces, module, *name, arguments.len()) {
            let tree = |member: &usize| runner_call(builder, "toTree", vec![Expression::Variable(tables[*member])]);
            let generated = builder.call(&generator.qualified(), arguments.iter().map(tree).collect());
            *table = runner_call(builder, "fromTree", vec![generated]);
        }
    }
    if definitions.is_empty() { of(&[]) } else { Expression::LetRec(definitions, Box::new(of(&family.roots))) }
}

/// The module's `genT :: SearchTree a -> … -> SearchTree (T a …)`, if it has one.
fn generator(interfaces: &dyn Interfaces, module: Symbol, data_type: Name, parameters: usize) -> Option<Name> {
    let name = Name { module, text: Symbol::from(&format!("gen{}", data_type.text)) };
    let scheme = &interfaces.value(name)?.scheme;
    let signature = curry_check::expand(&scheme.body, interfaces);
    let tree = |of| Type::Constructor(Name { module: SEARCH_TREE.into(), text: "SearchTree".into() }, vec![of]);
    let variables = || (0..parameters).map(Type::variable);
    let result = tree(Type::Constructor(data_type, variables().collect()));
    let wanted = variables().rfold(result, |result, variable| Type::function(tree(variable), result));
    (scheme.context.is_empty() && signature == wanted).then_some(name)
}

/// `\[x1, …, xn] -> body`
fn from_list(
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

fn runner_call(builder: &Builder, name: &str, arguments: Vec<Expression>) -> Expression {
    builder.call(&format!("{RUNNER}.{name}"), arguments)
}
