//! The interactive system as scripts use it: from a pipe, and from the command line.

use crate::helper::golden;

const SHAPES: &str = "
    -- FILE Shapes.curry
    module Shapes (Shape (..), area, main) where

    import System.Environment

    data Shape = Square Int | Box Int Int deriving Show

    --- The area of a shape.
    area :: Shape -> Int
    area (Square side) = square side
    area (Box a b)     = a * b

    square :: Int -> Int
    square n = n * n

    main :: IO ()
    main = getArgs >>= print
    ";

#[test]
fn goals_and_declarations() {
    golden!(
        "
        -- FILE session
        let xs = [1, 2, 3]
        ys ++ [y] =:= xs where ys, y free
        double x = x + x
        let xs = map double [4, 5]
        data Colour = Red | Green deriving Eq
        instance Show Colour where
          show Red   = \"red\"
          show Green = \"green\"
        (xs, Red ? Green)
        :{
        size []       = 0
        size (_ : ys) = 1 + size ys
        :}
        size 'x'
        error \"oops\"
        failed
        import qualified Data.List as L
        :add Data.Char
        L.sort (map toUpper \"cab\")
        getLine
        a line for the program
        size xs
        ",
        "curry < session",
    );
}

#[test]
fn commands_that_tell() {
    golden!(
        SHAPES,
        "curry :l Shapes :t area . Square :type '(+ 1)' :i Shape square '(++)' :doc area :source area :q",
        "curry :load Shapes :browse :interface :modules :quit",
        "curry :browse Data.Function :quit",
        "curry :frobnicate :type :info nothing :set +nothing :set workers many :quit",
    );
}

#[test]
fn settings_change_how_goals_run() {
    golden!(
        SHAPES,
        "curry :set +first :eval '1 ? 2' :set -first search bfs workers 1 :eval '(1 ? 2) ? 3' :quit",
        "printf ':set +interactive\\n1 ? 2 ? 3 ? 4\\ny\\nn\\n5 ? 6 ? 7\\na\\n' | curry",
        "curry :set +time :eval 1 :quit 2>&1 | tr 0-9 N",
        "curry :load Shapes :set args one \"'two words'\" :main :main three :set :quit",
    );
}

#[test]
fn the_command_lines_of_pakcs_work() {
    golden!(
        SHAPES,
        "mkdir src; mv Shapes.curry src; curry :set path src :load Shapes :eval main :quit",
        "cd src; curry --nocypm --noreadline -q :set -time :set v0 :l Shapes :save :q && ./Shapes saved",
        "curry -n -Dcolor=no :set +show -warn -allfails printdepth 0 :set parser -Wnone :cd src :compile Shapes :main :q",
        "curry :load Missing :eval 1 :quit",
        "curry :eval failed :quit",
    );
}

#[test]
fn a_failed_reload_loses_nothing() {
    golden!(
        "
        answer = 1
        -- FILE session
        :load Main
        :add Data.List
        let mine = sum [answer, 10]
        :! echo 'answer = (' > Main.curry
        :reload
        mine
        :load Mian
        :! echo 'answer = 2' > Main.curry
        :reload
        sum [answer]
        :cd elsewhere
        :edit
        answer
        ",
        "mkdir elsewhere; EDITOR='sed -i s/2/3/' curry < session",
    );
}

#[test]
fn a_signature_takes_its_rules_and_flags_may_follow_the_file() {
    golden!(
        "
        import Base
        -- FILE lib/Base.curry
        base = 10
        -- FILE session
        digits :: Int -> Int
        digits n | n < base = 1
        digits n | n >= base
          = 1 + digits (n `div` base)
        digits n where n = 2024
        base :: Float
        ",
        "curry repl Main.curry -I lib -n 1 :eval -1 ? 2 < session",
        "curry -e '1 ? 2' -n 1",
    );
}

#[test]
fn a_let_has_one_value_in_a_goal_and_may_bind_a_pattern() {
    golden!(
        "
        -- FILE session
        let x = 0 ? 1
        x + x
        let y = x * 10
        let above n = n + y
        (x, y, above 100)
        x = 7
        (x, y)
        let (front, back@(first : _)) = splitAt 1 (\"abc\" ? \"de\")
        (front, back, first)
        :type back
        shout = front ++ \"!\"
        shout
        front where (front, _) = (True, y)
        let v free
        v =:= 'v' &> [v, v]
        let same x = x
        (same 1, same True)
        let (p, q) = True
        p
        ",
        "curry < session",
    );
}

#[test]
fn the_settings_of_other_systems_do_their_work_or_point_to_ours() {
    golden!(
        "",
        "curry :set prdfs parallel 3 +first :set paths lib :set :quit | grep 'search\\|workers\\|first\\|path'",
        "curry :set +debug -trace +consfail:all :set spy main :set debugsearch :set parallel :quit",
    );
}

#[test]
fn rules_that_follow_each_other_join() {
    golden!(
        "
        -- FILE lines
        {-# OPTIONS_FRONTEND -Wno-unused-bindings #-}
        len [] = 0
        len []
        len (x : xs) = len xs
        len (_ : rest) = 1 + len rest
        len \"abc\"
        sign n | n > 0 = 1
        sign n | n < 0 = -1
        map sign [5, -5]
        sign = 'x'
        len xs = 7
        len \"abc\"
        :source len
        ",
        "curry < lines",
    );
}

#[test]
fn answers_and_the_results_of_actions_have_names() {
    golden!(
        "
        -- FILE lines
        1 + 2
        it * it
        :type it
        it + 1
        line <- putStrLn \"once\" >> getLine
        typed in
        (line, line)
        data Pair = Pair Int [Float] deriving Show
        (Pair n _, Just c) <- return (Pair (2 ^ 70) [0.5], Just 'c')
        putStrLn \"again\" >> return (n, c)
        fst it
        :show bindings
        f <- return not
        x <- length \"abc\"
        let it = \"mine\"
        1
        it
        ",
        "curry < lines",
    );
}

#[test]
fn the_commands_of_ghci_work() {
    golden!(
        unstressed "
        import Test.Prop
        twice b = not (not b) -=- b
        -- FILE lines
        :kind Either Int
        :k Functor
        :k [Maybe]
        :m + Data.List Data.Maybe
        :module Data.Char
        :m - Data.Maybe
        :show imports
        :set +first args a b
        :unset +first args
        0 ? 1
        :unset nothing
        quit
        help()
        {-# LANGUAGE MultiParamTypeClasses #-}
        class Convert a b where convert :: a -> b
        wrong b = b -=- True
        :test
        :set memory 20M
        let grow xs = grow (0 : xs) in grow [] :: Int
        :main
        ",
        "curry repl Main.curry < lines",
    );
}

#[test]
fn all_warnings_are_shown_on_request() {
    golden!(
        "
        first (x : _) = x
        -- FILE Asking.curry
        {-# OPTIONS_FRONTEND -Wincomplete-patterns #-}
        first (x : _) = x
        ",
        "curry run Main.curry -e 'first [1]' -Wall 2>&1 | grep Warning",
        "curry run Asking.curry -e 'first [1]' 2>&1 | grep Warning",
        "curry run Asking.curry -e 'first [1]' -Wnone",
        "curry :set -Wall :load Main :quit 2>&1 | grep Warning",
    );
}
