//! What the graph machine promises beyond right values, and the random programs that hold the native machine to it.

use crate::helper::{Project, golden, quoted};

/// The output of a goal, and one of its counters.
fn counted(project: &Project, goal: &str, flags: &str, counter: &str) -> (String, u64) {
    let ran = project.run(&format!("curry run Main.curry --engine graph --stats {flags} -e {}", quoted(goal)));
    let figure = ran.messages.lines().find_map(|line| line.strip_prefix(counter)?.strip_prefix(": ")?.parse().ok());
    (ran.output, figure.unwrap_or_else(|| panic!("no {counter} in: {}", ran.messages)))
}

const CONTEXT: &str = "
    nonzero :: Int -> Int
    nonzero x | x /= 0 = x

    -- 1 + (2 + (... + (n `div` x)))
    context :: Int -> Int -> Int
    context n x = go 1
      where go i | i == n    = n `div` nonzero x
                 | otherwise = i + go (i + 1)

    grow :: Int -> Int
    grow n = 1 + grow (n + 1)
";

#[test]
fn an_alternative_that_fails_does_not_clone_its_context() {
    let project = Project::new(CONTEXT);
    let (_, in_small) = counted(&project, "context 5 (0 ? 1)", "", "clones");
    assert!((1..10).contains(&in_small), "{in_small}");
    assert_eq!(counted(&project, "context 100 (0 ? 1)", "", "clones"), ("5050\n".into(), in_small));
    assert_eq!(counted(&project, "context 100 (0 ? 1)", "", "forks").1, 0);
    // One that survives does.
    let (values, clones) = counted(&project, "context 100 (2 ? 1)", "", "clones");
    assert!(values == "5000\n5050\n" && clones >= 200, "{values} {clones}");
}

#[test]
fn the_graph_is_collected() {
    let project = Project::new(CONTEXT);
    let (value, collections) = counted(&project, "length [1 .. 100000]", "--max-memory 4M", "collections");
    assert!(value == "100000\n" && collections > 0, "{value} {collections}");
    for endless in ["grow 0", "let x = x + 1 in x", "let x = (x ? x) + 1 in x :: Int", "foldr seq 0 (iterate (^ 2) 2)"]
    {
        let ran = project.run(&format!("curry run Main.curry --engine graph --max-memory 4M -e {}", quoted(endless)));
        assert!(ran.status == 1 && ran.messages.contains("out of memory"), "{endless}: {ran:?}");
    }
}

#[test]
fn a_large_search_is_spread_over_the_workers() {
    let project = Project::new(CONTEXT);
    // A short time slice makes a small search count as large.
    let goal = "-e 'grow 0 ? grow 0 ? length [1 .. 20000]' -n 1 -j 2";
    let ran = project.run(&format!("CURRY_STRESS=4096,1000 curry run Main.curry --engine graph --stats {goal}"));
    assert!(
        ran.output == "20000\n" && ran.messages.contains("steals: ") && !ran.messages.contains("steals: 0"),
        "{ran:?}"
    );
}

#[test]
fn choices_on_cycles() {
    golden!(
        unstressed "",
        "curry run --engine graph -e 'let xs = (0 ? 1) : map (+ 1) xs in take 3 xs'",
        "curry run --engine graph -e 'let xs = (0 : ys) ? [7]; ys = 1 : xs in take 4 xs'",
        "curry run --engine graph -e 'let p = (0 ? 1, fst p + 10) in p'",
        "curry run --engine graph -n 1 -e 'let x = x ? 1 in x :: Int'",
        "curry run --engine graph -n 1 -e 'let x = 0 ? x in x :: Int'",
    );
}

/// Found by random programs: an alternative was parked again before it had made a step.
#[test]
fn resuming_an_alternative_does_not_use_up_its_turn() {
    golden!(
        "
        import Control.Search.SetFunctions

        count :: Int -> Int
        count n = if n == 0 then 0 else 1 + count (n - 1)

        -- The elements are older than the choice, so each alternative logs a clone of them all.
        logged :: Int -> Int
        logged n = length xs `seq` x `seq` foldr (+) 0 xs + count n
          where x  = 0 ? 1
                xs = map (+ x) [1 .. n]
        ",
        "CURRY_STRESS=64,9 curry run Main.curry -O0 -j 1 -e '(0 ? 1) + logged 60' | sort",
        "CURRY_STRESS=64,9 curry run Main.curry -O0 -j 1 -e '(0 ? 1) + foldValues (+) 0 (set1 logged 60)' | sort",
    );
}

#[test]
fn random_programs_agree() {
    // Those before 240 mix all features, and those from 280 on are actions.
    for (seed, count) in [(200, 32), (280, 8)] {
        let command = quoted(env!("CARGO_BIN_EXE_random-programs"));
        let report = Project::new("").output(&format!("{command} --seed {seed} --count {count} --no-shrinking"));
        let agreeing: u32 = report.split(' ').next().unwrap().parse().unwrap();
        assert!(agreeing >= count * 3 / 4, "{report}");
    }
}
