//! `--explain`, on the mistakes that beginners make.

use crate::helper::{Project, golden};

const EXPLAIN: &str = "curry run Main.curry --explain";

#[test]
fn a_missing_base_case() {
    let source = "
        total :: [Int] -> Int
        total (x : xs) = x + total xs

        average :: [Int] -> Int
        average xs = total xs `div` length xs

        main = average [1, 2, 3]";
    golden!(source, "curry run Main.curry", EXPLAIN);
}

#[test]
fn the_head_of_an_empty_list() {
    let source = "
        firstEven :: [Int] -> Int
        firstEven xs = head (filter even xs)

        main = firstEven [1, 3, 5]";
    golden!(source, EXPLAIN);
}

#[test]
fn guards_that_leave_a_gap() {
    let source = "
        sign :: Int -> String
        sign n | n > 0 = \"positive\"
               | n < 0 = \"negative\"

        main = mapM_ (putStrLn . sign) [2, 0]";
    golden!(source, EXPLAIN);
}

#[test]
fn a_case_without_an_alternative() {
    let source = "
        price :: String -> Int
        price item = case lookup item [(\"tea\", 3)] of
          Just cents -> cents

        main = price \"coffee\"";
    golden!(source, EXPLAIN);
}

#[test]
fn an_index_past_the_end() {
    golden!("final xs = xs !! length xs\n\nmain = final \"abc\"", EXPLAIN);
}

#[test]
fn a_pattern_binding_that_does_not_fit() {
    let source = "
        surname :: String -> String
        surname name = second
          where [_, second] = words name

        main = surname \"Haskell Brooks Curry\"";
    golden!(source, EXPLAIN);
}

#[test]
fn a_field_of_another_constructor() {
    let source = "
        data Shape = Circle { radius :: Int } | Square { side :: Int }

        main = radius (Square 2)";
    golden!(source, EXPLAIN);
}

#[test]
fn text_that_is_no_number() {
    golden!("main :: Int\nmain = read \"12 apples\" + 1", EXPLAIN);
}

#[test]
fn unification_as_a_test() {
    golden!("isZero n = if n =:= 0 then \"yes\" else \"no\"\n\nmain = isZero 1", EXPLAIN);
}

#[test]
fn unification_as_an_assignment() {
    golden!("main | xs =:= True : xs = xs where xs free", EXPLAIN);
}

#[test]
fn a_variable_twice_in_a_rule() {
    golden!("same x x = True\n\nmain = same 'a' 'b'", EXPLAIN);
}

#[test]
fn a_functional_pattern_without_a_match() {
    golden!("value :: String -> String\nvalue (_ ++ \"=\" ++ text) = text\n\nmain = value \"key\"", EXPLAIN);
}

#[test]
fn a_search_whose_test_always_fails() {
    let source = "
        root :: Int -> Int
        root n | k * k == n = k
          where k = anyOf [0 .. n]

        main = root 20";
    golden!(unstressed source, EXPLAIN);
}

#[test]
fn arithmetic_backwards() {
    let source = "
        half :: Int -> Int
        half n | x + x =:= n = x
          where x free

        main = half 8";
    golden!(source, "curry run Main.curry --engine graph", EXPLAIN);
}

#[test]
fn a_case_that_is_expected_to_guess() {
    let source = "
        size :: [a] -> Int
        size list = case list of
          []       -> 0
          _ : rest -> 1 + size rest";
    golden!(source, "curry run Main.curry --explain -e 'xs =:= True : _ &> size xs where xs free'");
}

#[test]
fn constraints_that_wait_for_each_other() {
    golden!("", "curry run --explain -e 'x =:= y + 1 & y =:= x - 1 where x, y free'");
}

#[test]
fn the_calls_behind_an_error() {
    let source = "
        average :: [Int] -> Int
        average xs = foldr (+) 0 xs `div` length xs

        checked :: Int -> Int
        checked n = if n < 0 then error \"negative\" else n

        main = average []";
    golden!(source, EXPLAIN, format!("{EXPLAIN} -e 'checked (2 - 3)'"));
}

#[test]
fn at_the_prompt() {
    golden!("", "printf ':explain\\ntail (tail [1])\\n:explain\\n:explain 1 ? failed\\n' | curry");
}

#[test]
fn the_values_and_their_order_stay_the_same() {
    let project = Project::new(
        "
        import Control.Search.SetFunctions

        insert x ys       = x : ys
        insert x (y : ys) = y : insert x ys

        pick (_ ++ [x] ++ _) | x > 1 = x
        pick'default _               = 0",
    );
    let goal = "-e 'let xs = foldr insert [] [1, 2, 3] in (xs, pick xs, sortValues (set1 pick (take 1 xs)))'";
    let plain = project.output(&format!("curry run Main.curry --engine graph {goal}"));
    assert_eq!(plain.lines().count(), 12);
    assert_eq!(project.output(&format!("{EXPLAIN} {goal}")), plain);
}
