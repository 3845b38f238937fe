//! The program that tests a property. It is checked as a goal whose free variables are the arguments:
//!
//! | claim | goal |
//! | --- | --- |
//! | `p` | `p x y` |
//! | `f <=> g`, `f'spec` | `(f'pre x y && g'pre x y, f x y, g x y)` |
//! | `f'post` | `(f'pre x y, let r = f x y in (r, f'post x y r))` |
//!
//! The library's modules below `Test.Prop` do the rest, with functions that are written here for the types.

use super::conversions::{decoders, from_list, generators, viewer};
use super::find::{Claim, Property, precondition_of};
use crate::goal::answer::with_texts;
use crate::goal::builder::{Builder, list};
use crate::goal::family::Family;
use crate::goal::{Entry, normal_form};
use crate::{Outcome, Workspace};
use curry_check::{Goal, Name, Scheme, Type};
use curry_core::{Definitions, Expression, Known, Literal, Matching, known};
use curry_source::Symbol;
use indexmap::IndexSet;

/// More would only thin each other out.
const MOST_LITERALS: usize = 200;

pub struct Test {
    /// An action that does what the host's request says.
    pub entry: Entry,
    /// Its roots are the types of the arguments.
    pub family: Family,
    /// The members that the module has a generator for.
    pub generated: Vec<usize>,
    /// The types of the arguments, as text.
    pub arguments: Vec<String>,
    /// What the type variables in them stand for.
    pub type_variables: Vec<(Symbol, String)>,
    /// Those of the user's code that the property reaches, the nearest first.
    pub literals: Vec<Literal>,
    /// Whether its arguments and results may be partial.
    pub is_partial: bool,
}

impl Workspace {
    /// `default_type` is a type of the Prelude for type variables, and `is_ground` keeps an equivalence to whole values.
    /// The error says why the property cannot be tested.
    pub fn test(
        &mut self,
        property: &Property,
        default_type: Option<&str>,
        is_ground: bool,
    ) -> Result<Test, Vec<String>> {
        let scope = Some(property.module);
        let subject = match &property.claim {
            Claim::Equivalence { left, right } => format!("Prelude.asTypeOf ({left}) ({right})"),
            Claim::Specification { function, specification } => {
                format!("Prelude.asTypeOf ({function}) {specification}")
            }
            Claim::Stated { function, .. } | Claim::Postcondition { function, .. } => format!("({function})"),
        };
        let scheme = errors_of(self.type_of(scope, &subject))?;
        let signature = curry_check::expand(&scheme.body, self);
        let (parameters, result) = signature.arguments_and_result();
        let is_comparison = matches!(property.claim, Claim::Equivalence { .. } | Claim::Specification { .. });
        if result.head().is_some_and(|name| name.is(Known::Io)) {
            return Err(vec!["the results are actions, which cannot be looked into".to_owned()]);
        }
        let text = self.goal_text(property, parameters.len());
        let parsed = curry_syntax::parse_goal(self.add_file("<test>", &text), &text);
        let goal = errors_of(Outcome { result: parsed.tree, diagnostics: parsed.diagnostics })?;
        let default_type = default_type.map_or(Known::Int.into(), Name::prelude);
        let checked = errors_of(curry_check::check_test(&goal, self.goal_options(scope), self, default_type))?;

        let types = || checked.variables.iter().map(|(_, printed)| &printed.shape);
        let (family, is_partial) = (Family::of(types(), self), is_comparison && !is_ground);
        let mut generated = vec![];
        let entry = self.entry_around(&checked, |builder| {
            let generators = generators(builder, &family, property.module);
            generated = generators.members.clone();
            let body = decoders(builder, &family, &generators, |builder, decoders| {
                let describers = describers(builder, &checked, decoders);
                let test = test_of(builder, &checked, property, decoders, is_partial);
                builder.call_known(Known::RunTests, vec![generators.tables(), describers, test])
            });
            (generators.around(body), true)
        });
        let mut instances = vec![];
        parameters.iter().zip(types()).for_each(|(general, special)| instantiate(general, special, &mut instances));
        let type_variables = instances.iter().map(|(at, of)| (scheme.variables[*at as usize], type_text(of))).collect();
        let (arguments, literals) = (types().map(type_text).collect(), self.literals(&entry));
        Ok(Test { entry, family, generated, arguments, type_variables, literals, is_partial })
    }

