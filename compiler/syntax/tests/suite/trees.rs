//! What is accepted, and the tree that it gives.

use crate::{module, show, tree};
use curry_source::FileId;
use curry_syntax::{CaseMode, DeclarationKind, Export, Input, Members, Selection};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(tree(text), *expected, "\n{text}");
    }
}

#[track_caller]
fn check_expressions(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(tree(&format!("e = {text}")), format!("e = {expected}"), "\n{text}");
    }
}

#[test]
fn literals() {
    check_expressions(&[
        ("[0b101, 0o17, 0xFf, 007]", "[5, 15, 255, 7]"),
        ("0x 1e 2.f", "‹<0 x 1 e 2> . f›"),
        ("[1.5, 1e3, 2.5E-2, 1e+400]", "[1.5, 1000.0, 0.025, inf]"),
        ("123456789012345678901234567890123456789012345", "123456789012345678901234567890123456789012345"),
        (
            r"['a', '\'', '\n', '\^A', '\SOH', '\SO', '\DEL', '\65', '\x41', '\o101', 'é']",
            r"['a', '\'', '\n', '\u{1}', '\u{1}', '\u{e}', '\u{7f}', 'A', 'A', 'A', 'é']",
        ),
        ("\"a\\SO\\&H\\49\\&2 -- {- \\  \n  \\b\"", "\"a\\u{e}H12 -- {- b\""),
    ]);
}

#[test]
fn names_and_operators() {
    check_expressions(&[
        ("x' _y größe λ as hiding qualified forall", "<x' _y größe λ as hiding qualified forall>"),
        ("A.B.f rev.g (Prelude.+) ( + ) (,,) () [] _", "<A.B.f rev.g Prelude.+ + (,,) () [] _>"),
        ("f Prelude.. g . h `M.div` i ` mod ` j", "‹f Prelude.. g . h M.div i mod j›"),
        (
            "([n..], [A ..B], [A..B], [1..n], [succ A..], [a, b.. c])",
            "([n, _ .. _], [A, _ .. B], [A, _ .. B], [1, _ .. n], [<succ A>, _ .. _], [a, b .. c])",
        ),
        ("a --> b\n  + c {- {- nested -} -} |-- d", "‹a + c |-- d›"),
    ]);
}

#[test]
fn chains_and_sections() {
    check_expressions(&[
        ("- a * - f b - c", "‹negate a * negate <f b> - c›"),
        (
            "((-), (- a), (a -), (+ a * b), (a * b +), (`f` a), (a `f`))",
            "(-, (‹negate a›), (a - ·), (· + ‹a * b›), (‹a * b› + ·), (· f a), (a f ·))",
        ),
        (
            "a $ \\x ~y -> x + if b then c else d + e :: Eq t => t",
            "‹a $ <\\ x ~y -> ‹x + <if b then c else <‹d + e› :: (Eq t) => t>>›>›",
        ),
        ("(a :: Int, b)", "(<a :: Int>, b)"),
        ("f C {} r { a = 1, M.b = 2 } { c = 3 }", "<f C{} r{a = 1, M.b = 2}{c = 3}>"),
        (
            "[x | x : _ <- xs, let y = x, y > 0, let z = 1 in z]",
            "[x | ‹x : _› <- xs, let {y = x}, ‹y > 0›, <let {z = 1} in z>]",
        ),
    ]);
}

#[test]
fn left_sides() {
    check(&[
        ("f (_ ++ [x]) n@(-1) C { a = -2.5 } 'c' = x", "<f (‹_ ++ [x]›) n@(-1) C{a = -2.5} 'c'> = x"),
        ("x : xs ++ ys = xs", "‹x : xs ++ ys› = xs"),
        ("(+) a b = a", "<+ a b> = a"),
        ("((f . g) x) y = x", "‹f . g› x y = x"),
        ("Swap (X, Y) | X = Y | Y = X where a, b free", "<Swap (X, Y)> | X = Y | Y = X where {free a b}"),
        (
            "f, (+) :: (Eq a, C [a] b) => (a -> b) -> (,) a _ -> [] ()",
            "f + :: (Eq a, C [a] b) => ((a -> b) -> (<(,) a _> -> <[] ()>))",
        ),
        ("f, g external\ninfixr 5 +++, `op`\ninfix -", "external f g; Right 5 +++ op; None 9 -"),
    ]);
}

