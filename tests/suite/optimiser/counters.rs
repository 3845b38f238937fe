//! What the tests of the optimiser ask of a program.

use crate::helper::{Project, Ran, quoted};

/// A counter of `--stats`, after checking the output.
#[track_caller]
pub fn counter(source: &str, name: &str, expected: &str) -> u64 {
    figure(Project::new(source).run("curry run Main.curry -j 1 --stats"), name, expected)
}

/// Likewise, with flags for `curryc`.
#[track_caller]
pub fn counter_with(flags: &str, source: &str, name: &str, expected: &str) -> u64 {
    figure(
        Project::new(source).run(&format!("curryc Main.curry -j 1 --stats -o main {flags} && ./main")),
        name,
        expected,
    )
}

#[track_caller]
fn figure(ran: Ran, name: &str, expected: &str) -> u64 {
    assert_eq!((ran.output.trim_end(), ran.status), (expected, 0), "{}", ran.messages);
    let figure = ran.messages.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    figure.expect("the counter is shown").parse().unwrap()
}

/// Each of these programs loops at least 100,000 times, and printing the result takes a few nodes.
#[track_caller]
pub fn allocates_nothing(source: &str, expected: &str) {
    let allocations = counter(source, "allocations", expected);
    assert!(allocations < 1000, "{allocations} allocations");
}

/// Each goal gives its lines and its status, with the optimiser and without.
#[track_caller]
pub fn keeps(source: &str, goals: &[(&str, &str, i32)]) {
    let project = Project::new(source);
    for (goal, lines, status) in goals {
        for level in ["-O0", "-O2"] {
            let ran = project.run(&format!("curry run Main.curry {level} --search dfs -e {}", quoted(goal)));
            let found = (ran.output.trim_end().replace('\n', " "), ran.status);
            assert_eq!(found, (lines.to_string(), *status), "{goal} at {level}\n{}", ran.messages);
        }
    }
}
