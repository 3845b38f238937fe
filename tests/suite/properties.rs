//! `curry test`

use crate::helper::golden;

#[test]
fn the_smallest_counterexample_is_shown() {
    golden!(
        "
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
        "curry test Main.curry",
        "curry test . --filter Twice --tests 20 --engine graph",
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
