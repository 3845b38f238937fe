//! Random patterns over `data T = A | B T | C T T`. The Core of each graph is run, and held to matching row by row.

use super::*;
use curry_core::{Callee, Constructor, Expression, Function, Literal, Matching, Pattern, Variable, known};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rustc_hash::FxHashMap;

const ARGUMENTS: usize = 3;

/// A pattern, in which none is a variable; or a value, which has none. A constructor's tag is its arity.
#[derive(Clone, Debug)]
struct Term(Option<Vec<Term>>);

/// The patterns of a row, and the value of its guard if it has one.
type Rule = (Vec<Term>, Option<bool>);

/// A subterm, by its address.
type Place = *const Term;

fn constructor(arity: usize) -> Constructor {
    let (name, arity) = (["A", "B", "C"][arity].into(), arity as u32);
    Constructor { name, tag: arity, arity, siblings: 3, siblings_with_fields: 2 }
}

fn terms(variables: f64) -> impl Strategy<Value = Vec<Term>> {
    let leaf = prop::bool::weighted(variables).prop_map(|is_variable| Term((!is_variable).then(Vec::new)));
    let term = leaf.prop_recursive(2, 6, 2, |inner| prop::collection::vec(inner, 1..3).prop_map(|it| Term(Some(it))));
    prop::collection::vec(term, ARGUMENTS)
}

fn table(rules: &[Rule]) -> Table {
    fn tests(table: &mut Table, patterns: &[Term], first: Position, uses: &mut Vec<Position>) -> Vec<TestId> {
        let mut all = Vec::new();
        for (Term(pattern), position) in patterns.iter().zip(first..) {
            let Some(fields) = pattern else {
                uses.push(position);
                continue;
            };
            let head = table.head(Head::Constructor(constructor(fields.len())));
            let first = table.open(position, head).start;
            let below = tests(table, fields, first, uses);
            all.push(table.test(position, head, below));
        }
        all
    }
    let mut table = Table::new(rules[0].0.len());
    for (patterns, guard) in rules {
        let mut uses = Vec::new();
        let tests = tests(&mut table, patterns, 0, &mut uses);
        table.rows.push(Row { tests, uses, falls_through: guard.is_some() });
    }
    table
}

/// A leaf is a call with the number of its row and its variables, behind the row's guard.
struct Numbered<'a>(u32, &'a [Rule]);

impl Leaves for Numbered<'_> {
    fn fresh(&mut self) -> Variable {
        self.0 += 1;
        Variable(self.0 - 1)
    }

    fn leaf(&mut self, row: usize, variables: Vec<Variable>, otherwise: Option<Expression>) -> Expression {
        let result = Expression::Call(row.to_string().as_str().into(), crate::build::variables(&variables));
        crate::build::condition(crate::build::boolean(self.1[row].1 != Some(false)), result, otherwise)
    }
}

fn verified_core(table: &Table, graph: &Graph, rules: &[Rule]) -> Expression {
    let mut leaves = Numbered(table.arguments as u32, rules);
    let parameters: Vec<_> = (0..leaves.0).map(Variable).collect();
    let body = emit(table, graph, Matching::Rigid, Subject::Variables(parameters.clone()), &mut leaves);
    let function = Function::generated("f".into(), parameters, body, leaves.0);
    function.verify(&|_| Callee::Unknown).unwrap();
    function.body
}

#[derive(Default)]
struct Outcome {
    /// The rows that applied, with what their variables stood for.
    results: Vec<(usize, Vec<Place>)>,
    inspected: Vec<Place>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Term(&'a Term),
    Tag(u32),
}

#[derive(Default)]
struct Interpreter<'a> {
    values: FxHashMap<Variable, Value<'a>>,
    joins: FxHashMap<u32, &'a curry_core::Join>,
    outcome: Outcome,
}

impl<'a> Interpreter<'a> {
    fn outcome(body: &'a Expression, arguments: &'a [Term]) -> Outcome {
        let values = (0..).map(Variable).zip(arguments.iter().map(Value::Term)).collect();
        let mut interpreter = Interpreter { values, ..Interpreter::default() };
        interpreter.run(body);
        interpreter.outcome
    }

