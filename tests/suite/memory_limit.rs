//! The native machine at its limit on memory: whatever grows, the run ends with a message, and not far past the limit.

use crate::helper::{Project, golden};

const ENDLESS: &str = "
    deep :: Int -> Int
    deep n = div (deep (n + 1)) 2

    wide :: Int -> Int
    wide n = wide (n + 1) ? wide (n + 2)

    huge :: Int -> Int
    huge n = if n < 0 then 0 else huge (n * n)

    kept :: Int
    kept = let numbers = [1 ..] in length numbers + head numbers

    spin :: Int -> Int
    spin n = if n == 0 then 7 else spin (n - 1)
    ";

const GOALS: [&str; 4] = ["deep 0", "wide 0", "huge 2", "kept"];

const MESSAGE: &str = "Error: out of memory: the program needs more than";

/// The prompt outlives the goal, so it can be asked for its largest resident size: in megabytes, before and after.
fn assert_stops_near(project: &Project, goal: &str, megabytes: u64) {
    let peak = ":! grep VmHWM /proc/$PPID/status";
    project.write("session", format!(":load Main\n1\n{peak}\n{goal}\n{peak}\n"));
    let ran = project.run(&format!("curry --max-memory {megabytes}M -j 2 < session"));
    assert!(ran.messages.contains(&format!("{MESSAGE} {megabytes} MB")), "{goal}: {ran:?}");
    let figures = ran.output.lines().filter_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    let peaks: Vec<u64> = figures.map(|kilobytes| kilobytes.parse::<u64>().unwrap() >> 10).collect();
    assert!(peaks[1] - peaks[0] < megabytes * 3 / 2, "{goal} takes the peak from {} to {} MB", peaks[0], peaks[1]);
}

#[test]
fn endless_growth_stops_near_the_limit() {
    let project = Project::new(ENDLESS);
    GOALS.into_iter().for_each(|goal| assert_stops_near(&project, goal, 64));
}

#[test]
fn endless_growth_stops_within_a_limit_on_the_address_space() {
    let project = Project::new(ENDLESS);
    for goal in GOALS {
        let ran = project.run(&format!("ulimit -v 700000; curry run Main.curry -j 64 -e '{goal}'"));
        assert!(ran.status == 1 && ran.messages.starts_with(MESSAGE), "{goal}: {ran:?}");
    }
}

#[test]
fn many_workers_do_not_use_up_a_limited_address_space() {
    let goal = "let ns = [1 .. 300000] in length ns + head ns ? 0";
    assert_eq!(
        Project::new("").output(&format!("ulimit -v 1500000; curry run -j 64 -e '{goal}' | sort")),
        "0\n300001\n"
    );
}

#[test]
fn depth_first_a_later_branch_leaves_the_memory_to_the_earlier() {
    golden!(unstressed ENDLESS, "curry run Main.curry --search dfs -j 2 --max-memory 40M -e 'spin 400000000 ? deep 0'");
}

/// A call counts as a little work however large its frame is, and a return never polls.
#[test]
fn code_that_outruns_the_polls_stops_at_a_guard() {
    let each = |text: fn(usize) -> String, separator| (1..=500).map(text).collect::<Vec<_>>().join(separator);
    let (fields, names) = (each(|_| "Int".into(), " "), each(|index| format!("x{index}"), " "));
    let (sum, copies) = (each(|index| format!("x{index}"), " + "), each(|_| "m".into(), " "));
    let others = "_ ".repeat(499);
    let project = Project::new(&format!(
        "
        data Wide = Wide {fields}

        frames :: Wide -> Int
        frames wide = case wide of Wide {names} -> case frames wide of 0 -> {sum}

        returns :: Int -> Wide
        returns n = case n of
          0 -> let m = 0 in Wide {copies}
          _ -> case returns (n - 1) of Wide m {others} -> Wide {copies}
        "
    ));
    for goal in ["frames (returns 0)", "case returns 100000 of Wide {} -> 1"] {
        assert_stops_near(&project, goal, 128);
        let ran =
            project.run(&format!("curry run Main.curry --max-memory 8M -e 'putStr \"so far\" >> print ({goal})'"));
        assert!(ran.status == 1 && ran.output == "so far" && ran.messages.starts_with(MESSAGE), "{goal}: {ran:?}");
    }
}