#[test]
fn types_and_classes() {
    check(&[
        ("data nat = zero | next nat deriving Eq", "Data nat = Prefix zero | Prefix next nat deriving (Eq)"),
        (
            "data T a _ = Maybe a :+ [a] | (a, a) `C` a | (:*) a a | R { x, y :: a -> a } deriving (Eq, M.C)",
            "Data T a _ = Infix :+ <Maybe a> [a] | Infix C (a, a) a | Prefix :* a a | Record R x:(a -> a) y:(a -> a) deriving (Eq, M.C)",
        ),
        (
            "newtype N = N { n :: Int }\nexternal data E a\ndata V",
            "Newtype N = Record N n:Int deriving (); External E a =  deriving (); Data V =  deriving ()",
        ),
        ("type P a = (->) a\ndefault (Int, Float)", "type P a = <-> a>; default Int Float"),
        (
            "class (A a, B b) => C a b | a -> b, b -> a where\n  m :: a\n  m = n\nclass D",
            "class (A a, B b) => C a b | a -> b | b -> a where {m :: a; m = n}; class D",
        ),
        (
            "instance () => C [a] (T a) where\ninstance A a => M.D (a, a) where x == y = z",
            "instance C [a] <T a>; instance (A a) => M.D (a, a) where {‹x == y› = z}",
        ),
    ]);
}

#[test]
fn layout() {
    check(&[
        (
            "f = let a = 1; b = 2\n        c = 3 in a\ng = (do a; b) c",
            "f = <let {a = 1; b = 2; c = 3} in a>; g = <(do {a; b}) c>",
        ),
        (
            "f = do\n  let a = 1\n      b = 2\n  x <- g\n    a\n  let c = 3\n  in c",
            "f = do {let {a = 1; b = 2}; x <- <g a>; <let {c = 3} in c>}",
        ),
        (
            "f = do\n  if a\n  then b\n  else c\n  d\n  `catch` e\n  where e = 1",
            "f = ‹do {<if a then b else c>; d} catch e› where {e = 1}",
        ),
        (
            "f x | a = fcase x of\n  A -> 1\n  B | b -> 2\n | c = 3",
            "<f x> | a = fcase x of {A -> 1; B | b -> 2} | c = 3",
        ),
        ("f = (case x of A -> 1, [let in 2])", "f = (case x of {A -> 1}, [<let {} in 2>])"),
        ("f = a where\ng = b\nwhere b = [1\n      ]", "f = a; g = b where {b = [1]}"),
        ("module M where { f = do {\na;\n; b }; g = C {\nx = 1 } }", "f = do {a; b}; g = C{x = 1}"),
        ("  f = 1;\n  g = a\n\twhere\ta = 1\n                b = 2", "f = 1; g = a where {a = 1; b = 2}"),
        ("f = do\n  a\n{- one -} b", "f = do {<a b>}"),
    ]);
}

/// Haskell gives this `where` to the function.
#[test]
fn a_where_in_the_column_of_alternatives_belongs_to_the_last_as_in_pakcs() {
    check(&[("f = case x of\n  A -> 1\n  B -> y\n  where y = 2", "f = case x of {A -> 1; B -> y where {y = 2}}")]);
}

#[test]
fn headers_and_imports() {
    let module = module(
        "#!/usr/bin/env curry\nmodule a.B (f, (M.+), T(..), C(m, (:+)), module D.E,) where\nimport qualified D.E as as hiding (x)\nimport F ()",
    );
    assert_eq!(module.name.unwrap().text, "a.B");
    let exports = module.exports.iter().flatten().map(|export| match export {
        Export::Module(name) => format!("module {name}"),
        Export::Item(item) => match &item.members {
            None => item.name.to_string(),
            Some(Members::All) => format!("{}(..)", item.name),
            Some(Members::Listed(members)) => format!("{}({} {})", item.name, members[0], members[1]),
        },
    });
    assert_eq!(exports.collect::<Vec<_>>(), ["f", "M.+", "T(..)", "C(m :+)", "module D.E"]);
    let [first, second] = module.imports.as_slice() else { panic!("{:?}", module.imports) };
    assert!(first.qualified && first.module.text == "D.E" && first.alias.unwrap().text == "as");
    assert!(matches!(&first.selection, Selection::Hiding(items) if items.len() == 1));
    assert_eq!((second.qualified, &second.selection), (false, &Selection::Only(Vec::new())));
}