    fn value(&self, expression: &Expression) -> Value<'a> {
        match expression {
            Expression::Variable(variable) => self.values[variable],
            Expression::Literal(Literal::Int(exit)) => Value::Tag(*exit as u32),
            Expression::Construct(it, _) if *it == known::tuple(0) => Value::Tag(u32::MAX),
            Expression::Construct(it, _) => Value::Tag(it.tag),
            other => panic!("{other} is no atom"),
        }
    }

    fn run(&mut self, expression: &'a Expression) {
        match expression {
            Expression::Fail => {}
            Expression::Or(left, right) => [left, right].into_iter().for_each(|side| self.run(side)),
            Expression::Call(row, variables) => {
                let place = |it| if let Value::Term(term) = self.value(it) { term as Place } else { panic!("no term") };
                let places = variables.iter().map(place).collect();
                self.outcome.results.push((row.parse().unwrap(), places));
            }
            Expression::Join(join) => {
                self.joins.insert(join.label.0, join);
                self.run(&join.body)
            }
            Expression::Jump(label, arguments) => {
                let values: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
                self.values.extend(self.joins[&label.0].parameters.iter().copied().zip(values));
                self.run(&self.joins[&label.0].definition)
            }
            Expression::Case(case) => {
                let (tag, fields) = match self.value(&case.scrutinee) {
                    Value::Tag(tag) => (tag, &[][..]),
                    Value::Term(term) => {
                        self.outcome.inspected.push(term);
                        term.0.as_deref().map(|fields| (fields.len() as u32, fields)).unwrap()
                    }
                };
                let taken = case.branches.iter().find(|branch| match &branch.pattern {
                    Pattern::Constructor(constructor, _) => constructor.tag == tag,
                    Pattern::Literal(literal) => *literal == Literal::Int(tag.into()),
                });
                let names = taken.iter().flat_map(|branch| branch.pattern.variables());
                self.values.extend(names.copied().zip(fields.iter().map(Value::Term)));
                taken.map(|branch| &branch.body).or(case.default.as_ref()).into_iter().for_each(|it| self.run(it));
            }
            other => panic!("matching does not make {other}"),
        }
    }
}

/// Tries every row from the top, or only up to the first that applies. A place counts when it is first inspected.
fn row_by_row(rules: &[Rule], arguments: &[Term], only_first: bool) -> Outcome {
    fn matches(patterns: &[Term], values: &[Term], bound: &mut Vec<Place>, seen: &mut Vec<Place>) -> bool {
        patterns.iter().zip(values).all(|(pattern, value)| {
            let (Some(patterns), Some(fields)) = (&pattern.0, &value.0) else {
                bound.push(value);
                return true;
            };
            if !seen.contains(&(value as Place)) {
                seen.push(value);
            }
            patterns.len() == fields.len() && matches(patterns, fields, bound, seen)
        })
    }
    let mut outcome = Outcome::default();
    for (row, (patterns, guard)) in rules.iter().enumerate() {
        let mut bound = Vec::new();
        if matches(patterns, arguments, &mut bound, &mut outcome.inspected) && *guard != Some(false) {
            outcome.results.push((row, bound));
            if only_first {
                break;
            }
        }
    }
    outcome
}

fn rules() -> impl Strategy<Value = Vec<Rule>> {
    prop::collection::vec((terms(0.8), prop::option::of(prop::bool::weighted(0.2))), 1..7)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(500) })]

    #[test]
    fn an_automaton_inspects_only_what_top_down_matching_does_and_once(
        rules in rules(),
        values in prop::collection::vec(terms(0.0), 20),
    ) {
        let table = table(&rules);
        let graph = automaton(&table);
        prop_assume!(graph.exact);
        let body = verified_core(&table, &graph, &rules);
        for arguments in &values {
            let (ours, plain) = (Interpreter::outcome(&body, arguments), row_by_row(&rules, arguments, true));
            prop_assert_eq!(ours.results, plain.results);
            for (index, place) in ours.inspected.iter().enumerate() {
                prop_assert!(plain.inspected.contains(place) && !ours.inspected[..index].contains(place));
            }
        }
    }

    #[test]
    fn a_tree_applies_every_rule_that_matches(rules in rules(), values in prop::collection::vec(terms(0.0), 20)) {
        let mut table = table(&rules);
        let graph = definitional_tree(&mut table, rules.len(), None);
        let body = verified_core(&table, &graph, &rules);
        for arguments in &values {
            let mut results = Interpreter::outcome(&body, arguments).results;
            results.sort();
            prop_assert_eq!(results, row_by_row(&rules, arguments, false).results);
        }
    }
}

/// `width` arguments, of which the given ones must be `A`.
fn row(width: usize, tested: &[usize]) -> Rule {
    ((0..width).map(|index| Term(tested.contains(&index).then(Vec::new))).collect(), None)
}

#[test]
fn equal_states_are_shared() {
    // As a tree, each row would double the tests of the later ones.
    let rules: Vec<_> = (0..40).map(|index| row(80, &[2 * index, 2 * index + 1])).collect();
    let graph = automaton(&table(&rules));
    assert!(graph.exact);
    assert_eq!(graph.states.len(), 1 + 40 * 3);
}

#[test]
fn patterns_without_a_small_automaton_are_matched_in_parts() {
    // The later rows ask again for all that the earlier ones have seen, so no two paths know the same.
    let pairs = |offset| (0..30).map(move |index| row(90, &[index, offset + index]));
    let rules: Vec<_> = pairs(30).chain(pairs(60)).collect();
    let table = table(&rules);
    let graph = automaton(&table);
    assert!(!graph.exact && graph.states.len() < 2000);
    let body = verified_core(&table, &graph, &rules);
    for matched in [vec![3, 33, 63], vec![3, 7, 67], vec![29, 89], vec![0, 1, 2]] {
        let value = |index| Term(Some(if matched.contains(&index) { vec![] } else { vec![Term(Some(vec![]))] }));
        let arguments: Vec<_> = (0..90).map(value).collect();
        assert_eq!(Interpreter::outcome(&body, &arguments).results, row_by_row(&rules, &arguments, true).results);
    }
}
