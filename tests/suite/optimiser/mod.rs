//! The optimiser: what it makes of typical code, what that saves, and what it must leave alone.

mod counters;
mod patterns;
mod space;

use crate::helper::{Project, golden};
use counters::{allocates_nothing, counter, keeps};

#[test]
fn arguments_are_evaluated_in_the_order_of_need() {
    golden!(
        "
        tak :: Int -> Int -> Int -> Int
        tak x y z = if x <= y then z else tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)
        ",
        "curryc Main.curry --emit core -e 'tak 18 12 6 `seq` failed :: Bool'"
    );
}

#[test]
fn a_pipeline_becomes_one_loop() {
    golden!(
        "
        upTo :: Int -> Int -> [Int]
        upTo i n = if i > n then [] else i : upTo (i + 1) n

        total :: Num a => a -> [a] -> a
        total acc []       = acc
        total acc (x : xs) = total (acc + x) xs
        ",
        "curryc Main.curry --emit core -e 'total 0 [3 * x | x <- upTo 1 100, x > 7] `seq` failed :: Bool'"
    );
}

#[test]
fn rules_that_exclude_each_other_make_no_choice() {
    let source = "
        fib :: Int -> Int
        fib 0 = 0
        fib 1 = 1
        fib n | n > 1 = fib (n - 1) + fib (n - 2)

        gcf :: Int -> Int -> Int
        gcf a b | a < b  = gcf a (b - a)
        gcf a b | a > b  = gcf (a - b) b
        gcf a b | a == b = a

        main = (fib 15, gcf 1071 462)
        ";
    assert_eq!(counter(source, "choices", "(610,21)"), 0);
}

#[test]
fn a_rule_whose_guard_fails_makes_no_choice() {
    let source = "
        needle :: Int -> Int
        needle i | i `mod` 1000 == 0 = i
        needle i | i < 1500          = needle (i + 1)

        main = needle 1
        ";
    assert_eq!(counter(source, "choices", "1000"), 1);
}

#[test]
fn lists_between_library_functions_disappear() {
    allocates_nothing(
        "main = foldl (+) 0 (map (* 2) (filter odd (takeWhile (< 200000) (iterate (+ 1) 0))))",
        "20000000000",
    );
    allocates_nothing("main = and [a + b > 0 | (a, b) <- zip [1 ..] ([1 .. 100000] ++ [5 .. 100000])]", "True");
    allocates_nothing(
        "main = length [() | a <- [1 .. 100], b <- [a .. 100], c <- [b .. 100], a * a + b * b == c * c]",
        "52",
    );
    allocates_nothing("main = length ([1 .. 400] >>= \\a -> [1 .. 400] >>= \\b -> if a < b then [a] else [])", "79800");
}

#[test]
fn a_state_monad_becomes_a_loop() {
    let source = "
        newtype State s a = State (s -> (a, s))

        run :: State s a -> s -> (a, s)
        run (State f) = f

        instance Functor (State s) where fmap f m = m >>= return . f
        instance Applicative (State s) where
          pure x = State (\\s -> (x, s))
          f <*> x = f >>= \\g -> fmap g x
        instance Monad (State s) where m >>= k = State (\\s -> case run m s of (a, t) -> run (k a) t)

        add :: Int -> State Int ()
        add n = State (\\s -> let t = s + n in t `seq` ((), t))

        twice :: Monad m => m () -> m ()
        twice action = action >> action

        main = snd (run (mapM_ (\\n -> twice (if odd n then add n else return ())) [1 .. 100000]) 0)
        ";
    allocates_nothing(source, "5000000000");
}

#[test]
fn an_action_becomes_a_loop() {
    allocates_nothing(
        "main = mapM_ (\\n -> if n `mod` 50000 == 0 then print n else return ()) [1 .. 100000]",
        "50000\n100000",
    );
}

#[test]
fn a_pair_that_accumulates_is_never_built() {
    allocates_nothing("main = foldl (\\(s, n) x -> (s + x, n + 1)) (0, 0) [1 .. 100000]", "(5000050000,100000)");
}

#[test]
fn a_sum_of_recursive_results_becomes_a_loop() {
    golden!(
        "
        size :: Int -> Int
        size n = if n < 2 then 1 else size (n - 1) + size (n - 2)
        ",
        "curryc Main.curry --emit core -e 'size 20 `seq` failed :: Bool'"
    );
}

#[test]
fn a_sum_over_nested_generators_becomes_a_loop() {
    let source = "main = foldr (+) 0 [i * j | i <- [1 .. 1000], j <- [i .. 1000]]";
    let bytes = [source, "main = 125417041750"].map(|source| counter(source, "peak-bytes", "125417041750"));
    assert!(bytes[0] < bytes[1] + 2_000_000, "{bytes:?} bytes");
}

