//! `curry run` keeps compiled code, and uses it only while it is right.

use crate::helper::Project;

const PROGRAM: &str = "
    import Value
    main = print (value + spare) >> error \"the end\" where spare = 0; unused = 1
    -- FILE lib/Value.curry
    value = 1 :: Int
    ";

const RUN: &str = "curry run Main.curry -I lib";

/// An entry that is written again is another file.
fn entries(project: &Project) -> String {
    project.output("ls -i ~/.cache/curry/code 2>/dev/null || true")
}

#[test]
fn a_second_run_compiles_nothing_and_says_the_same() {
    let project = Project::new(PROGRAM);
    let plain = project.run(&format!("{RUN} --no-cache"));
    assert!(plain.messages.contains("never used") && plain.messages.contains("raised at Main.curry:2"), "{plain:?}");
    assert_eq!(entries(&project), "");
    assert_eq!(project.run(RUN), plain);
    let stored = entries(&project);
    assert_eq!((project.run(RUN), stored.lines().count()), (plain, 1));
    assert_eq!(entries(&project), stored);
}

#[test]
fn whatever_went_into_an_entry_makes_it_stale() {
    let project = Project::new(PROGRAM);
    let output = |line: &str| project.run(line).output;
    assert_eq!(output(RUN), "1\n");
    // The same length and the same time.
    project.output("cp -p lib/Value.curry old && sed -i s/1/2/ lib/Value.curry && touch -r old lib/Value.curry");
    assert_eq!(output(RUN), "2\n");
    project.write("Value.curry", "value = 3 :: Int");
    assert_eq!(output(RUN), "3\n");
    assert_eq!(output(&format!("{RUN} -e 'value + 1'")), "4\n");
    for value in [5, 6] {
        assert_eq!(output(&format!("echo 'main = {value}' | curry run /dev/stdin")), format!("{value}\n"));
    }
}

#[test]
fn a_cache_that_is_damaged_or_not_ours_is_not_used() {
    let project = Project::new("main = 6 * 7");
    let run = "curry run Main.curry";
    assert_eq!(project.output(&format!("{run} & {run}; wait")), "42\n42\n");
    for damage in ["printf xxxx | dd of=$entry bs=1 seek=60 conv=notrunc", "truncate -s 10 $entry", "rm -r ~/.cache"] {
        assert_eq!(project.output(&format!("entry=$(echo ~/.cache/curry/code/*); {damage}; {run}")), "42\n");
    }
    assert_eq!(project.output(&format!("XDG_CACHE_HOME=/dev/null {run}")), "42\n");
    assert_eq!(project.output(&format!("rm ~/.cache/curry/code/*; chmod 777 ~/.cache/curry/code; {run}")), "42\n");
    assert_eq!(entries(&project), "");
}

#[test]
fn the_oldest_entries_go() {
    let project = Project::new("main = 1");
    let fill = "mkdir -p -m 700 ~/.cache/curry/code && (cd ~/.cache/curry/code && touch -d yesterday $(seq 250))";
    project.output(&format!("{fill} && curry run Main.curry"));
    let kept = entries(&project);
    assert_eq!((kept.lines().count(), kept.split_whitespace().filter(|name| name.len() == 32).count()), (200, 1));
}