    fn goal_text(&mut self, property: &Property, parameters: usize) -> String {
        let variables: Vec<String> = (1..=parameters).map(|number| format!("input'{number}")).collect();
        let applied = |function: &str| format!("({function}) {}", variables.join(" "));
        let mut precondition = |functions: &[&String]| {
            let names = functions.iter().map(|function| precondition_of(function));
            let defined = names.filter(|name| !self.describe(Some(property.module), name).is_empty());
            format!("Prelude.and [{}]", Vec::from_iter(defined.map(|name| applied(&name))).join(", "))
        };
        let expression = match &property.claim {
            Claim::Stated { function, .. } => applied(function),
            Claim::Equivalence { left, right } | Claim::Specification { function: left, specification: right } => {
                let (condition, left, right) = (precondition(&[left, right]), applied(left), applied(right));
                format!("(\\l r -> ({condition}, Prelude.asTypeOf l r, r)) ({left}) ({right})")
            }
            Claim::Postcondition { function, condition } => {
                let (before, after, result) = (precondition(&[function]), applied(condition), applied(function));
                format!("({before}, (\\result' -> (result', {after} result' Prelude.&& Prelude.True)) ({result}))")
            }
        };
        if variables.is_empty() { expression } else { format!("{expression} where {} free", variables.join(", ")) }
    }

    fn literals(&self, entry: &Entry) -> Vec<Literal> {
        let definitions = self.with_entry(entry);
        let (mut reached, mut literals, mut done) = (IndexSet::from([entry.function]), vec![], 0);
        while let Some(&name) = reached.get_index(done).filter(|_| literals.len() < MOST_LITERALS) {
            done += 1;
            let Some(function) = definitions.function(name).filter(|_| self.library.function(name).is_none()) else {
                continue;
            };
            let mut add = |literal: &Literal| literals.extend((!literals.contains(literal)).then(|| literal.clone()));
            function.body.walk(|inner| match inner {
                Expression::Call(called, _) => _ = reached.insert(*called),
                Expression::Literal(literal) => add(literal),
                Expression::Case(case) => case.branches.iter().for_each(|branch| {
                    if let curry_core::Pattern::Literal(literal) = &branch.pattern {
                        add(literal);
                    }
                }),
                _ => {}
            });
        }
        literals
    }
}

/// For each argument, a function from its code to its text.
fn describers(builder: &mut Builder, goal: &Goal, decoders: &[Expression]) -> Expression {
    let describer = |((_, printed), decoder): (&(_, _), &Expression)| {
        let (code, value) = (builder.variable(), builder.variable());
        let decoded = normal_form(Expression::apply(decoder.clone(), vec![Expression::Variable(code)]));
        let text = with_texts(builder, &[], &[(value, printed)], |_, mut texts| texts.remove(0));
        Expression::lambda(vec![code], Expression::force(Matching::Flexible, decoded, Some(value), text))
    };
    list(Vec::from_iter(goal.variables.iter().zip(decoders).map(describer)).into_iter())
}

/// From the codes of the arguments to the results of the tests.
fn test_of(
    builder: &mut Builder,
    goal: &Goal,
    property: &Property,
    decoders: &[Expression],
    is_partial: bool,
) -> Expression {
    let function = from_list(builder, decoders.len(), |builder, codes| {
        let decoded =
            |(decoder, code): (&Expression, &_)| Expression::apply(decoder.clone(), vec![Expression::Variable(*code)]);
        let value = builder.call(&goal.function, decoders.iter().zip(codes).map(decoded).collect());
        match property.claim {
            Claim::Stated { .. } => value,
            Claim::Postcondition { .. } => {
                let view = viewer(builder, component(component(&goal.result.shape, 1), 0));
                builder.call_known(Known::Satisfied, vec![view, value])
            }
            Claim::Equivalence { .. } | Claim::Specification { .. } => {
                let view = viewer(builder, component(&goal.result.shape, 1));
                builder.call_known(
                    Known::Equivalent,
                    vec![Expression::Construct(known::boolean(is_partial), vec![]), view, value],
                )
            }
        }
    });
    builder.call_known(if property.is_action() { Known::TestAction } else { Known::TestProperty }, vec![function])
}

fn component(tuple: &Type, place: usize) -> &Type {
    match tuple {
        Type::Constructor(_, components) => &components[place],
        _ => unreachable!("the goal is written as a tuple"),
    }
}

/// Notes what each variable of a type is in one of its instances.
fn instantiate<'a>(general: &Type, special: &'a Type, instances: &mut Vec<(u32, &'a Type)>) {
    match (general, special) {
        (Type::Variable(index, applied), _)
            if applied.is_empty() && instances.iter().all(|(known, _)| known != index) =>
        {
            instances.push((*index, special));
        }
        (Type::Constructor(_, general) | Type::Variable(_, general), Type::Constructor(_, special)) => {
            let pairs: Vec<_> = general.iter().rev().zip(special.iter().rev()).collect();
            pairs.into_iter().rev().for_each(|(general, special)| instantiate(general, special, instances));
        }
        (Type::Function(argument, result), Type::Function(special_argument, special_result)) => {
            instantiate(argument, special_argument, instances);
            instantiate(result, special_result, instances);
        }
        _ => {}
    }
}

fn type_text(of: &Type) -> String {
    Scheme { variables: vec![], context: vec![], body: of.clone() }.to_string()
}

fn errors_of<T>(outcome: Outcome<T>) -> Result<T, Vec<String>> {
    outcome
        .result
        .ok_or_else(|| outcome.diagnostics.into_iter().filter(|it| it.is_error()).map(|it| it.message).collect())
}
