//! Several workers on one search: its order, its completeness, its memory and its end.

use crate::helper::Project;
use crate::native_machine::Counted;

const PARTITIONS: &str = "
    import Control.Search.AllValues
    import Data.List

    summands :: Int -> Int -> Int
    summands n m | n == 0    = 0
                 | otherwise = 1 + summands (n - k) k
     where k = anyOf [1 .. min n m]
";

#[test]
fn workers_share_a_search_and_keep_the_depth_first_order() {
    let project = Project::new(PARTITIONS);
    let run =
        |flags: &str| project.run(&format!("CURRY_STRESS=2000,2000 curry run Main.curry -e 'summands 36 36' {flags}"));
    let (one, four) = (run("--search dfs -j 1"), run("--search dfs -j 4 --stats"));
    assert_eq!(one.output.lines().count(), 17977);
    assert!(one.output == four.output);
    assert!(!four.messages.contains("steals: 0\n"), "{}", four.messages);
}

#[test]
fn workers_share_a_nested_search() {
    let goal = "getAllValues (summands 40 40) >>= \\xs -> print (length xs, sum xs)";
    let project = Project::new(PARTITIONS);
    let run = |workers| {
        project.run(&format!("CURRY_STRESS=20000,20000 curry run Main.curry -e '{goal}' --stats -j {workers}"))
    };
    let (one, three) = (run(1), run(3));
    assert!(one.output.starts_with("(37338,") && one.output == three.output, "{} {}", one.output, three.output);
    assert!(!three.messages.contains("steals: 0\n"), "{}", three.messages);
}

/// These searches are long enough for other workers to join in, and end within the first turn.
#[test]
fn a_small_search_keeps_its_order_on_several_workers() {
    let project = Project::new(PARTITIONS);
    for goal in ["summands 44 44", "getAllValues (summands 50 50) >>= print", "getAllValues [summands 44 44] >>= print"]
    {
        let run = |flags| project.run(&format!("curry run Main.curry -e '{goal}' --stats {flags}"));
        let (one, three) = (run("--search dfs -j 1"), run("-j 3"));
        assert!(one.output.len() > 100_000 && one.output == three.output, "{goal}");
    }
}

#[test]
fn a_value_behind_a_loop_is_held_back_for_one_turn_only() {
    let source = "
        spin :: Int -> Int
        spin n = if n < 0 then 0 else spin (n + 1)
    ";
    assert_eq!(Counted::of(source, "-j 2 -n 1 -e 'spin 0 ? 7'").output, "7\n");
}

#[test]
fn an_errand_is_answered_while_its_owner_loops_in_an_inner_search() {
    let source = "
        import Control.Search.Unsafe

        count :: Int -> Int -> Int
        count n a = if n == 0 then a else count (n-1) (a+1)

        spin :: Int -> Int
        spin n = if n < 0 then 0 else spin (n+1)

        busy :: Int -> Bool
        busy n = if n == 0 then True else case (failed' n ? n) of m -> if m > 0 then busy (m-1) else False

        failed' :: Int -> Int
        failed' n = if count 20 0 == n + 100 then 1 else failed

        left :: Int -> Int
        left n = if busy n then length (allValues (spin n)) else 0

        main :: Int
        main = head (allValues (left 300000 ? count 100000000 0))
    ";
    assert_eq!(Counted::of(source, "-j 2").output, "100000000\n");
}

#[test]
fn the_handler_of_a_failed_action_sees_the_last_alternative_of_the_tree() {
    let project = Project::new(
        "
        count :: Int -> Int -> Int
        count n a = if n == 0 then a else count (n-1) (a+1)

        main :: IO ()
        main = do
          let x = anyOf [1..200] :: Int
          catch (if count (if x < 150 then 50000 + x else x) 0 < 0 then print 0 else failed) (\\_ -> print x)
    ",
    );
    (0..4).for_each(|_| assert_eq!(project.output("curry run Main.curry --search dfs -j 2"), "200\n"));
}

#[test]
fn a_worker_that_has_given_all_else_away_lets_go_of_its_clones() {
    let source = "
        import Control.Search.Unsafe

        go :: Int -> Int -> [Int] -> Int
        go a b [] = a + b
        go a b (x:xs) = let c = a + x in c `seq` go c (b+1) xs

        from :: Int -> Int -> [Int]
        from a b = if a > b then [] else a : from (a+1) b

        count :: Int -> Int -> Int
        count n a = if n == 0 then a else count (n-1) (a+1)

        busy :: Int -> Bool
        busy n = n == 0 || (isFail (no n) && busy (n-1))

        no :: Int -> Int
        no n = if count 20 0 == n + 100 then 1 else failed

        both :: Int -> [Int] -> Int
        both n xs = if count n 0 < 0 then head xs + length xs else go 0 0 xs

        run :: Int -> [Int] -> Int
        run c xs = if c == 1 || busy 200000 then both 3 xs else length xs + head xs

        start :: Int -> Int -> [Int] -> Int
        start n c xs = if n == 0 then run c xs else if n > 1000 then length xs + head xs else start (n-1) c xs

        main :: Int
        main = let c = 0 ? 1 in start (count 100 0) c (from c (if c == 0 then 20000000 else 5))
    ";
    let output = Project::new(source).output("curry run Main.curry -j 2 --max-memory 250M | sort -n");
    assert_eq!(output, "20\n200000030000001\n");
}

#[test]
fn a_run_ends_while_its_first_worker_is_on_an_errand() {
    let project = Project::new(
        "
        import Control.Search.Unsafe

        count :: Int -> Int -> Int
        count n a = if n == 0 then a else count (n-1) (a+1)

        busy :: Int -> Bool
        busy n = n == 0 || (isFail (no 20 n) && busy (n-1))

        no :: Int -> Int -> Int
        no k n = if count k n < 0 then 1 else failed

        comb :: Int -> Int
        comb n = no 20000 n ? comb (n+1)

        main :: Int
        main = ((if busy 200000 then failed else 0) ? count 40000000 0) ? length (allValues (comb 0))
    ",
    );
    (0..6).for_each(|_| assert_eq!(project.output("curry run Main.curry -j 3 -n 1").lines().count(), 1));
}
