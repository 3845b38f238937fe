//! Conditional rules, guards, `if`, arithmetic, and replacement maps, under every strategy.

use crate::properties::{IRREGULAR, PLAIN, limited, seeds};
use crate::random::{Condition, Features, System, Term, system};
use crate::{STRATEGIES, program, read_text, results, rewrite, run, search, trs};
use curry_rewrite::{Format, Program, Redexes, Settings, Stop, Strategy, Terms};
use std::collections::HashMap;

fn everywhere(program: &Program, expected: &str) {
    for strategy in STRATEGIES {
        assert_eq!(results(program, Settings::new(strategy)).0.as_deref(), Ok(expected), "{strategy:?}");
    }
    assert_eq!(search(program, Redexes::Innermost, 10_000).as_deref(), Ok(expected));
}

/// Innermost rewriting on trees. None if the fuel runs out.
fn normal_form(system: &System, term: &Term, fuel: &mut usize) -> Option<Term> {
    let Term::Apply(symbol, arguments) = term else { unreachable!("the term is ground") };
    *fuel = fuel.checked_sub(1)?;
    let term = Term::Apply(*symbol, arguments.iter().map(|it| normal_form(system, it, fuel)).collect::<Option<_>>()?);
    for ((left, right), conditions) in system.rules.iter().zip(&system.conditions) {
        let mut bindings = HashMap::new();
        let mut holds = term.matches(left, &mut bindings);
        for condition in conditions {
            let mut value = |side: &Term| normal_form(system, &side.instance(&bindings), fuel);
            holds = holds
                && match condition {
                    Condition::Oriented(side, pattern) => value(side)?.matches(pattern, &mut bindings),
                    Condition::Join(one, other) => value(one)? == value(other)?,
                };
        }
        if holds {
            return normal_form(system, &right.instance(&bindings), fuel);
        }
    }
    Some(term)
}

#[test]
fn random_systems_have_the_results_of_the_definition() {
    let plain = Features { repeated_variables: true, ..PLAIN };
    let mut compared = 0;
    for (strategy, features) in
        [(Strategy::Innermost, IRREGULAR), (Strategy::OnDemand, IRREGULAR), (Strategy::Adaptive, plain)]
    {
        for system in seeds().step_by(3).map(|seed| system(seed, Features { conditions: true, ..features })) {
            for goal in &system.goals {
                let Some(expected) = normal_form(&system, goal, &mut 300) else { continue };
                let settings = Settings { max_steps: 1000, ..limited(strategy) };
                let result = run(&system.to_string(), &goal.to_string(), settings).0;
                assert_eq!(result, Ok(expected.to_string()), "{strategy:?}\n{system}\n{goal}");
                compared += 1;
            }
        }
    }
    assert!(compared > seeds().end);
}

/// These choose other rules than innermost rewriting. Their traces show that each step is one.
#[test]
fn outermost_and_lazy_end_in_normal_forms() {
    for (strategy, features) in [(Strategy::Outermost, IRREGULAR), (Strategy::Lazy, PLAIN)] {
        for system in seeds().step_by(3).map(|seed| system(seed, Features { conditions: true, ..features })) {
            for goal in system.goals.iter().filter(|goal| normal_form(&system, goal, &mut 300).is_some()) {
                let Ok(result) = run(&system.to_string(), &goal.to_string(), limited(strategy)).0 else { continue };
                let again = run(&system.to_string(), &result, limited(strategy)).0;
                assert!(again.is_err() || again == Ok(result), "{strategy:?}\n{system}\n{goal}");
            }
        }
    }
}

const NUMBERS: &str = "(VAR x y u v) (RULES
  plus(0,y) -> y  plus(s(x),y) -> s(plus(x,y))
  fib(0) -> pair(0,s(0))
  fib(s(x)) -> pair(v,plus(u,v)) | fib(x) -> pair(u,v)
  same(x,y) -> true | x -><- y
  second(x) -> v | pair(u,v) -><- fib(x))";

#[test]
fn oriented_conditions_bind_and_join_conditions_compare() {
    everywhere(&trs(NUMBERS, "fib(s(s(s(s(0)))))", None), "pair(s(s(s(0))),s(s(s(s(s(0))))))");
    everywhere(&trs(NUMBERS, "same(plus(s(0),s(0)),s(s(0)))", None), "true");
    everywhere(&trs(NUMBERS, "same(plus(s(0),x),x)", None), "same(s(x),x)");
    everywhere(&trs(NUMBERS, "second(s(s(0)))", None), "s(s(0))");
}

#[test]
fn a_side_that_two_rules_have_is_evaluated_once() {
    let source = format!(
        "REC-SPEC Parity SORTS B N CONS yes : -> B no : -> B z : -> N s : N -> N OPNS odd : N -> B VARS X Y : N RULES
         odd(z) -> no  odd(s(X)) -> no if odd(X) = yes  odd(s(Y)) -> yes if odd(Y) <> yes and-if Y = Y
         EVAL odd({}z{}) END-SPEC",
        "s(".repeat(41),
        ")".repeat(41)
    );
    let program = read_text(Format::Rec, &source, &Terms::new(Vec::new())).unwrap();
    for strategy in STRATEGIES {
        let (result, statistics) = results(&program, limited(strategy));
        assert_eq!((result.as_deref(), statistics.rewrites), (Ok("yes"), 42), "{strategy:?}");
    }
}

