//! Whatever goes wrong with an installation, the error says so, and the project stays as it was.

use super::registry::Shop;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::io::Write;
use std::process::Stdio;
use std::sync::mpsc;

fn shop() -> Shop {
    let shop =
        Shop::new(&[("one 1.0.0", ""), ("two 1.0.0", r#""dependencies": { "three": "1.0.0" }"#), ("three 1.0.0", "")]);
    shop.output("curry add one");
    shop
}

fn is_refused(shop: &Shop, line: &str, wanted: &str) {
    let (before, ran) = (shop.state(), shop.run(line));
    assert!(ran.status == 1 && ran.messages.contains(wanted), "{line}: {ran:?}");
    assert_eq!(shop.state(), before, "{line}");
}

#[test]
fn a_bad_archive() {
    let shop = shop();
    let (archive, sources) = ("../site/three-1.0.0.tar.gz", "../sources/three-1.0.0");
    for (spoil, wanted) in [
        (format!("truncate -s -4 {archive}"), "three-1.0.0.tar.gz: it is damaged"),
        (format!("echo '<html>' > {archive}"), "it is no tar or zip archive"),
        (format!("cp ../site/one-1.0.0.tar.gz {archive}"), "it holds one 1.0.0, not three 1.0.0"),
        (format!("tar czPf {archive} -C {sources} . ../one-1.0.0/src"), "its entry ../one-1.0.0/src/ lies outside"),
        (format!("ln -s ../one-1.0.0 {sources}/up; tar czf {archive} -C {sources} ."), "its link up leads out"),
        (format!("rm {archive}"), "cannot get three 1.0.0"),
    ] {
        shop.output(&spoil);
        is_refused(&shop, "curry add two", wanted);
    }
}

#[test]
fn a_changed_checksum() {
    let shop = shop();
    shop.output("rm -r .cpm ~/.cpm; echo >> ../sources/one-1.0.0/src/One.curry");
    shop.publish();
    is_refused(&shop, "curry install", "the checksum of one 1.0.0 has changed");
    is_refused(&shop, "curry update", "the checksum of one 1.0.0 has changed");
}

#[test]
fn a_download_that_breaks_off() {
    let mut shop = shop();
    shop.serve(|name, bytes, client| {
        client.write_all(&bytes[..if name.starts_with("three") { 9 } else { bytes.len() }]).unwrap()
    });
    is_refused(&shop, "curry add two", "three-1.0.0.tar.gz: the transfer broke off");
}

#[test]
fn a_full_disk() {
    let shop = shop();
    shop.project.write("sources/three-1.0.0/large", "x".repeat(100_000));
    shop.publish();
    // Once while the store is written, and once while the project is.
    is_refused(&shop, "ulimit -f 64; curry add two", "three-1.0.0/large: ");
    shop.output("curry add two; curry remove two");
    is_refused(&shop, "ulimit -f 64; curry add two", "cannot write .cpm/packages/three-1.0.0/large: ");
}

#[test]
fn ctrl_c_while_the_server_is_silent() {
    let (mut shop, (asked, is_asked), (done, is_done)) = (shop(), mpsc::channel(), mpsc::channel::<()>());
    shop.serve(move |name, bytes, client| match name.starts_with("three") {
        true => _ = asked.send(()).map(|()| is_done.recv()),
        false => client.write_all(&bytes).unwrap(),
    });
    let before = shop.state();
    // Tests that run in the background would hand down that the signal is ignored.
    let line = format!("cd shop; exec env --default-signal=INT CURRY_INDEX={} curry add two", shop.index);
    let mut shell = shop.project.shell(&line);
    let child = shell.stderr(Stdio::piped()).spawn().unwrap();
    is_asked.recv_timeout(crate::helper::PATIENCE).unwrap();
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    let ended = child.wait_with_output().unwrap();
    drop(done);
    assert!(!ended.status.success() && String::from_utf8_lossy(&ended.stderr).contains("interrupted"), "{ended:?}");
    assert_eq!(shop.state(), before);
}

#[test]
fn a_broken_index_leaves_the_old_one() {
    let shop = shop();
    shop.output("truncate -s 50 ../site/INDEX.tar.gz");
    is_refused(&shop, "curry update", "INDEX.tar.gz: it is damaged");
    let ran = shop.run("curry add two");
    assert!(ran.status == 0 && ran.messages.contains("Warning: cannot use"), "{ran:?}");
}
