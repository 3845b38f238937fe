//! Source and commands in, text out.
//!
//! ```ignore
//! golden!("double x = x + x", "curry run Main.curry -e 'double (0 ? 1)'");
//! ```
//!
//! The source becomes `Main.curry` in a new folder; a line `-- FILE PATH` starts another file. Each command is a line
//! for `sh`, with `curry` and `curryc` on its path. The snapshot shows the source, and what each command has printed.

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::fs::{self, File};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// Only a hang takes this long, even on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Compares a transcript with its snapshot, which is named after the test. The commands get the `CURRY_STRESS` of the
/// tests, and without one a share of the tests runs again under stress. That is unless they are `unstressed`: too long for
/// it, or showing the order of a fair search.
macro_rules! golden {
    (unstressed $source:expr, $($command:expr),+ $(,)?) => {
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!($crate::helper::transcript($source, None, &[$(&*$command),+]))
        })
    };
    ($source:expr, $($command:expr),+ $(,)?) => {
        insta::with_settings!({ omit_expression => true }, {
            let test = std::any::type_name_of_val(&|| ());
            insta::assert_snapshot!($crate::helper::stressed_transcript(test, $source, &[$(&*$command),+]))
        })
    };
}
pub(crate) use golden;

/// A number that a name and `CURRY_TEST_SEED` decide, so that a case keeps it when others come and go.
pub fn lot(name: &str, count: usize) -> usize {
    let seed = std::env::var("CURRY_TEST_SEED").map_or(1, |seed| seed.parse().expect("the seed is a number"));
    let mixed = name.bytes().fold(seed, |sum: u64, byte| fastrand::Rng::with_seed(sum ^ u64::from(byte)).u64(..));
    (mixed % count as u64) as usize
}

/// A quarter of the tests must give the same transcript under stress, half of those without the fast paths.
pub fn stressed_transcript(test: &str, source: &str, commands: &[&str]) -> String {
    let given = std::env::var("CURRY_STRESS").ok();
    let text = transcript(source, given.clone(), commands);
    if let Some(&stress) = ["1", "1,slow"].get(lot(test, 8)).filter(|_| given.is_none()) {
        assert_eq!(transcript(source, Some(stress.into()), commands), text, "with CURRY_STRESS={stress}");
    }
    text
}

/// The source, then each command with its output, its messages behind `! `, and its status unless that is 0.
pub fn transcript(source: &str, stress: Option<String>, commands: &[&str]) -> String {
    let project = Project::new(source);
    let mut text = unindented(source);
    let stress = stress.map_or(String::new(), |it| format!("export CURRY_STRESS={it}; "));
    for command in commands {
        let Ran { output, messages, status } = project.run(&format!("{stress}{command}"));
        text += &format!("\n$ {command}\n");
        text.extend(output.lines().map(|line| format!("{line}\n")));
        text.extend(messages.lines().map(|line| format!("! {line}").trim_end().to_owned() + "\n"));
        if status != 0 {
            text += &format!("[status {status}]\n");
        }
    }
    text.replace(&*project.path("").to_string_lossy(), "/PROJECT/").trim_start().to_owned()
}

/// A folder with sources, which is removed in the end.
pub struct Project(tempfile::TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub output: String,
    pub messages: String,
    /// After a signal, 128 and its number.
    pub status: i32,
}

impl Project {
    pub fn new(source: &str) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        let commands = project.0.path().join("bin");
        for folder in [&commands, &project.path("")] {
            fs::create_dir(folder).unwrap();
        }
        for name in ["curry", "curryc"] {
            std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_curry-under-test"), commands.join(name)).unwrap();
        }
        let text = format!("\n-- FILE Main.curry\n{}", unindented(source));
        for (path, content) in text.split("\n-- FILE ").filter_map(|file| file.split_once('\n')) {
            if !content.trim().is_empty() {
                project.write(path, format!("{}\n", content.trim_end()));
            }
        }
        project
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join("work").join(relative)
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// A shell in the folder, which sees none of the user's settings.
    pub fn shell(&self, line: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let folders = std::iter::once(self.0.path().join("bin")).chain(std::env::split_paths(&inherited));
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(line).current_dir(self.path("")).env_clear();
        shell.env("PATH", std::env::join_paths(folders).unwrap()).env("HOME", self.0.path()).env("TERM", "xterm");
        shell
    }

    /// Runs a line with empty standard input.
    pub fn run(&self, line: &str) -> Ran {
        let [output, messages] = ["output", "messages"].map(|name| self.0.path().join(name));
        let mut shell = self.shell(line);
        shell.stdin(Stdio::null()).stdout(File::create(&output).unwrap()).stderr(File::create(&messages).unwrap());
        let mut child = shell.process_group(0).spawn().unwrap();
        let (group, (sender, receiver)) = (Pid::from_raw(child.id() as i32), mpsc::channel());
        std::thread::spawn(move || sender.send(child.wait().unwrap()));
        let Ok(status) = receiver.recv_timeout(PATIENCE) else {
            let _ = killpg(group, Signal::SIGKILL);
            panic!("no answer from: {line}");
        };
        let read = |path: &Path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let status = status.code().or(status.signal().map(|signal| 128 + signal)).unwrap();
        Ran { output: read(&output), messages: read(&messages), status }
    }

    /// Whether a program that a test needs is installed. With `CI` set it has to be.
    pub fn has(&self, program: &str) -> bool {
        let is_installed = self.run(&format!("command -v {program}")).status == 0;
        if !is_installed {
            assert!(std::env::var_os("CI").is_none(), "this test needs {program}");
            skipped(&format!("{program} is not installed"));
        }
        is_installed
    }

    /// The output of a line that must succeed.
    pub fn output(&self, line: &str) -> String {
        let ran = self.run(line);
        assert!(ran.status == 0, "status {} from: {line}\n{}{}", ran.status, ran.output, ran.messages);
        ran.output
    }
}

/// Says why the running test does nothing. `eprintln!` would be captured, and nobody would see it.
pub fn skipped(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::Write::write_all(&mut std::io::stderr(), format!("skipped {test}: {reason}\n").as_bytes()).unwrap();
}

/// The root of the checkout.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A word for a shell.
pub fn quoted(word: impl AsRef<std::ffi::OsStr>) -> String {
    shlex::try_quote(word.as_ref().to_str().unwrap()).unwrap().into_owned()
}

/// Without the indentation that it has in a Rust file.
fn unindented(source: &str) -> String {
    let lines = || source.trim_start_matches('\n').trim_end().lines();
    let indentations = lines().filter(|line| !line.trim().is_empty()).map(|it| it.len() - it.trim_start().len());
    let indentation = indentations.min().unwrap_or(0);
    lines().map(|line| format!("{}\n", line.get(indentation..).unwrap_or(""))).collect()
}
