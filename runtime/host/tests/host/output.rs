//! When output is seen, and that none is lost.

use crate::{Bench, message};
use curry_host::Term;
use std::time::Duration;

#[test]
fn a_line_is_seen_at_once_and_a_part_of_one_at_the_next_tick() {
    let bench = Bench::new(b"");
    bench.put(1, "first\nsecond");
    assert_eq!(bench.captured.output(), "first\n");
    std::thread::sleep(Duration::from_millis(2));
    bench.host.tick();
    assert_eq!(bench.captured.output(), "first\nsecond");
}

#[test]
fn a_flood_of_values_is_complete_after_a_tick() {
    let bench = Bench::new(b"");
    (0..10_000).for_each(|_| bench.host.value(&['x'.into()]).unwrap());
    std::thread::sleep(Duration::from_millis(2));
    bench.host.tick();
    assert_eq!(bench.captured.output(), "x\n".repeat(10_000));
}

#[test]
fn output_comes_before_a_later_message() {
    let bench = Bench::new(b"");
    bench.put(1, "partial");
    bench.put(2, "message\n");
    assert_eq!((bench.captured.output(), bench.captured.error()), ("partial".into(), "message\n".into()));
}

#[test]
fn threads_that_write_at_once_lose_nothing() {
    let bench = Bench::new(b"");
    std::thread::scope(|scope| {
        for (handle, text) in [(1, "ab"), (1, "cd"), (2, "ef")] {
            let bench = &bench;
            scope.spawn(move || bench.put(handle, &text.repeat(20_000)));
        }
    });
    bench.host.finish().unwrap();
    for text in ["ab", "cd"] {
        let own: String = bench.captured.output().chars().filter(|it| text.contains(*it)).collect();
        assert_eq!(own, text.repeat(20_000));
    }
    assert_eq!(bench.captured.error(), "ef".repeat(20_000));
}

#[test]
fn a_closed_handle_takes_no_more() {
    let bench = Bench::new(b"");
    let handle = bench.open("file", 1);
    bench.put(handle, "kept");
    bench.call("effectClose", [Term::Int(handle)]);
    assert!(message(bench.host.put_char(handle, 'x'.into()).unwrap_err()).contains("closed"));
    assert_eq!(std::fs::read(bench.directory.path().join("file")).unwrap(), b"kept");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_by_the_end() {
    let bench = Bench::new(b"");
    bench.put(bench.open("/dev/full", 1), "lost");
    assert_eq!(message(bench.host.finish().unwrap_err()), "cannot write to /dev/full: No space left on device");
}
