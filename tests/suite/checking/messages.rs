//! One run reports every fault of a module. The conformance cases say where a message points; these say what it reads.

use crate::helper::golden;

const CHECK: &str = "curry check Main.curry";

#[test]
fn types_that_do_not_fit() {
    golden!(
        r#"
        greet :: IO ()
        greet = do
          putStrLn ("Hello " ++ getLine)
          length "no action"
        sign n = if n > 0 then "plus" else 'm'
        mean :: [Float] -> Float
        mean xs = foldr (+) 0 xs / length xs
        short :: [Int]
        short = take 2
        long = not True False
        count :: Int -> String
        count n m = 42
        loop xs = xs : xs
        pair = (nil ++ "a", nil ++ [True]) where nil = []
        name key = "name: " ++ lookup key [(1, "one")]
        "#,
        CHECK
    );
}

#[test]
fn slips_of_a_beginner() {
    golden!(
        r#"
        main :: IO ()
        main = do
          x <- 5
          putStrLn "a" ++ "b"
          print length [x]
        add :: Int -> Int -> Int
        add x y = add(x, y)
        down :: Int -> Int
        down x = down -1
        first :: [Int] -> Int
        first [x : xs] = x
        value :: Maybe Int -> Int
        value Just x = x
        "#,
        CHECK
    );
}

#[test]
fn signatures_that_promise_too_much() {
    golden!(
        "
        convert :: a -> b
        convert x = x
        outer :: a -> [a]
        outer x = inner 1
          where inner :: Int -> [a]
                inner _ = [x]
        escape x = let same :: b -> b
                       same _ = x
                   in same
        isZero :: (Eq a, Num a) => a -> Bool
        isZero 0 = True
        loose :: Show a => Int
        loose = 1",
        CHECK
    );
}

#[test]
fn missing_instances() {
    golden!(
        r#"
        data Colour = Red | Green
        data Rule = Rule (Int -> Int)
        same = [Red] == [Green]
        larger :: a -> a -> a
        larger x y = if x < y || x == y then y else x
        guess :: Rule
        guess = rule where rule free
        echo s = show (read s)
        join a = "a" + a
        steps = [0.0, 0.1 .. 1] :: [Float]
        newtype Fix f = In (f (Fix f)) deriving Eq
        "#,
        CHECK
    );
}

#[test]
fn haskell_that_is_not_curry() {
    golden!(
        "
        square :: Integer -> Integer
        square x = x * x
        half :: Double
        half = 1.5
        later = undefined <> fromInteger 1
        odds = filter (not.even)
        count :: Int -> [a] -> Int
        count !n [] = n
        instance Monoid Bool where a <> b = a && b",
        CHECK
    );
}

#[test]
fn unknown_names() {
    golden!(
        "
        import Data.List (nub)
        import qualified Data.Char as C
        data Shape = Circle | Square
        a = lenght (sort (map toUpper (fromJust (Data.Char.ord x))))
        b = Shape
        c Nothng = 1
        price True = base
        price False = base where base = 1",
        CHECK
    );
}

#[test]
fn imports_and_exports() {
    golden!(
        "
        module Main (width, Dot, Box(Lid), Name(..), module Absent, Other.f, Main.f) where
        import Other (hidden, Colour(Blue), Red)
        import Other as O hiding (nothing)
        import qualified Other
        data Box = Box { width :: Int } | Dot
        type Name = String
        f :: Int
        f = 1
        -- FILE Other.curry
        module Other (f, Colour(Red)) where
        data Colour = Red | Blue
        f, hidden :: Int
        f = hidden
        hidden = 2",
        CHECK
    );
}

#[test]
fn kinds_and_declarations() {
    golden!(
        "
        data Pair a a = Pair Maybe (Int Bool) b
        data Strict = Strict Integer Just
        type Stream = (Int, Stream)
        type Twice a = (a, a)
        data Boxed = Boxed (Show Int) Twice
        data Mixed = One { size :: Int } | Two { size :: Bool }
        class Sized a where
          unit :: Int
          weigh :: Eq a => a -> Int
          extra = 1
        instance Functor (Maybe Int)
        instance Sized String",
        CHECK
    );
}

#[test]
fn classes_of_several_parameters() {
    golden!(
        "
        {-# LANGUAGE FunctionalDependencies, FlexibleInstances #-}
        class Convert a b where convert :: a -> b
        instance Convert [a] [a] where convert = id
        instance Convert [Bool] [b] where convert _ = []
        both = convert [True] :: [Bool]
        open = convert [True]
        class Holds c e | c -> e where put :: e -> c -> c
        instance Holds Int Bool where put _ = id
        instance Holds Int Char where put _ = id
        mixed c = put (length []) (put [()] c)",
        CHECK
    );
}

#[test]
fn operators_patterns_and_records() {
    golden!(
        "
        data Person = Person { name :: String } | Robot { serial :: Int }
        between x = 0 < x < 9
        negative x = x * -1
        first x : _ = x
        (low, high) = (0, 9)
        final xs = case xs of _ ++ [x] -> x
        both p = p { name = \"\", serial = 0 }
        ada = Person { name = \"Ada\", serial = 1 }
        find [] = 0
        find'default _ _ = 1",
        CHECK
    );
}

#[test]
fn strategy_pragmas() {
    golden!(
        "
        {-# STRATEGY Pair (1 -3) #-}
        {-# STRATEGY swop (1 0) #-}
        {-# STRATEGY swap (1 0) #-}
        {-# STRATEGY swap (0) #-}
        data Pair = Pair Int Int
        swap (Pair a b) = Pair b a",
        CHECK
    );
}

#[test]
fn warnings_and_their_switches() {
    golden!(
        "
        import Data.List
        import Data.List (nub)
        data point = point { x, y :: Int }
        origin = point { x = 0 }
        least :: (Eq a, Ord a) => a -> a -> a
        least a _ignored = let b = a in min a ((\\a -> a) a)
        -- FILE Quiet.curry
        {-# OPTIONS_FRONTEND -Wno-missing-signatures -Wno-unused-bindings --case-mode=free #-}
        Constant Unused = 1
        -- FILE Strict.curry
        {-# OPTIONS_FRONTEND -Wall -Werror #-}
        module Strict () where
        instance Show (a -> b) where show _ = \"function\"
        private :: a -> a
        private id = id",
        CHECK,
        "curry check Quiet.curry",
        "curry check Strict.curry"
    );
}

#[test]
fn members_that_do_not_fit_their_class() {
    golden!(
        "
        class Sized a where
          weigh :: a -> Int
          extra = 1
        instance Sized String",
        "curry check Main.curry"
    );
}