#[test]
fn conditions_that_nest_for_ever_stop_at_the_memory_limit() {
    let program = trs("(VAR x) (RULES f(x) -> a | f(s(x)) -> a)", "f(a)", None);
    for strategy in STRATEGIES {
        assert_eq!(results(&program, Settings { max_memory: 2 << 20, ..Settings::new(strategy) }).0, Err(Stop::Memory));
    }
    assert_eq!(search(&program, Redexes::All, 100), Err(Stop::Memory));
}

const ARITHMETIC: &str = "
data Tree = Leaf | Node Tree Int Tree
factorial n = if n == 0 then 1 else n * factorial (n - 1)
sign n | n < 0 = -1 | n == 0 = 0 | otherwise = 1
collatz n | n == 1 = 0 | n `mod` 2 == 0 = 1 + collatz (n `div` 2) | n > 1 && not (n < 0) = 1 + collatz (3 * n + 1)
name 7 = True
total n sum | n == 0 = sum | sum >= 0 = total (n - 1) (sum + n * n * n * n * n)
loop = loop";

#[test]
fn guards_and_arithmetic() {
    for (goal, expected) in [
        ("factorial 25", "15511210043330985984000000"),
        ("factorial 25 `div` negate 620448401733239439360000", "-25"),
        ("[sign (2 - 5), sign 0, sign 6]", "[-1,0,1]"),
        ("collatz 7", "16"),
        ("(name (3 + 4), name (3 + 3))", "(True,name 6)"),
        ("[- 7 `div` 2, (-7) `div` 2, (-7) `quot` 2, (-7) `mod` 2, (-7) `rem` 2]", "[-3,-4,-3,1,-1]"),
        ("[abs (-9223372036854775807 - 1), max 1 2 - min 3 4]", "[9223372036854775808,-1]"),
        ("Just (1 - 2 * 3 - 4)", "Just (-9)"),
        ("1 `div` 0", "div 1 0"),
        (
            "[Node Leaf (20 + 21) Leaf == Node Leaf (1 + 40) Leaf, \"ab\" /= \"ac\", Leaf == Node Leaf 1 Leaf]",
            "[True,True,False]",
        ),
        ("(True || loop, False && loop)", "(True,False)"),
    ] {
        everywhere(&program(ARITHMETIC, Some(goal)), expected);
    }
}

#[test]
fn a_variable_leaves_guards_and_branches_undecided() {
    everywhere(&program(ARITHMETIC, Some("sign (x + (1 + 1))")), "sign (x + 2)");
    everywhere(&program(ARITHMETIC, Some("x == Leaf")), "x == Leaf");
    everywhere(&program(ARITHMETIC, Some("factorial n")), "if n == 0 then 1 else n * factorial (n - 1)");
}

#[test]
fn integers_survive_collections() {
    let sum: u128 = (1..=12_000u128).map(|number| number.pow(5)).sum();
    for strategy in STRATEGIES {
        assert_eq!(rewrite(ARITHMETIC, "total 12000 0", strategy).0, sum.to_string(), "{strategy:?}");
    }
}

#[test]
fn a_module_keeps_its_own_operators() {
    let source =
        "data N = Z | S N\ndata Bool = False | True\nZ + n = n\nS m + n = S (m + n)\nm * _ = m\nf n | n == Z = True";
    everywhere(&program(source, Some("(S Z + S Z * Z, f Z, -1 + Z)")), "(S (S Z),True,(-1) + Z)");
}

#[test]
fn every_strategy_keeps_to_a_replacement_map() {
    let source = "(VAR x y) (STRATEGY CONTEXTSENSITIVE (cons 1))
      (RULES from(x) -> cons(x,from(s(x)))  tail(cons(x,y)) -> y  a -> b  twice(x) -> cons(x,x)  both -> cons(a,a)
             peek(cons(x,cons(y,b))) -> y)";
    everywhere(&trs(source, "tail(from(b))", None), "cons(s(b),from(s(s(b))))");
    for strategy in [Strategy::Innermost, Strategy::Outermost, Strategy::Adaptive, Strategy::OnDemand] {
        let result = |goal| results(&trs(source, goal, None), Settings::new(strategy)).0.unwrap();
        let is_outermost = matches!(strategy, Strategy::Outermost | Strategy::Adaptive);
        assert_eq!(result("twice(s(a))"), if is_outermost { "cons(s(b),s(a))" } else { "cons(s(b),s(b))" });
        assert_eq!(result("both"), "cons(b,a)");
        assert_eq!(result("peek(from(b))"), "peek(cons(b,from(s(b))))");
        assert_eq!(trs(source, "a", None).check(Some(strategy)), []);
    }
}
