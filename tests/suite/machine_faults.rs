//! Programs that take the native machine's rare paths: in the collector, and among workers.

use crate::helper::golden;

#[test]
fn an_old_selector_of_a_shared_constant_survives_a_full_collection() {
    golden!(
        "
        import Data.List (sum)

        table :: ([Int], [Int])
        table = build 50

        build :: Int -> ([Int], [Int])
        build n = if n == 0 then ([], []) else let (a, b) = build (n - 1) in (n : a, 2 * n : b)

        firsts :: Int -> ([Int], [Int]) -> [[Int]]
        firsts n pair = if n == 0 then [] else a : firsts (n - 1) pair
          where (a, _) = pair

        main :: IO ()
        main = do
          let many = firsts 1000 table
          print (length many, length (reverse [1 .. 2000 :: Int]))
          print (sum (snd table), length (reverse [1 .. 9000 :: Int]))
          print (sum (map sum many), sum (fst table))
        ",
        "CURRY_STRESS=2000,2000 curry run Main.curry",
    );
}

#[test]
fn a_set_function_keeps_its_choices_when_another_worker_hands_it_back() {
    golden!(
        "
        import Control.Search.SetFunctions

        permute :: [a] -> [a]
        permute [] = []
        permute (x : xs) = insert (permute xs)
          where insert ys = x : ys
                insert (y : ys) = y : insert ys

        unsafe :: [Int] -> Bool
        unsafe (_ ++ [x] ++ ys ++ [z] ++ _) | abs (x - z) == length ys + 1 = True

        queens :: Int -> [Int]
        queens n | isEmpty (set1 unsafe p) = p where p = permute [1 .. n]

        main :: Int
        main = length (sortValues (set1 queens 7))
        ",
        "CURRY_STRESS=4096,5000 curry run Main.curry -j 3",
    );
}
