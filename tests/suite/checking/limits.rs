//! Types that grow exponentially are refused, and large ones that do not are accepted.

use crate::helper::Project;

/// A first line, and then one for each step from a number to the next.
fn steps(first: &str, count: usize, step: impl Fn(usize, usize) -> String) -> String {
    (0..count).fold(format!("{first}\n"), |text, index| text + &step(index, index + 1) + "\n")
}

#[track_caller]
fn is_too_large(source: &str) {
    let ran = Project::new(source).run("curry check Main.curry");
    assert!(ran.status == 1 && ran.messages.contains("is too large"), "{ran:?}");
}

#[test]
fn functions_that_double_their_type() {
    is_too_large(&steps("f0 x = (x, x)", 40, |old, new| format!("f{new} x = f{old} (f{old} x)")));
    is_too_large(&steps("g = 1 where\n f0 x = (x, x)", 40, |old, new| format!(" f{new} x = f{old} (f{old} x)")));
}

#[test]
fn synonyms_and_kinds_that_double() {
    is_too_large(&steps("type T0 = Int", 60, |old, new| format!("type T{new} = (T{old}, T{old})")));
    is_too_large(&steps("data K0 a = K0", 60, |old, new| format!("data K{new} f = K{new} (f K{old} K{old})")));
}

#[test]
fn a_shared_type_is_refused_only_when_it_needs_a_dictionary() {
    let doubled = |name: &str| {
        steps(&format!(" {name}0 = True"), 60, |old, new| format!(" {name}{new} = ({name}{old}, {name}{old})"))
    };
    let module = |body: &str| format!("main = {body} where\n{}{}", doubled("x"), doubled("y"));
    assert_eq!(Project::new(&module("length [x60, y60]")).output("curry run Main.curry"), "2\n");
    is_too_large(&module("x60 == y60"));
}

#[test]
fn a_context_travels_round_a_ring_of_types() {
    let link = |_, new: usize| format!("data T{new} a = C{new} (T{} a) deriving Show", (new + 1) % 300);
    let ring = steps("data T0 a = End a | C0 (T1 a) deriving Show", 299, link);
    assert_eq!(Project::new(&ring).output("curry run Main.curry -e \"show (C299 (End 'x'))\""), "\"C299 (End 'x')\"\n");
}

#[test]
fn long_chains_of_functions_and_of_superclasses() {
    let functions = steps("f0 x = x", 3_000, |old, new| format!("f{new} x = f{old} x + 1"));
    let classes = steps("class A0 a\nclass B0 a", 60, |old, new| {
        format!("class (A{old} a, B{old} a) => A{new} a\nclass (A{old} a, B{old} a) => B{new} a")
    });
    let source = format!("{{-# OPTIONS_FRONTEND -Wnone #-}}\n{functions}{classes}g :: A60 a => a -> a\ng x = x");
    Project::new(&source).output("curry check Main.curry");
}
