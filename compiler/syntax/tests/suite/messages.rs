//! The messages for text that is not Curry. Each case is a file of its own.

use crate::messages;

macro_rules! cases {
    ($($name:ident: [$($text:expr),+ $(,)?])+) => {$(
        #[test]
        fn $name() {
            let shown = [$($text),+].map(|text| Some(messages(text)).filter(|shown| !shown.is_empty()).expect(text));
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(shown.concat()) });
        }
    )+};
}

cases! {
    characters: [
        "s = “hello” ++ ‘a’",
        "f x’ = x – 1",
        "f :: a → a",
        "f = a\u{200B}b § \u{FFFD}",
        "s = \"hello”",
        "s = \"C:\\users\\1114112\\55296\"",
        "cs = ['ab', '', '\\']",
        "f = a `div b",
        "n = 1_000_000",
        "f = 1 {- a {- b -}",
    ]
    unfinished: [
        "f x = (x + [1, 2\ng = 1",
        "xs = [1, 2)",
        "f = g 1)",
        "f x =\nx + 1",
        "f = a +",
        "f :: Int ->\nf = 1",
        "f = if a then b\ng = if a else c",
        "f = let x = 1\ng = case x\n  A -> 1",
        "f = case x of\ng = do",
        "f = do\n  x <- g",
        "module M (f\nf = 1",
        "module M\nf = 1",
        "import\ndata T = A |\ninfixl 5\ntype T",
        "f x | x > 0\n    | otherwise = 1",
        "f = C { a = 1 b = 2 }",
    ]
    indentation: [
        "main = do\n    a\n  b",
        "main = do\n  a\n   x <- b\n  c",
        "main = do\n  a\n   let x = 1\n  c",
        "f = a\n  where a = 1\n\t   b = 2",
        "f = a\n  where a = 1\n       b = 2",
        "f = case x of\n  A -> 1\n   B -> 2",
        " f = 1\ng = 2\nh = 3",
        "f :: Int\n f = 1",
        "f = 1\n data T = A",
        "f = let a = 1\n       b = 2\n    in a",
        "main = do\n  let f x =\n    x + 1\n  a",
    ]
    wrong_signs: [
        "f : Int -> Int",
        "f x -> x",
        "f :: Int = 1",
        "f x = case x of A = 1",
        "f = \\x = x",
        "f x = | x = 1",
        "main = do\n  x = 1\n  print x",
        "f x = if x = 1 then a else b",
        "f x | x = 1 = 2",
        "main =\n  x <- getLine",
        "f [x | xs] = 1\ng = [1, 2,]",
        "data T = A deriving Eq, Show",
        "data T = [Int]\nnewtype N = A Int | B",
        "class Eq [a]\nf :: a -> Eq a => a\ninfixl 10 +",
        "// comment\n#ifdef X\n> f = 1",
        "print \"hello\"",
    ]
    keywords: [
        "f used free = used",
        "type = 1",
        "f = g data",
        "data T = T { class :: Int }",
        "x free",
        "let x = 1",
        "f = 1\nimport A\nmodule M where",
        "f = a where data T = A",
        "f = (a where a = 1)",
        "main = when a do b",
        "f = map \\x -> x",
    ]
    haskell: [
        "f x | Just y <- g x = y",
        "f x | a, b = 1",
        "data P = P !Int !Int",
        "data P = P !Int",
        "data P = P { x :: !Int }",
        "f !x = x\ng = let !y = 1 in y",
        "f :: forall a. a -> a",
        "data T = forall a. Show a => T a",
        "data T where\n  A :: T",
        "data Eq a => T a = A",
        "data T (a :: *) = A",
        "type family F a\nderiving instance Eq T",
        "class C a where\n  type F a",
        "data T = A deriving stock Eq",
        "foreign import ccall \"sin\" f :: Float",
        "import Data.Map qualified as M",
        "f = \\case A -> 1\ng = if | a -> 1",
        "f = (, 1)\ng = read @Int",
        "f (g -> x) = x\nh (x :: Int) = x",
        "f C {..} = 1\ng C { a } = a",
        "f = [x | x <- a | y <- b]",
    ]
    pragmas: [
        "{-# LANGUAGE GADTs, FlexibleInstance #-}",
        "{-# OPTIONS_FRONTEND --case-mode=lisp --fast #-}",
        "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=foreigncode #-}\nf = ``format \"%d\",1''",
        "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=contracts #-}",
        "{-# STRATEGY f 1 0 #-}\n{-# STRATEGY g (1 x) #-}\n{-# STRATEGY #-}",
        "{-# LANGUAGE CPP #-}\n#include <a.h>\n#define F(x) x\n#else\n#if 1 +",
    ]
    several_in_one_run: [
        "main = do\n  a )\n  b\n  c = 1\nf = (do\n  g ] x\n  h) i\nk = \"open\nl = [1,,2]\n",
    ]
}
