//! How `curry run` prints values, and what it says when there are none.

use crate::helper::golden;

#[test]
fn ground_values_use_show_and_others_their_structure() {
    golden!(
        "
        data Money = Cents Int
        instance Show Money where
          show (Cents n) = show n ++ \" cents\"
        data Tree a = Leaf | Tree a :^: Tree a | Node { value :: a }
        ",
        "curry run Main.curry -e '[Cents 5]'",
        "curry run Main.curry -e '(Cents 5, Cents _)'",
        "curry run Main.curry -e 'm =:= Cents 5 &> Cents n where m, n free'",
        "curry run Main.curry -e 'Node (-1) :^: (Leaf :^: Leaf)'",
        "curry run Main.curry -e '(map, Just id)'",
        "curry run -e 'x =:= 1 : y &> (x, _) where x, y free'",
    );
}

#[test]
fn newtypes_keep_their_constructors() {
    golden!(
        "
        newtype Age = Age Int
        newtype Wrap f a = Wrap { unwrap :: f a }
        data Nest a = End | Nest a (Nest (a, a))
        ",
        "curry run Main.curry -e '[Just (Age 3), _]'",
        "curry run Main.curry -e 'Wrap [Age 1, Age 2]'",
        "curry run Main.curry -e 'a =:= Age 3 &> (b :: Age) where a, b free'",
        "curry run Main.curry -e 'Nest (Age 1) (Nest (Age 2, Age 3) End)'",
        "curry run Main.curry -e 'return (Age 4) :: IO Age'",
    );
}

#[test]
fn an_action_prints_its_result_unless_that_is_unit() {
    golden!(
        "",
        "curry run -e 'putStrLn \"hello\"'",
        "curry run -e 'return [1, 2]'",
        "curry run -e 'x =:= 2 &> return (x + 1) where x free'",
        "curry run -e 'return [1, failed]'",
        "curry run -e 'return (1 ? 2)'",
    );
}

#[test]
fn each_ending_has_its_message_and_status() {
    golden!(
        "
        import System.Environment
        import System.Process

        half :: Int -> Int
        half n | even n    = n `div` 2
               | otherwise = error (show n ++ \" is odd\")
        ",
        "curry run Main.curry",
        "curry run Main.curry -e 'half True'",
        "curry run Main.curry -e 'half (2 ? 3)'",
        "curry run Main.curry -e 'head []'",
        "curry run Main.curry -e 'half n where n free' --engine graph",
        "curry run Main.curry -e 'exitWith 7'",
        "curry run Main.curry -e 'getProgName >>= putStrLn >> getArgs' -- -n 'two words'",
        "curry run -e 'let from n = n ? from (n + 1) in from 1' -n 3",
    );
}

#[test]
fn run_is_silent_about_everyday_curry() {
    golden!(
        "
        pick _ = 2
        pick 0 = 1
        first (x : _) = x where spare = x
        main = first [pick 0]
        ",
        "curry run Main.curry",
        "curry check Main.curry 2>&1 | grep Warning",
    );
}

#[test]
fn a_script_runs_by_its_first_line() {
    golden!(
        "
        -- FILE greet
        #!/usr/bin/env curry
        import System.Environment
        main = getArgs >>= mapM_ (putStrLn . (\"Hello, \" ++))
        ",
        "chmod +x greet && ./greet Ann --help",
    );
}
