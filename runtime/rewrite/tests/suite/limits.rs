//! Deep terms, long runs and large systems. A cost that grows with the term shows in the counters, or as a hang.

use crate::{STRATEGIES, program, rewrite, run};
use curry_rewrite::{Settings, Stop, Strategy};

const NUMBERS: &str = "
data Nat = Z | S Nat
double Z = Z
double (S n) = S (S (double n))
power Z = S Z
power (S n) = double (power n)
";

fn numeral(value: usize) -> String {
    format!("{}S Z{}", "S (".repeat(value - 1), ")".repeat(value - 1))
}

#[test]
fn a_term_a_million_deep_is_rewritten_and_printed() {
    for strategy in STRATEGIES {
        let (result, statistics) = run(NUMBERS, &format!("power ({})", numeral(20)), Settings::new(strategy));
        assert!(result == Ok(numeral(1 << 20)), "{strategy:?}");
        assert!(statistics.accepted_symbols < 3 * statistics.rewrites, "{strategy:?}: {statistics:?}");
    }
}

/// The redex lies ever deeper below calls that do not match, and the outermost call shares it.
#[test]
fn outermost_does_not_search_from_the_root() {
    let source = format!(
        "{NUMBERS}
down Z x = x
down (S n) x = stuck (down n x)
stuck (S Z) = Z
count Z = Z
count (S n) = count n
watch _ Z = Z
start n x = watch (down n x) x
run (S n) = start n (count n)"
    );
    let (result, statistics) =
        run(&source, &format!("run (power ({}))", numeral(12)), Settings::new(Strategy::Outermost));
    assert_eq!(result.as_deref(), Ok("Z"));
    assert!(statistics.accepted_symbols < 6 * statistics.rewrites, "{statistics:?}");
}

#[test]
fn a_loop_runs_in_constant_space() {
    let source = "
data T = A | B | P T T
{-# STRATEGY choose (1 0) #-}
choose A x _ = x
choose B _ y = y
loop (P A x) = choose A (loop (P B x)) A
loop (P B x) = choose B A (loop (P A x))";
    for strategy in [Strategy::Outermost, Strategy::Adaptive, Strategy::Lazy, Strategy::OnDemand] {
        let settings = Settings { max_steps: 400_000, max_memory: 1 << 20, ..Settings::new(strategy) };
        assert_eq!(run(source, "loop (P A A)", settings).0, Err(Stop::Steps), "{strategy:?}");
    }
}

#[test]
fn endless_growth_stops_at_the_memory_limit() {
    for strategy in STRATEGIES {
        for source in ["data T = Z | S T\ngrow x = S (grow x)", "data T = Z | S T\ngrow x = grow (S x)"] {
            let settings = Settings { max_memory: 2 << 20, ..Settings::new(strategy) };
            assert_eq!(run(source, "grow Z", settings).0, Err(Stop::Memory), "{strategy:?}");
        }
    }
}

#[test]
fn the_step_limit_allows_just_so_many_steps() {
    for strategy in STRATEGIES {
        let limited = |max_steps| run(NUMBERS, "double (S Z)", Settings { max_steps, ..Settings::new(strategy) }).0;
        assert_eq!((limited(1), limited(2)), (Err(Stop::Steps), Ok("S (S Z)".to_owned())));
    }
}

#[test]
fn many_rules_and_long_lists() {
    let rules: String = (0..2000).map(|number| format!("f {number} = {}\n", number + 1)).collect();
    let elements: Vec<String> = (0..5000).map(|number| number.to_string()).collect();
    let source = format!(
        "{{-# STRATEGY (:) (1 -2) #-}}\n{rules}xs = [{}]\nlast [x] = x\nlast (_ : y : ys) = last (y : ys)",
        elements.join(",")
    );
    for strategy in STRATEGIES {
        assert_eq!(rewrite(&source, "(f (f 1997), last xs)", strategy).0, "(1999,4999)", "{strategy:?}");
    }
}

#[test]
fn repeated_variables_compare_shared_terms_as_graphs() {
    let source =
        format!("{NUMBERS}tree Z x = x\ntree (S n) x = tree n (Just (x, x))\nsame x x = True\nother n = tree n Z");
    let goal = format!("same (tree ({0}) Z) (other ({0}))", numeral(60));
    assert_eq!(rewrite(&source, &goal, Strategy::Innermost).0, "True");
}

#[test]
fn an_exponential_closure_is_refused() {
    let row = |rule: usize| (0..48).map(|column| if column % 24 == rule { " True" } else { " _" }).collect::<String>();
    let source: String = (0..24).map(|rule| format!("f{} = {rule}\n", row(rule))).collect();
    let error = program(&source, None).table(&Settings::new(Strategy::Innermost)).unwrap_err();
    assert!(error.message.contains("overlap in too many ways") && error.span.is_some(), "{error:?}");
}

/// Each element is demanded below a constructor that is shared, so thunks and copied paths meet many collections.
#[test]
fn a_long_stream_survives_collections() {
    let source = format!(
        "{NUMBERS}{{-# STRATEGY (:) (1 -2) #-}}
from n = n : from (S n)
everyOther Z (x : _) = x
everyOther (S n) (_ : _ : xs) = everyOther n xs"
    );
    for strategy in [Strategy::Lazy, Strategy::OnDemand, Strategy::Outermost] {
        let (result, _) = rewrite(&source, &format!("everyOther (power ({})) (from Z)", numeral(15)), strategy);
        assert!(result == numeral(1 << 16), "{strategy:?}");
    }
}