#[test]
fn a_test_on_a_written_list_of_choices_reaches_the_last() {
    let source = "
        digit :: Int
        digit = anyOf [0 .. 9]

        main | foldl (\\n x -> 10 * n + x) 0 [1, 2, 3, a, b, c, d] == 1234567 = (a, b, c, d)
         where { a = digit; b = digit; c = digit; d = digit }
        ";
    let choices = counter(source, "choices", "(4,5,6,7)");
    assert!(choices < 2000, "{choices} choices");
}

#[test]
fn an_accumulator_keeps_values_and_unbound_variables() {
    keeps(
        "
        total, times :: [Int] -> Int -> Int
        total []       end = end
        total (x : xs) end = x + total xs end
        times []       end = end
        times (x : xs) end = times xs end * 2 ? 1 + times xs x
        ",
        &[
            ("total [1 .. 9] (0 ? 100)", "45 145", 0),
            ("times [3 .. 4] 5", "20 10 7 6", 0),
            ("total [1 .. 0] x where x free", "{x=x} x", 0),
        ],
    );
}

#[test]
fn a_selection_that_is_tested_at_once_suspends_nothing() {
    let source = "
        select :: [a] -> (a, [a])
        select (x : xs) = (x, xs) ? (y, x : ys) where (y, ys) = select xs

        above :: Int -> [Int] -> Bool
        above _ []       = True
        above q (r : rs) = q > r && above q rs

        place :: [Int] -> [Int] -> [Int]
        place []           placed = placed
        place left@(_ : _) placed | above q placed = place rest (q : placed) where (q, rest) = select left

        main = place [1 .. 9] []
        ";
    let [choices, clones] = ["choices", "clones"].map(|name| counter(source, name, "[9,8,7,6,5,4,3,2,1]"));
    assert!(clones < 3 * choices, "{clones} clones for {choices} choices");
    keeps(source, &[("length [fst (select [1 .. 3])]", "1", 0), ("case select [1 .. 2] of (_, _) -> 0", "0 0", 0)]);
}

#[test]
fn a_generated_value_that_fails_its_test_makes_no_choice() {
    let source = "
        between :: Int -> Int -> Int
        between a b | a <= b = a ? between (a + 1) b

        triple :: Int -> (Int, Int, Int)
        triple n | a * a + b * b == c * c && c == n = (a, b, c)
         where c = between 1 n
               b = foldr1 (?) [1 .. c]
               a = anyOf [1 .. b]

        main = triple 53
        ";
    let choices = counter(source, "choices", "(28,45,53)");
    assert!(choices < 2000, "{choices} choices");
    keeps(
        source,
        &[
            ("triple (5 ? 25)", "(3,4,5) (15,20,25) (7,24,25)", 0),
            ("let x = between 1 3; y = 2 ? 3 ? 2 in x == y &> (x, y)", "(2,2) (2,2) (3,3)", 0),
            ("let x = anyOf [2, 1, 0, 3] in 2 `div` x > 1 &> x", "1", 1),
        ],
    );
}

#[test]
fn a_recursion_under_append_builds_each_cell_once() {
    let source = "
        data Rose = Rose Int [Rose]

        labels :: Rose -> [Int]
        labels (Rose n trees) = n : concatMap labels trees

        chain :: Int -> Rose
        chain n = Rose n (map chain [n - 1 | n > 0])

        upTo :: Int -> [Int]
        upTo n = if n == 0 then [] else upTo (n - 1) ++ [n]

        downFrom :: Int -> [Int]
        downFrom n = if n == 0 then [] else n : downFrom (n - 1) ++ []

        around :: Int -> [Int] -> [Int]
        around n middle = if n == 0 then middle ? [] else [-n] ++ around (n - 1) middle ++ [n ? 0]

        main = map length [labels (chain 1000), upTo 1000, downFrom 1000]
        ";
    let allocations = counter(source, "allocations", "[1001,1000,1000]");
    assert!(allocations < 20_000, "{allocations} allocations");
    keeps(
        source,
        &[
            ("around 1 [5]", "[-1,5,1] [-1,5,0] [-1,1] [-1,0]", 0),
            ("take 2 (around 2 failed)", "[-2,-1]", 0),
            ("let xs free in around 1 xs =:= [-1, 7, 0] &> xs", "[7]", 0),
        ],
    );
}

#[test]
fn a_square_is_a_product() {
    let source = "main = length [() | a <- [1 .. 100], b <- [1 .. a], a ^ 2 + b ^ 2 == 25 ^ 2 + a ^ 0 - 1]";
    let with_calls = counter(&source.replace("^ 2 + b ^ 2", "^ 3 `div` a + b ^ 3 `div` b"), "shortcuts", "2");
    assert!(counter(source, "shortcuts", "2") + 2 * 5050 <= with_calls);
}

