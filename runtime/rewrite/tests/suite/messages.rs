//! What is read, what is refused, and how terms are printed.

use crate::{program, read_module, rewrite};
use curry_rewrite::{Strategy, Terms};
use curry_source::Diagnostic;
use insta::assert_snapshot;

fn listed(source: &str, diagnostics: &[Diagnostic]) -> String {
    let line = |diagnostic: &Diagnostic| {
        let span = diagnostic.span.unwrap();
        format!("{}\n    {}\n", &source[span.start as usize..span.end as usize], diagnostic.message)
    };
    diagnostics.iter().map(line).collect()
}

#[test]
fn what_is_no_first_order_rule() {
    let source = r"
data T = A | B T
{-# STRATEGY B (2) #-}
{-# STRATEGY missing (0) #-}
map f (x : xs) = f x : map f xs
partial = map B
guarded x | x =:= A = A | x = A
local x = y where y = x
prelude x = x ++ x
successor (n + 1) = n
constraint x = x =:= A
lambda = \x -> x
logic = B _
arity A = A
arity = A
named x@(B _) = x
infix 4 ~=
x ~= _ = x ~= x ~= x
instance Show T where show _ = []
(x, y) = (A, A)";
    assert_snapshot!(listed(source, &read_module(source, &Terms::new(Vec::new())).err().unwrap()), @r"
    2
        `B` has 1 argument, so it has no argument 2
    missing
        this STRATEGY pragma is for `missing`, which the module does not define
    f
        the variable `f` is applied to arguments, so this rule is not first-order
    B
        `B` takes 1 argument, but has 0 here
    x
        this guard is never tried, since the constraint before it is never `False`
    y = x
        the `where` of a rewrite rule can only declare free variables
    ++
        `++` is neither a constructor nor defined by the rules of this module
    +
        a pattern cannot have the built-in `+`
    =:=
        `=:=` can only be a guard, or a part of one between `&` or `&&`
    \x -> x
        a rewrite system has no lambdas, since it is first-order
    _
        a rewrite system has no anonymous free variables
    arity
        this rule of `arity` has 0 arguments, but its first has 1
    x@(B _)
        a rewrite rule has no as-patterns
    ~=
        the fixities of `~=` and `~=` do not say which comes first
    show _ = []
        a rewrite system has no methods, since types would have to choose their rules
    (x, y)
        this is a pattern, not a rule
    ");
}

#[test]
fn what_each_strategy_asks_of_the_rules() {
    let source = "
data T = A | B T
{-# STRATEGY B () #-}
{-# STRATEGY same (1 2) #-}
same x x = A
inverse (same x (B A)) = x";
    let check = |strategy| listed(source, &program(source, None).check(Some(strategy)));
    assert_eq!(check(Strategy::Innermost) + &check(Strategy::Outermost), "");
    assert_snapshot!(check(Strategy::Adaptive) + &check(Strategy::Lazy) + &check(Strategy::OnDemand), @r"
    inverse (same x (B A)) = x
        the adaptive strategy needs patterns of constructors, but this rule has the function `same` in one
    same x x = A
        lazy rewriting needs left-linear rules, but this rule repeats `x`
    {-# STRATEGY B () #-}
        rewriting may stop before a head normal form: argument 1 of `B` is never evaluated
    {-# STRATEGY same (1 2) #-}
        rewriting may stop before a head normal form: the annotation of `same` does not end in 0
    same x x = A
        rewriting may stop before a head normal form: this rule repeats `x`, and equality demands no evaluation
    inverse (same x (B A)) = x
        rewriting may stop before a head normal form: a pattern of this rule calls `same`
    ");
}

#[test]
fn annotations_that_meet_the_conditions_get_no_warning() {
    let source = "data T = A | B T\n{-# STRATEGY f (1 -2 0) #-}\n{-# STRATEGY B (-1) #-}\nf A (B A) _ = A";
    assert_eq!(program(source, None).check(Some(Strategy::OnDemand)), []);
}

#[test]
fn operators_lists_tuples_and_literals() {
    let source = "
infixr 5 ++
infixl 6 :+
data Sum = Int :+ Int
[] ++ ys = ys
x : xs ++ ys = x : (xs ++ ys)
stuck () = ()
(f `after` g) x = (f, g, x)";
    let result = |goal| rewrite(source, goal, Strategy::Innermost).0;
    assert_eq!(result("[1, -2] ++ [3.5] ++ \"a\\n\""), "[1,-2,3.5,'a','\\n']");
    assert_eq!(result("Just (1 : 2 :+ 3 :+ (-4) : stuck 0 ++ [])"), "Just (1 : ((2 :+ 3) :+ (-4)) : (stuck 0 ++ []))");
    assert_eq!(result("(after Nothing) (Left []) ()"), "(Nothing,Left [],())");
}
