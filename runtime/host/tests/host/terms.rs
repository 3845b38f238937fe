//! Printing and comparing terms.

use crate::{Bench, seeded, text};
use curry_host::{ConstructorInfo, Notation, Term, show_float, show_terms};
use proptest::prelude::*;
use std::sync::Arc;

fn constructor(name: &str, tag: u32, arity: u32, notation: Notation) -> Arc<ConstructorInfo> {
    Arc::new(ConstructorInfo { name: name.into(), tag, arity, notation })
}

/// Of `data Shape = Dot | Wrap Shape | Shape :.: Shape | Box { width, height :: Shape }`.
fn constructors() -> Vec<Arc<ConstructorInfo>> {
    vec![
        constructor("Data.Shape.Dot", 0, 0, Notation::Prefix),
        constructor("Data.Shape.Wrap", 1, 1, Notation::Prefix),
        constructor("Data.Shape.:.:", 2, 2, Notation::Infix(6)),
        constructor("Data.Shape.Box", 3, 2, Notation::Record(vec!["width".into(), "height".into()])),
    ]
}

fn shape<const N: usize>(tag: usize, fields: [Term; N]) -> Term {
    Term::Data(constructors().swap_remove(tag), fields.into())
}

fn cons(first: Term, rest: Term) -> Term {
    Term::Data(constructor("Prelude.:", 1, 2, Notation::Infix(5)), vec![first, rest])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn lists_compare_as_slices_do(lists in prop::array::uniform2(prop::collection::vec(0..3_u32, 0..4))) {
        let expected = Term::Int(lists[0].cmp(&lists[1]) as i64);
        let [text, items] = lists;
        let terms = [Term::Text(text), Term::List(items.into_iter().map(Term::Char).collect())];
        prop_assert_eq!(Bench::new(b"").call("hostCompareTerms", terms), expected);
    }
}

#[test]
fn structure_is_printed_as_show_would() {
    let pair = || shape(2, [Term::Int(-1), shape(1, [Term::Float(-2.0)])]);
    let terms = [
        shape(2, [pair(), shape(0, [])]),
        shape(1, [shape(3, [Term::Int(-3), pair()])]),
        Term::Tuple(vec![Term::string("\u{1}2\"'é"), Term::Char('\''.into()), Term::UNIT, Term::List(vec![])]),
    ];
    let expected = [
        "((-1) :.: Wrap (-2.0)) :.: Dot",
        "Wrap (Box {width = -3, height = (-1) :.: Wrap (-2.0)})",
        r#"("\01\&2\"'\233",'\'',(),[])"#,
    ];
    assert_eq!(show_terms(&[], &[], &terms.each_ref()), expected);
}

#[test]
fn variables_keep_the_names_of_the_goal() {
    let variable = Term::Variable;
    let names = ["x", "y", "z", "_a"].map(String::from);
    let value = shape(1, [cons(variable(3), cons(variable(7), variable(4)))]);
    let terms = [cons(Term::Int(1), variable(7)), variable(7), variable(7), Term::Int(0), value];
    assert_eq!(show_terms(&names, &[], &terms.each_ref()), ["1:y", "y", "y", "0", "Wrap (_b:y:_c)"]);
}

#[test]
fn floats_have_an_exponent_outside_the_middle() {
    let shown = [1e-4, 9e-5, 999_999_999_999_999.0, 1e15, -1.5e300, -0.0, f64::NEG_INFINITY].map(show_float);
    assert_eq!(shown, ["0.0001", "9.0e-5", "999999999999999.0", "1.0e+15", "-1.5e+300", "-0.0", "-Infinity"]);
}

#[test]

fn depth_needs_no_stack() {
    const DEPTH: usize = 200_000;
    let (bench, wrap) = (Bench::new(b""), constructors().swap_remove(1));
    let deep = || (0..DEPTH).fold(shape(0, []), |inner, _| Term::Data(wrap.clone(), vec![inner]));
    assert_eq!(bench.call("hostIsGround", [deep()]), Term::Bool(true));
    let shown = text(&bench.call("hostShowTerm", [deep()]));
    assert_eq!(shown.len(), "(Wrap )".len() * DEPTH + "Dot".len());
    assert_eq!(bench.call("hostCompareTerms", [deep(), deep()]), Term::Int(0));
}