#[test]
fn a_variable_that_a_functional_pattern_binds_is_evaluated_again() {
    let source = "main = let x free in x `seq` (x =:<= (failed :: Bool) &> (x `seq` 'a'))";
    let listing = Project::new(source).output("curryc Main.curry --emit core -e main");
    let (_, after) = listing.split_once("primLazyUnify").expect("the pattern is matched");
    assert!(after.contains("fcase"), "{listing}");
}

#[test]
fn a_deterministic_constant_is_evaluated_once() {
    let source = "
        count :: Int -> Int
        count n = if n == 0 then 0 else 1 + count (n - 1)

        table :: [Int]
        table = [count 10000]

        main = foldr (+) 0 [head table + i | i <- [1 .. 100]]
        ";
    assert!(counter(source, "matches", "1005050") < 100_000);
}

#[test]
fn work_stays_shared_between_alternatives() {
    let count = "count :: Int -> Int\ncount n = if n == 0 then 0 else 1 + count (n - 1)\n";
    let after_a_choice = "main | anyOf [1 .. 100] + count 10000 == 10100 = True";
    let before_a_choice = "
below :: Int -> Int -> Int
below n x = if n == 0 then x else 1 + below (n - 1) x
main = below 10000 (let x = anyOf [1 .. 100] in x == 100 &> x)";
    assert!(counter(&format!("{count}{after_a_choice}"), "matches", "True") < 100_000);
    assert!(counter(before_a_choice, "matches", "10100") < 100_000);
}

#[test]
fn a_function_that_is_only_forced_keeps_its_failures_and_choices() {
    keeps(
        "
        pick :: Bool -> Int -> Int
        pick True = \\x -> x + 1

        act :: Bool -> IO ()
        act b = if b then print 1 else print 2
        ",
        &[
            ("pick False `seq` 1", "", 2),
            ("let f = pick (True ? False ? True) in f `seq` 0", "0 0", 0),
            ("act (True ? False) `seq` 'x'", "'x' 'x'", 0),
            ("map (pick (True ? True)) [1, 2]", "[2,3] [2,3]", 0),
        ],
    );
}

#[test]
fn fusion_keeps_the_order_of_choices_and_failures() {
    keeps(
        "
        from :: Int -> [Int]
        from n = if n > 2 then [] ? failed else (n ? -n) : from (n + 1)
        ",
        &[
            ("foldl (+) 0 (map (* 10) (from 1))", "30 -10 10 -30", 0),
            ("length (from 1)", "2", 0),
            ("anyOf (filter (> 0) (from 1))", "1 2 1 2", 0),
            ("take 1 (zip (from 2) (1 : failed))", "[(2,1)] [(-2,1)]", 0),
        ],
    );
}

#[test]
fn nothing_crosses_the_border_of_a_set_function() {
    keeps(
        "
        import Control.Search.SetFunctions

        broken :: Int
        broken = head (drop 5 [1 .. 3])

        plusBroken :: Int -> Int
        plusBroken x = x ? x + broken ? broken
        ",
        &[
            ("map (sortValues . set1 plusBroken) [1, 2]", "[[1],[2]]", 0),
            ("sortValues (set1 (+ 1) (1 ? 2))", "[2] [3]", 0),
            ("isEmpty (set1 (+ 1) broken)", "", 2),
        ],
    );
}

#[test]
fn what_is_not_needed_is_not_computed() {
    keeps(
        "
        squares :: Int -> Int -> Int
        squares n x = if n == 0 then 0 else if n < 0 then x else squares (n - 1) (x * x)

        guarded :: Int -> Int -> Int
        guarded n x = if n == 0 then 0 else fst (x, x `div` 0) + 1 `div` n
        ",
        &[("squares 100 2", "0", 0), ("guarded 1 2", "3", 0), ("guarded 0 failed", "0", 0)],
    );
}

#[test]
fn specialisation_ends() {
    let source = "
        nest :: Show a => Int -> a -> String
        nest n x = if n == 0 then show x else nest (n - 1) (x, x) ++ nest (n - 1) [x]

        down, up :: Int -> (Int -> Int) -> Int
        down n k = if n == 0 then k 0 else up (n - 1) (\\a -> k (a + 1))
        up n k   = down n (k . (* 2))

        newtype Self = Self (Self -> Int)

        omega :: Self -> Int
        omega (Self f) = f (Self f)

        sieve :: [Int] -> [Int]
        sieve (p : ns) = p : sieve (filter (\\n -> n `mod` p /= 0) ns)

        main = (length (nest 7 'a'), down 3 id, if null [1 .. 9] then omega (Self omega) else 0, sieve [2 ..] !! 50)
        ";
    let project = Project::new(source);
    assert_eq!(project.output("curry run Main.curry"), project.output("curry run Main.curry -O0"));
    let lines = project.output("curryc Main.curry --emit core -e main").lines().count();
    assert!(lines < 1500, "{lines} lines of Core");
}
