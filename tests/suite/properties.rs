//! `curry test`

use crate::helper::{Project, golden};

#[test]
fn the_smallest_counterexample_is_shown() {
    golden!(
        unstressed "
        import Test.Prop

        data Tree a = Leaf | Node (Tree a) a (Tree a)
        newtype Name = Name String deriving (Eq, Show)

        depth :: Tree a -> Int
        depth Leaf         = 0
        depth (Node l _ r) = 1 + max (depth l) (depth r)

        reverseTwice xs = reverse (reverse xs) -=- xs

        reverseAppend :: [Int] -> [Int] -> Prop
        reverseAppend xs ys = reverse (xs ++ ys) -=- reverse xs ++ reverse ys

        shallow :: Tree Bool -> Prop
        shallow tree = always (depth tree < 2)

        short :: Name -> Float -> Prop
        short (Name text) x = x > 0 ==> length text -=- 0

        listed = forAll [1, 2, 3] (\\n -> classify (odd n) \"odd\" (n `is` (< 4)))
        culprit = for (1 ? 2 ? 3) (\\n -> n * n -=- n)

        higher :: (Int -> Int) -> Prop
        higher f = f 0 -=- 0
        ",
        "curry test Main.curry --random 100 --timeout 200",
        "curry test . --filter Twice --tests 20 --engine graph --timeout 200",
        "curry test . --filter nothing",
    );
}

/// Each property here is false, so a combinator that cannot fail would show.
#[test]
fn every_combinator_can_fail() {
    golden!(
        "
        import Test.Prop

        coin = 0 ? 1 :: Int

        equal = coin -=- 0
        sets = coin <~> 0
        bags = coin <~~> (coin ? 1)
        covers = 0 ~> coin
        covered = coin <~ 0
        equivalent = not <=> id
        exactly = coin # 1
        fewer = coin #< 2
        more = (coin ? 1) #> 2
        unique = uniquely (True ? True)
        every = always (coin == 0)
        some = eventually (coin == 2)
        fails = failing (let from n = n ? from (n + 1) in from coin)
        succeeds = successful (head \"\")
        single = deterministic coin
        action = (putStrLn \"asking\" >> return 1) `returns` 2
        raises = toError [1, 2 :: Int]
        ",
        "curry test Main.curry -O0",
    );
}

#[test]
fn a_property_that_goes_wrong_stops_no_other() {
    golden!(
        "
        import System.Process
        import Test.Prop

        spin :: Int -> Bool
        spin n = n == 0 || spin (n + 1)

        loops n = always (spin n)
        raises n = 10 `div` (n - 2) `isAlways` (< (100 :: Int))
        exits = exitWith 0 `returns` ()
        fine = True -=- True
        -- FILE Broken.curry
        broken = (
        ",
        "curry test . --timeout 2",
    );
}

#[test]
fn a_generator_chooses_the_inputs_of_its_type() {
    golden!(
        "
        import Control.Search.SearchTree
        import Control.Search.SearchTree.Generators
        import Test.Prop

        newtype Digit = Digit Int
        data Some a = Some [a]

        genDigit :: SearchTree Digit
        genDigit = genCons1 Digit (foldr1 (|||) (map genCons0 [0 .. 9]))

        genSome :: SearchTree a -> SearchTree (Some a)
        genSome items = genCons2 (\\x xs -> Some (x : xs)) items (genList items)

        inRange (Digit n) = always (0 <= n && n <= 9)
        small (Some digits) = always (case digits of { Digit n : _ -> n < 2; [] -> False })
        ",
        "curry test Main.curry",
    );
}

#[test]
fn random_inputs_find_what_small_ones_miss_and_are_shrunk() {
    golden!(
        unstressed "
        import Data.List (nub)
        import Test.Prop

        data Tree = Leaf | Node Tree Int Tree

        size :: Tree -> Int
        size Leaf         = 0
        size (Node l _ r) = size l + 1 + size r

        threshold n = always (n < (101 :: Int))
        long xs = length (take 20 (xs :: [Bool])) -=- length xs
        triple a b c = always (not (a > 0 && b > 0 && a * a + b * b == (c * c :: Int)))
        distinct xs = always (length (nub xs) <= 2)
        literal n = n > 1000000 ==> n -=- (0 :: Int)
        word text = always (text /= \"password\")
        equal a b = always (a /= b || a < (500 :: Int))
        bushy tree = always (size tree < 9)
        raises n = always (if n > 200 then error \"too large\" else True)
        ",
        "curry test Main.curry --timeout 200 -O0",
        "curry test Main.curry --random 0 --filter threshold",
        "for seed in 1 1 2; do curry test Main.curry --seed $seed --filter bushy --timeout 200 -O0 | cksum; done | uniq | wc -l",
    );
}

#[test]
fn functions_are_inputs_too() {
    golden!(
        unstressed "
        import Test.Prop

        newtype Test a = Test (a -> Bool)

        filtering p f xs = filter p (map f xs) -=- map f (filter p xs)
        commutes f x y = f x y -=- (f y x :: Bool)
        constant (Test p) = p \"a\" -=- p \"b\"
        composes f g x = (f . g) x -=- f (g x)
        acting action = (action >> return 1) `returns` (1 :: Int)
        ",
        "curry test Main.curry --tests 100 --timeout 200 -O0",
    );
}

#[test]
fn a_condition_that_never_holds_is_no_success() {
    golden!(
        unstressed "
        import Test.Prop

        never n = n * n < (0 :: Int) ==> n -=- n
        elsewhere = False ==> 1 -=- 2
        ",
        "curry test Main.curry --tests 10 --timeout 200 -O0",
    );
}

#[test]
fn a_large_input_that_takes_too_long_refutes_nothing() {
    let project = Project::new(
        "
        import Test.Prop
        spin n = n == 0 || spin (n + 1)
        slow n = always (n < 20 || spin (n :: Int))
        ",
    );
    let output = project.output("curry test Main.curry --tests 10 --random 1000 --timeout 3 -O0");
    assert!(output.contains("in the time allowed)\n          no answer for the input: "), "{output}");
}

#[test]
fn equivalences_and_contracts_are_tested_on_partial_values() {
    golden!(
        unstressed "
        import Test.Prop

        lazy = id <=> (reverse . reverse :: [Bool] -> [Bool])
        endless = iterate not <=> (\\x -> let xs = x : not x : xs in xs)

        double, double'spec :: Int -> Int
        double n = n * n
        double'spec n = n + n

        root :: Int -> Int
        root n = last [r | r <- [0 .. n], r * r < n] where last = head . reverse
        root'pre n = n > 0
        root'post n r = r * r <= n && n < (r + 1) * (r + 1)

        x +++ y = x ? y :: Bool
        op_x2B2B2B'spec x y = y ? x :: Bool

        lost'spec = True
        ",
        "curry test Main.curry --tests 50 --timeout 200",
        "curry test Main.curry --tests 50 --timeout 200 --filter lazy --ground --engine graph",
    );
}
