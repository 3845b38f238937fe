//! The default search: what it costs, by its counters, and what it says of alternatives that wait.

use crate::helper::{Project, golden, quoted};
use crate::native_machine::Counted;

const MEGABYTE: u64 = 1 << 20;

const TREES: &str = "
    import Control.Search.Unsafe

    bits :: Int -> Int
    bits n = if n == 0 then 0 else (0 ? 1) + 2 * bits (n - 1)

    word :: String
    word = 'a' : word ? 'b' : word ? \"\"

    -- Its first alternative never ends, and the others branch for ever.
    path :: Int -> Int -> Int
    path wanted n | n == wanted = n
                  | otherwise   = (path wanted $! next 0) ? (path wanted $! next 1)
     where next bit = if n > wanted then n else 2 * n + bit

    sink :: Int -> Int
    sink n = sink (n + 1) `div` 2

    count :: Int -> Int
    count n = if n == 0 then 0 else count (n - 1)
";

#[test]
fn a_finite_search_costs_little_more_than_depth_first() {
    for goal in ["length (allValues (solve (bits 22 < 0)))", "solve (bits 22 < 0) ? True"] {
        let [fair, plain] =
            ["fair", "dfs"].map(|it| Counted::of(TREES, &format!("-O1 -j 1 --search {it} -e '{goal}'")));
        assert!(fair.output == plain.output && fair.figure("parkings") > 100, "{goal}");
        assert!(10 * fair.figure("work") < 11 * plain.figure("work"), "{goal}");
        assert!(fair.figure("peak-bytes") < plain.figure("peak-bytes") + 24 * MEGABYTE, "{goal}");
    }
}

/// Breadth first would hold four million alternatives.
#[test]
fn a_frontier_that_outgrows_the_memory_is_probed() {
    for goal in ["path 6000000 1", "head (allValues (path 6000000 1))"] {
        let counted = Counted::of(TREES, &format!("-j 1 -n 1 --max-memory 200M -e '{goal}'"));
        assert!(counted.output == "6000000\n" && counted.figure("probes") > 0, "{goal}");
    }
}

#[test]
fn an_alternative_that_grows_leaves_the_others_time() {
    for workers in [1, 2] {
        let flags = format!("-O1 -j {workers} -n 1 --max-memory 200M -e 'sink 0 ? count 30000000'");
        assert_eq!(Counted::of(TREES, &flags).output, "0\n");
    }
}

/// Each choice of the argument makes a copy of the set's search, and the value takes a while in any one of them.
#[test]
fn an_argument_that_chooses_for_ever_does_not_hold_up_its_set() {
    let source = format!(
        "    import Control.Search.SetFunctions{TREES}
    bushy :: Int -> Int
    bushy n = bushy n ? bushy n

    narrow :: Int -> Int
    narrow n = failed ? (narrow $! n + 1)
"
    );
    let value = "count (-1) ? count 200000 ? count (-2)";
    for (argument, most_work) in [("bushy 0", 20 << 20), ("narrow 0", 80 << 20)] {
        for set in [format!("\\x -> x ? {value}"), format!("\\x -> selectValue (set1 (\\y -> y ? {value}) x)")] {
            let goal = format!("selectValue (set1 ({set}) ({argument}))");
            let counted = Counted::of(&source, &format!("-O1 -j 1 -n 1 --max-memory 500M -e '{goal}'"));
            assert!(
                counted.output == "0\n" && counted.figure("work") < most_work,
                "{goal}: {}",
                counted.figure("work")
            );
        }
    }
}

#[test]
fn an_endless_search_goes_on_giving_new_values() {
    for flags in ["-j 1", "-j 2", "--engine graph --max-memory 100M"] {
        let output = Counted::of(TREES, &format!("{flags} -n 300 -e word")).output;
        let words: std::collections::BTreeSet<_> = output.lines().collect();
        assert!(words.len() == 300 && words.contains("\"bb\""), "{flags}: {output}");
    }
}

#[test]
fn a_shared_term_that_is_too_large_to_print_is_refused() {
    let source = "
        data Tree = Leaf | Fork Tree Tree

        doubled :: Int -> Tree
        doubled n = if n == 0 then Leaf else let t = doubled (n - 1) in t `seq` Fork t t
    ";
    for engine in ["native", "graph"] {
        let ran = Project::new(source)
            .run(&format!("curry run Main.curry --engine {engine} --max-memory 8M -e 'doubled 18'"));
        assert!(ran.status == 1 && ran.messages.contains("out of memory"), "{engine}: {}", ran.messages);
    }
}

#[test]
fn alternatives_that_are_left_waiting_are_told_of() {
    golden!(
        unstressed "",
        "curry run -e 'xs ++ [1] == [2,1] where xs free'",
        "curry run -e 'xs ++ [1] == [2,1] where xs free' --engine graph",
        "curry run -e 'x + 1 ? 7 ? x * 2 ? x + 2 where x free'",
        "curry run -e 'let x free in doSolve (x + 1 > 0 ? True) >> print 7'",
        "touch Empty.curry; curryc Empty.curry -e 'x + 1 ? 7 where x free' && ./Empty",
    );
}

#[test]
fn planted_values_are_found() {
    let command = quoted(env!("CARGO_BIN_EXE_random-programs"));
    let report = Project::new("").output(&format!("{command} --planted --seed 8 --count 12"));
    assert!(report.starts_with("12 agree"), "{report}");
}
