//! What the surroundings can do to a run: close its output, fill its disk, cap its memory, or send it a signal.

use crate::helper::{PATIENCE, Project, golden};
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
        "
        deep :: Int -> Int
        deep n = div (deep (n + 1)) 2
        main = putStr \"started\" >> print (deep 0)
        ",
        "curry run Main.curry --max-memory 40M",
        "ulimit -v 400000; curry run Main.curry > /dev/null 2> log; echo status $?; grep -o 'out of memory' log",
        "ulimit -v 400000; curry check /dev/zero 2> log; echo status $?; grep -o 'out of memory' log",
    );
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
