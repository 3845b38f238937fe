//! The worked examples of the three papers. The rewrite counts of the on-demand paper's tables are conformance cases.

use crate::{program, rewrite, run};
use curry_rewrite::{Settings, Strategy};
use insta::assert_snapshot;

const ANALYSED: fn() -> Settings = || Settings { analyse: true, ..Settings::new(Strategy::Adaptive) };

#[test]
fn automata_table_1() {
    let source = "data T = A | G T T\nf _ A _ = A\nf _ _ A = A\nf _ (G _ _) (G _ _) = A";
    let (table, states) = program(source, None).table(&Settings::new(Strategy::Adaptive)).unwrap();
    assert_eq!(states, 10);
    assert_snapshot!(table, @r"
    0  f: accept-symbol 1
    1  _: accept-term 2
    2  A: accept-symbol 3, G: accept-symbol 4, _: accept-term 5
    3  A: reduce 1, _: reduce 1
    4  _: accept-term 6
    5  A: reduce 2
    6  _: accept-term 7
    7  A: reduce 2, G: accept-symbol 8
    8  _: accept-term 9
    9  _: reduce 3
    ");
}

/// The paper's table has 18 rows, of which 6 and 13 are equal.
#[test]
fn automata_table_2() {
    let source = "
data T = A | B T T
f x A y = A
f x y A = A
f x (B s y) (B t z) = h (B y A) (g x A)
g x A = x
h (B x A) A = A
h x A = g A x";
    assert_snapshot!(program(source, None).table(&ANALYSED()).unwrap().0, @r"
    0   f: accept-symbol 1, g: accept-symbol 2, h: accept-symbol 3
    1   _: accept-term 4
    2   _: accept-term 5
    3   B: accept-symbol 6, _: accept-term 7
    4   A: accept-symbol 8, B: accept-symbol 9, _: accept-term 10
    5   A: reduce 4
    6   _: accept-term 11
    7   A: reduce 6 <5,2>
    8   A: reduce 1, _: reduce 1
    9   _: accept-term 12
    10  A: reduce 2
    11  A: accept-symbol 13, _: accept-term 7
    12  _: accept-term 14
    13  A: reduce 5
    14  A: reduce 2, B: accept-symbol 15
    15  _: accept-term 16
    16  _: reduce 3 <13,2>

    rule 1: f x A y = A
    rule 2: f x y A = A
    rule 3: f x (B s y) (B t z) = h (B y A) x
    rule 4: g x A = x
    rule 5: h (B x A) A = A
    rule 6: h x A = g A x
    ");
}

const PROG_1: &str = "
data T = A | B T T | C
f x A y = C
f x y A = h A x
f x (B s y) (B t z) = h (B y A) z
g x C = f (B A x) x (B A x)
g x y = f x (B x y) (h y x)
h (B x A) C = B A x
h (B x A) y = C
h x A = B A x";

const PROG_2: &str = "
data T = A | B T T | C
f x A y = C
f x y A = h A A
f x (B s y) (B t z) = h (B y A) z
g x C = f (B A x) A (B A x)
g x y = f x (B x y) (g y C)
h (B x A) C = g A C
h (B x A) y = f C (g x A) y
h x A = g A x";

/// The paper does not give its terms. This one has calls of all three functions, nested three deep.
fn subject() -> String {
    let mut terms = ["A", "C", "(B A C)", "(B C A)"].map(String::from);
    for _ in 0..3 {
        let [a, b, c, d] = &terms;
        terms = [format!("(f {c} {b} {a})"), format!("(g {a} {d})"), format!("(h {d} {b})"), format!("(B {c} {a})")];
    }
    format!("[{}]", terms.join(", "))
}

#[test]
fn automata_table_4() {
    let mut table = String::new();
    for (name, source) in [("Prog1", PROG_1), ("Prog2", PROG_2)] {
        let (plain, without) = run(source, &subject(), Settings::new(Strategy::Adaptive));
        let (analysed, with) = run(source, &subject(), ANALYSED());
        assert_eq!(plain, analysed);
        assert!(with.accepted_symbols < without.accepted_symbols && with.accepted_terms < without.accepted_terms);
        let row = |it: curry_rewrite::Statistics| [it.rewrites, it.accepted_symbols, it.accepted_terms];
        table += &format!("{name}: rewrites, accept-symbols, accept-terms {:?} -> {:?}\n", row(without), row(with));
    }
    assert_snapshot!(table, @r"
    Prog1: rewrites, accept-symbols, accept-terms [8, 29, 27] -> [8, 22, 17]
    Prog2: rewrites, accept-symbols, accept-terms [21, 46, 45] -> [6, 16, 16]
    ");
}

#[test]
fn automata_section_6_rules_of_prog_2_after_the_analysis() {
    let table = program(PROG_2, None).table(&ANALYSED()).unwrap().0;
    assert_snapshot!(table.split_once("\n\n").unwrap().1, @r"
    rule 1: f x A y = C
    rule 2: f x y A = f A (B A A) C
    rule 3: f x (B s y) (B t z) = h (B y A) z
    rule 4: g x C = C
    rule 5: g x y = f x (B x y) C
    rule 6: h (B x A) C = C
    rule 7: h (B x A) y = f C (f x (B x A) C) y
    rule 8: h x A = g A x
    ");
}

const STREAMS: &str = "
data Nat = Z | S Nat
data Stream = Cons Nat Stream
{-# STRATEGY Cons (1 -2) #-}
from x = Cons x (from (S x))
";

#[test]
fn lazy_section_4_8() {
    let source = format!("{STREAMS}nth x (Cons y z) = y\nnth (S x) (Cons y z) = nth x z");
    assert_snapshot!(program(&source, None).eager_system().unwrap(), @r"
    from x = Cons x (Θ λ1 (vec1 x))
    nth (S x) (Cons y z) = nth x (inst z)
    nth x (Cons y z) = y
    inst (Θ λ1 (vec1 x)) = from (S x)
    inst x = x
    ");
    assert_eq!(rewrite(&source, "nth (S Z) (from Z)", Strategy::Lazy), ("S Z".to_owned(), 4));
}

#[test]
fn lazy_section_4_3_patterns_that_look_into_lazy_arguments() {
    let source = format!("{STREAMS}second (Cons x (Cons y z)) = y");
    assert_snapshot!(program(&source, Some("second (Cons Z (from Z))")).eager_system().unwrap(), @r"
    from x = Cons x (Θ λ1 (vec1 x))
    second (Cons x y) = second_Cons x y
    second x = second_stuck x
    second_Cons x y = second' x (inst y)
    second' x (Cons y z) = y
    second' x y = second_stuck (Cons x y)
    inst (Θ λ1 (vec1 x)) = from (S x)
    inst (Θ τ_from (vec0 x)) = from (inst x)
    inst x = x

    second (Cons Z (Θ τ_from (vec0 Z)))
    ");
}

#[test]
fn lazy_section_3_3_a_shared_subterm_is_evaluated_once() {
    let source =
        format!("{STREAMS}double Z = Z\ndouble (S n) = S (S (double n))\ntwice n = Cons (double n) (from (double n))");
    assert_eq!(rewrite(&source, "twice (S Z)", Strategy::Lazy), ("Cons (S (S Z)) (from (S (S Z)))".to_owned(), 3));
}

#[test]
fn lazy_definition_3_2_1_an_evaluated_argument_can_rule_out_a_match() {
    let source = "data T = A | B\n{-# STRATEGY f (0) #-}\nf A A = A\ng x = f x loop\nloop = loop";
    assert_eq!(rewrite(source, "g B", Strategy::Lazy), ("f B loop".to_owned(), 1));
}

#[test]
fn on_demand_example_24() {
    let source = format!("{STREAMS}second (Cons x (Cons y z)) = y");
    assert_snapshot!(program(&source, None).positive_system().unwrap(), @r"
    (VAR x y z)
    (STRATEGY CONTEXTSENSITIVE
      (from 1)
      (Cons 1)
      (S 1)
      (second 1)
      (Cons' 2)
    )
    (RULES
      from(x) -> Cons(x,from(S(x)))
      second(Cons'(x,Cons(y,z))) -> y
      second(Cons(x,y)) -> second(Cons'(x,y))
    )
    ");
}

#[test]
fn on_demand_appendix_c_the_rules_share_their_new_symbol() {
    let source =
        format!("{STREAMS}odd (S n) (Cons x (Cons y z)) = (y, even n z)\neven (S n) (Cons _ (Cons from _)) = [from]");
    assert_snapshot!(program(&source, None).positive_system().unwrap(), @r"
    (VAR x n y z)
    (STRATEGY CONTEXTSENSITIVE
      (from 1)
      (Cons 1)
      (S 1)
      (odd 1 2)
      (Cons' 2)
      (tuple2 1 2)
      (even 1 2)
      (cons 1 2)
    )
    (RULES
      from(x) -> Cons(x,from(S(x)))
      odd(S(n),Cons'(x,Cons(y,z))) -> tuple2(y,even(n,z))
      odd(S(n),Cons(x,y)) -> odd(S(n),Cons'(x,y))
      even(S(n),Cons'(x,Cons(y,z))) -> cons(y,nil)
      even(S(n),Cons(x,y)) -> even(S(n),Cons'(x,y))
    )
    ");
}

#[test]
fn on_demand_examples_15_16_and_22() {
    let not_constructors = "data T = A | B\n{-# STRATEGY f (-1 0) #-}\nf (g x A) = A\ng A B = g B A";
    assert_eq!(rewrite(not_constructors, "f (g A B)", Strategy::OnDemand), ("f (g A B)".to_owned(), 0));
    let not_linear = "data T = B\n{-# STRATEGY f (-1 -2 0) #-}\nf x x = x\na = B";
    assert_eq!(rewrite(not_linear, "f a B", Strategy::OnDemand), ("f a B".to_owned(), 0));
    let demanded = format!("{STREAMS}{{-# STRATEGY f (-1 0) #-}}\n{{-# STRATEGY g (-1 0) #-}}\nf x = Z\ng Z = Z");
    assert_eq!(rewrite(&demanded, "g (f (from Z))", Strategy::OnDemand), ("Z".to_owned(), 2));
}
