//! Scopes, kinds, types and classes: what is accepted and what it means, and what is said of the rest.

mod limits;
mod messages;
mod mutations;

use crate::helper::{Project, golden, quoted};

/// A module that uses most of the static language.
const TOUR: &str = include_str!("Tour.curry");

/// Each goal with its values, or each command of the prompt with its answer.
#[track_caller]
fn answers(source: &str, cases: &[(&str, &str)]) {
    let project = Project::new(source);
    for (line, expected) in cases {
        let ran = project.run(&format!("printf '%s\\n' {} | curry repl Main.curry", quoted(line)));
        assert_eq!(ran.output.trim_end(), *expected, "{line}\n{}", ran.messages);
    }
}

#[test]
fn inferred_types() {
    answers(
        TOUR,
        &[
            (":type isEven", "isEven :: Int -> Bool"),
            (":type ping", "ping :: (Show a, Ord b, Num b) => a -> b -> String"),
            (":type twice", "twice :: Num a => a -> (Int, Float, a)"),
            (":type twin", "twin :: Data a => Maybe a -> Maybe a -> Maybe a"),
            (":type putTwo", "putTwo :: Collection b a => a -> a -> b -> b"),
            (":type \\r -> r { count = 1 }", "\\r -> r { count = 1 } :: Tally a -> Tally a"),
            (":type lines", "lines :: String -> [String]"),
        ],
    );
}

#[test]
fn dictionaries_reach_every_place() {
    answers(
        TOUR,
        &[
            ("ping True 3", "\"True\""),
            ("twice 4", "(2,3.5,8)"),
            ("stream 1", "[1,3,5]"),
            ("labelled ()", "\"()True()'c'\""),
            ("((\\x -> x + 1) :: Num a => a -> a) 2.5", "3.5"),
            ("sayAll [1, 2]", "1\n2"),
            ("nested (Cons 1 (Cons [2] Nil))", "\"1[2]\""),
            ("toList (putTwo 'a' 'b' \"c\")", "\"abc\""),
            ("(do { a <- (+ 1); b <- (* 2); return (a + b) }) 3", "10"),
        ],
    );
}

#[test]
fn derived_contexts_are_the_least_that_suffice() {
    answers(
        TOUR,
        &[
            ("(Wrap [1] == Wrap [1], Wrap (Just 1), Phantom :: Phantom (Int -> Int))", "(True,Wrap (Just 1),Phantom)"),
            ("compare (Cons 1 Nil) (Cons 1 (Cons [] Nil))", "LT"),
            ("Ask (Answer 'a' Stop) == Ask Stop", "False"),
            (
                "t =:= (1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,'p') &> () where t free",
                "{t=(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,'p')} ()",
            ),
        ],
    );
}

#[test]
fn patterns_and_synonyms() {
    answers(
        TOUR,
        &[
            ("twin (Just 1) (Just 1) ? twin (Just 1) (Just 2)", "Just 1"),
            ("map half [0, 1.5, -2]", "[0,1,2]"),
            ("ignore 1 True + plus [1] 2", "4"),
            (
                "map (\\r -> r { count = 3 }) [Tally 'a' 2, Empty 1]",
                "[Tally {item = 'a', count = 3},Empty {count = 3}]",
            ),
            ("(1 :+ 2 :+ End) +++ End", "1 :+ (2 :+ End)"),
        ],
    );
}

#[test]
fn a_goal_is_defaulted() {
    answers("", &[("return 1", "1"), ("toEnum 1", "True"), ("mempty", "()"), ("2 ^ 2 / 8", "0.5")]);
    answers("default (Float)\nsum3 :: String\nsum3 = show (1 + 2)", &[("(sum3, 1 + 2)", "(\"3.0\",3.0)")]);
}

#[test]
fn exports_and_instances_pass_through_modules() {
    answers(
        "
        import Middle
        -- FILE Middle.curry
        module Middle (module Base, T.Tree(Leaf), size) where
        import Base hiding (secret)
        import qualified Tree as T
        import Orphan ()
        size :: T.Tree -> Int
        size = T.size
        -- FILE Base.curry
        infixr 5 <+>
        data Unit = Unit
        a <+> b = a - b
        secret = 1
        -- FILE Tree.curry
        data Tree = Leaf | Node Tree Tree
        size :: Tree -> Int
        size _ = 7
        -- FILE Orphan.curry
        import Base
        instance Show Unit where show _ = \"unit\"",
        &[("(10 <+> 4 <+> 1, size Leaf, show Unit)", "(7,7,\"unit\")"), ("secret", ""), ("Node", "")],
    );
}

#[test]
fn descriptions() {
    golden!(
        "
        {-# LANGUAGE FunctionalDependencies #-}
        module Main (Shape(Dot), Size, Sized(..), (<+>)) where
        infixl 6 <+>
        data Shape a = Dot | a :* Size | Box { width :: a } deriving Eq
        type Size = [Int]
        class Eq s => Sized s n | s -> n where
          size :: Show b => b -> s -> n
        x <+> y = x : y",
        "printf '%s\\n' ':info Shape' ':info Sized' ':info (<+>)' ':info Main.Size' ':info :' ':browse Main' | curry repl Main.curry"
    );
}

#[test]
fn one_broken_declaration_takes_no_other_with_it() {
    golden!(
        "
        import Shapes
        main = print (area Dot + broken 1 + typed 2 + length (Two 1 2), wrong)
        late :: Int
        late = size True
        -- FILE Shapes.curry
        module Shapes (Shape(..), Pair(..), area, broken, typed, size, wrong) where
        data Shape = Dot | Box Nmber deriving Show
        data Pair = Two Int Int |
        area :: Shape -> Int
        area Dot = 0
        area (Box n) = n
        broken x = (x + unknown
        typed :: Int ->
        typed x = x
        size :: [a] -> Int
        size xs = if null xs then 0
        wrong = not 'c'",
        "curry check Main.curry"
    );
}

#[test]
fn a_missing_module_or_broken_header_hides_no_error_of_types() {
    golden!(
        "
        module Main (main,, other) where
        import Nowhere
        main :: Thing -> Bool
        main Thing = fromNowhere
        other :: Int
        other = 'c'",
        "curry check Main.curry"
    );
}

#[test]
fn a_constructor_comes_with_its_field_only_where_its_name_is_free() {
    answers(
        "
        import Records
        import Other
        -- FILE Records.curry
        module Records (A(a), B(b), N(n), C) where
        data A = A { a :: Int } | Plain
        data B = B { b :: Int }
        newtype N = N { n :: Int }
        data C = C { c :: Int }
        -- FILE Other.curry
        data Other = B",
        &[("a (A 1)", "1"), ("B", "B"), ("Plain", ""), ("N 1", ""), ("C 1", "")],
    );
}