#[test]
fn pragmas() {
    let module = module(
        "{-# Language FunctionalDependencies,NoAnonFreeVars #-}
{-# OPTIONS_CYMAKE -Wnone -Woverlapping -Werror --case-mode=prolog -F --pgmF=currypp --optF=defaultrules #-}
{-# INLINE f #-}
f = 1 {-# STRATEGY (++) (1 -2 0) #-} {-# STRATEGY Nil () #-}",
    );
    let (extensions, options) = (module.extensions, &module.options);
    assert!(extensions.multi_param_type_classes && extensions.no_anon_free_vars && !extensions.cpp);
    assert_eq!((options.warns_of("overlapping"), options.warns_of("shadowing")), (Some(true), Some(false)));
    assert_eq!((options.case_mode, options.warnings_are_errors), (CaseMode::Prolog, true));
    let strategies =
        module.strategies.iter().map(|it| (it.name.text.as_str(), it.indices.iter().map(|index| index.0).collect()));
    assert_eq!(strategies.collect::<Vec<_>>(), [("++", vec![1, -2, 0]), ("Nil", vec![])]);
}

#[test]
fn documentation() {
    let module = module(
        "-----\n--- The module.\n-----\n{-# LANGUAGE CPP #-}\nmodule M where
-- | One,
--   two.
f :: Int
-- Not documentation.
f = 1 --- Nor this.
{- | A type. -}
data T = A
  --- The other.
  | B",
    );
    let at = |index: usize| module.documentation_at(module.declarations[index].span);
    assert_eq!([at(0), at(1), at(2)], [Some("One,\n  two."), None, Some("A type.")]);
    assert_eq!(module.documentation_at(module.name.unwrap().span), Some("The module."));
    let DeclarationKind::Data(data) = &module.declarations[2].kind else { panic!() };
    assert_eq!(module.documentation_at(data.constructors[1].span), Some("The other."));
}

#[test]
fn input_at_the_prompt() {
    let input = |text| {
        let parsed = curry_syntax::parse_input(FileId(0), text);
        match parsed.tree {
            Some(Input::Empty) => "empty".to_owned(),
            Some(Input::Goal(goal)) => {
                format!("goal {} {}", show::expression(&goal.expression), show::declarations(&goal.locals))
            }
            Some(Input::Imports(imports)) => format!("import {}", imports[0].module),
            Some(Input::Let(declarations) | Input::Declarations(declarations)) => show::declarations(&declarations),
            Some(Input::Bind(_, action)) => format!("bind {}", show::expression(&action.expression)),
            None => parsed.diagnostics[0].message.clone(),
        }
    };
    for (text, expected) in [
        (" -- nothing", "empty"),
        ("x =:= 1\nwhere x free", "goal ‹x =:= 1› free x"),
        ("let x = 1 in x", "goal <let {x = 1} in x> "),
        ("x :: Int", "goal <x :: Int> "),
        ("let x = 1; y = 2", "x = 1; y = 2"),
        ("line <- getLine", "bind getLine"),
        ("f :: Int\nf = 1", "f :: Int; f = 1"),
        ("data T = A", "Data T = Prefix A deriving ()"),
        ("import Data.List", "import Data.List"),
        ("import A\nf = 1", "enter imports and declarations separately"),
        ("f (1, 2", "this `(` is not closed"),
        ("f x = (1 +", "expected an expression after `+`"),
        ("data T =", "expected a constructor after `=`"),
        ("1 +", "expected an expression after `+`"),
    ] {
        assert_eq!(input(text), expected, "{text}");
    }
}
