//! What the surroundings can do to a run: close its output, fill its disk, cap its memory, or send it a signal.

use crate::helper::{PATIENCE, Project, golden, skipped};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    golden!(
        "from n = n ? from (n + 1)",
        "(curry run Main.curry -e 'from 1'; echo status $? >&2) | head -n 2",
        "(curry run -e 'mapM_ print [1 ..]'; echo status $? >&2) | head -n 2",
        "(yes 1 | curry; echo status $? >&2) | head -n 2",
    );
}

#[test]
fn a_full_disk_is_an_error() {
    golden!(
        "",
        "curry run -e 1 > /dev/full",
        "curry run -e 'putStr \"no line\"' > /dev/full",
        "curry manual > /dev/full",
        "curry run -e 'failed' 2> /dev/full",
    );
}

#[test]
fn endless_recursion_stops_at_the_memory_limit() {
    golden!(
        unstressed "
        deep :: Int -> Int
        deep n = div (deep (n + 1)) 2
        main = putStr \"started\" >> print (deep 0)
        ",
        "curry run Main.curry --max-memory 40M",
        "ulimit -v 400000; curry run Main.curry > /dev/null 2> log; echo status $?; grep -o 'out of memory' log",
        "ulimit -v 400000; curry check /dev/zero 2> log; echo status $?; grep -o 'out of memory' log",
    );
}

/// The cap is a file of the test's own, laid over those of the control groups where only this run sees it.
#[test]
fn a_containers_cap_is_the_default_limit() {
    let project = Project::new("deep :: Int -> Int\ndeep n = div (deep (n + 1)) 2");
    for file in ["groups/memory.max", "groups/memory/memory.limit_in_bytes"] {
        project.write(file, format!("{}\n", 64 << 20));
    }
    let contained = |line| project.run(&format!("unshare -rm sh -c \"mount --bind groups /sys/fs/cgroup && {line}\""));
    if contained("true").status != 0 {
        return skipped("this system gives no mount namespace");
    }
    project.write("Grow.curry", "grow x = grow [x]");
    for line in ["curry run Main.curry -e 'deep 0'", "curry rewrite Grow.curry -e 'grow []'"] {
        let ran = contained(line);
        assert!(
            ran.status == 1 && ran.messages.contains("out of memory") && ran.messages.contains(" 48 MB"),
            "{ran:?}"
        );
    }
}

#[test]
fn no_page_is_writable_and_executable() {
    let project = Project::new("main = readFile \"/proc/self/maps\" >>= putStr");
    for line in ["curry run Main.curry", "curryc Main.curry && ./Main"] {
        let maps = project.output(line);
        let has_generated_code = |line: &str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
        assert!(maps.lines().any(has_generated_code) && !maps.contains("wxp "), "{maps}");
    }
}

#[test]
fn a_signal_ends_the_run_with_its_output_flushed() {
    let project = Project::new(
        "
        spin :: Int -> Bool
        spin n = n < 0 || spin (n + 1)
        ready = putStr \"so far\" >> writeFile \"ready\" \"\"
        ",
    );
    for (signal, flags, rest) in [
        (Signal::SIGINT, "-j 4", "print (spin 0 ? spin 1 ? spin 2)"),
        (Signal::SIGTERM, "--engine graph", "print (spin 0)"),
        (Signal::SIGINT, "", "getLine"),
    ] {
        let mut shell = project.shell(&format!("exec curry run Main.curry {flags} -e 'ready >> {rest}'"));
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (_open_input, start) = (child.stdin.take(), Instant::now());
        while std::fs::remove_file(project.path("ready")).is_err() {
            assert!(start.elapsed() < PATIENCE && child.try_wait().unwrap().is_none(), "{rest} does not start");
            std::thread::sleep(Duration::from_millis(10));
        }
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(ended.status.signal(), Some(signal as i32), "{rest}");
        assert_eq!((&ended.stdout[..], &ended.stderr[..]), (&b"so far"[..], &b""[..]), "{rest}");
    }
}
