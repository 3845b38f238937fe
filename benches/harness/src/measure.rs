//! Builds and times whole processes.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Bench {
    pub runs: usize,
    scratch: tempfile::TempDir,
    commands: PathBuf,
}

/// A command line, and the file that is its standard input.
#[derive(Clone)]
pub struct Job {
    words: Vec<String>,
    pub input: Option<PathBuf>,
    /// The lines that it must print, in any order. Without them, what it prints is thrown away.
    pub expected: Option<String>,
    is_quiet: bool,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Of all its threads.
    pub processor_seconds: f64,
    pub megabytes: f64,
}

impl Job {
    pub fn new(program: impl AsRef<Path>, arguments: &[&str]) -> Job {
        let words = std::iter::once(text(program.as_ref())).chain(arguments.iter().map(|word| word.to_string()));
        Job { words: words.collect(), input: None, expected: None, is_quiet: false }
    }

    pub fn printing(self, expected: impl Into<String>) -> Job {
        Job { expected: Some(expected.into()), ..self }
    }

    /// For one that may well fail. What it says of that is thrown away.
    pub fn quietly(self) -> Job {
        Job { is_quiet: true, ..self }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }

    /// What it writes to standard error, if it succeeds.
    pub fn messages(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.finished()?.stderr).into_owned())
    }

    /// What it writes to standard output, if it succeeds.
    pub fn output(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.finished()?.stdout).into_owned())
    }

    fn finished(&self) -> Result<std::process::Output> {
        let done = self.command().output().map_err(|error| format!("cannot run {}: {error}", self.words[0]))?;
        if done.status.success() {
            Ok(done)
        } else {
            Err(format!("{} failed: {}", self.words.join(" "), String::from_utf8_lossy(&done.stderr)).into())
        }
    }
}

pub fn text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

/// A file of the folder `benches`.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

impl Bench {
    pub fn new(runs: usize) -> Result<Bench> {
        let commands = std::env::current_exe()?.parent().ok_or("the harness lies in no folder")?.to_owned();
        Ok(Bench { runs: runs.max(1), scratch: tempfile::tempdir()?, commands })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn write(&self, name: &str, contents: &str) -> Result<String> {
        fs::write(self.path(name), contents)?;
        Ok(text(&self.path(name)))
    }

    /// Each run compiles its program.
    pub fn curry(&self, arguments: &[&str]) -> Job {
        match arguments {
            ["run", rest @ ..] => Job::new(self.commands.join("curry"), &[&["run", "--no-cache"], rest].concat()),
            _ => Job::new(self.commands.join("curry"), arguments),
        }
    }

    pub fn curryc(&self, arguments: &[&str]) -> Job {
        Job::new(self.commands.join("curryc"), arguments)
    }

    /// The executable that `curryc` makes with these flags.
    pub fn compile(&self, source: &Path, flags: &[&str]) -> Result<PathBuf> {
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        let executable = self.path(&format!("{stem}{}", flags.concat()));
        let arguments = [&[&text(source)[..], "-o", &text(&executable)[..]], flags].concat().join("\n");
        self.curryc(&arguments.lines().collect::<Vec<_>>()).messages()?;
        Ok(executable)
    }

    /// One of the programs that have a twin, held to its output.
    pub fn benchmark(&self, name: &str, flags: &[&str]) -> Result<Job> {
        let executable = self.compile(&source(&format!("programs/{name}.curry")), flags)?;
        Ok(Job::new(executable, &[]).printing(fs::read_to_string(source(&format!("programs/{name}.out")))?))
    }

    /// The best run of each, taken in turn.
    pub fn race<const N: usize>(&self, jobs: [&Job; N], rounds: usize) -> Result<[Cost; N]> {
        let mut best = [Cost { seconds: f64::INFINITY, processor_seconds: 0.0, megabytes: 0.0 }; N];
        for _ in 0..rounds {
            for (best, job) in best.iter_mut().zip(jobs) {
                let cost = self.time(job)?;
                if cost.seconds < best.seconds {
                    *best = cost;
                }
            }
        }
        Ok(best)
    }

    pub fn time(&self, job: &Job) -> Result<Cost> {
        let (mut command, printed) = (job.command(), self.path("printed"));
        command.stdin(job.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
        command.stdout(if job.expected.is_some() { File::create(&printed)?.into() } else { Stdio::null() });
        command.stderr(if job.is_quiet { Stdio::null() } else { Stdio::inherit() });
        let start = Instant::now();
        let child = command.spawn().map_err(|error| format!("cannot run {}: {error}", job.words[0]))?;
        let usage = wait(child.id()).ok_or_else(|| format!("{} failed", job.words.join(" ")))?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(expected) = &job.expected
            && sorted_lines(expected) != sorted_lines(&fs::read_to_string(printed)?)
        {
            return Err(format!("{} gave a wrong result", job.words.join(" ")).into());
        }
        let processor_seconds =
            [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).iter().sum();
        Ok(Cost { seconds, processor_seconds, megabytes: usage.ru_maxrss as f64 / 1024.0 })
    }
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

/// What a child has used, if it succeeds. Its peak resident size is in kilobytes.
#[allow(unsafe_code, reason = "the standard library does not tell a child's memory")]
fn wait(child: u32) -> Option<libc::rusage> {
    // SAFETY: `rusage` is plain numbers, for which zero is valid, and `wait4` writes only through the two pointers.
    unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        (libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage) > 0 && status == 0).then_some(usage)
    }
}

/// The first two lines of a Markdown table.
pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
