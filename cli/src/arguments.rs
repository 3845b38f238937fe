//! The command lines of `curry` and `curryc`. Each subcommand declares its own flags, beside its code.

use crate::commands::{build, check, describe, editing, packages, rewrite, run, test, trace};
use crate::options::parse;
use crate::prompt;
use clap::{CommandFactory, Parser, Subcommand};
use curry_driver::packages::{BASE_VERSION, COMPILER_NAME, COMPILER_VERSION};
use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

/// Runs, checks and tests programs in Curry, the functional logic language
#[derive(Parser)]
#[command(name = "curry", version, propagate_version = true, args_override_self = true)]
#[command(override_usage = "curry [COMMAND]\n       curry :COMMAND...\n       curry SCRIPT [ARGS]...")]
#[command(after_help = "\
Examples:
  curry                                           start the interactive system
  curry run Queens.curry                          evaluate main
  curry run -e 'xs ++ ys =:= [1] where xs, ys free'
  curry check src                                 type-check all files in a folder
  curry test Sort.curry                           test its properties
  curry new shop                                  start a package
  curry :load Main :eval main :quit               as with PAKCS
  curry --compiler-name --numeric-version --base-version
                                                  what this system is to cypm")]
pub struct Curry {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Check(check::Arguments),
    Test(test::Arguments),
    #[command(flatten)]
    Packages(packages::Command),
    #[command(flatten)]
    Editing(editing::Command),
    Trace(trace::Arguments),
    Rewrite(rewrite::Arguments),
    Repl(prompt::Arguments),
    Completions(describe::Completions),
    Manual(describe::Manual),
    /// What cypm has asked for
    #[command(skip)]
    Answer(String),
}

/// Compiles a Curry program to a stand-alone executable
#[derive(Parser)]
#[command(name = "curryc", version, args_override_self = true)]
#[command(after_help = "\
Examples:
  curryc Queens.curry                             write the executable Queens
  curryc Queens.curry -o queens --search dfs -j 1
  CURRY_FLAGS='-j 4' ./queens                     override what was fixed
  curryc Queens.curry --emit core                 print the optimised Core")]
pub struct Compiler {
    #[command(flatten)]
    pub arguments: build::Arguments,
}

pub fn of_curry() -> Command {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if is_installed_copy() {
        words.remove(1);
    }
    if let Some(answers) = words.iter().skip(1).map(answer_to_cypm).collect::<Option<Vec<_>>>() {
        let answers: Vec<&str> = answers.into_iter().flatten().collect();
        if !answers.is_empty() {
            return Command::Answer(answers.join("\n"));
        }
    }
    complete(&mut words);
    parse::<Curry>(words).command
}

/// The copy in `installDir` may be one of `curryc`, so its scripts say which command they mean.
pub fn is_installed_copy() -> bool {
    std::env::args_os().nth(1).is_some_and(|word| word == crate::installation::AS_CURRY)
}

/// For a flag that may stand in the question that cypm asks a compiler, its line of the answer if it has one.
fn answer_to_cypm(word: &OsString) -> Option<Option<&'static str>> {
    match word.to_str()? {
        "--compiler-name" => Some(Some(COMPILER_NAME)),
        "--numeric-version" => Some(Some(COMPILER_VERSION)),
        "--base-version" => Some(Some(BASE_VERSION)),
        "--nocypm" | "--noreadline" | "-q" | "--quiet" => Some(None),
        _ => None,
    }
}

/// The commands of the first release. `curry NAME` ran a script of any other name, and still does.
const FIRST_COMMANDS: [&str; 8] = ["run", "check", "test", "trace", "rewrite", "repl", "completions", "manual"];

/// A program that `curryc` has written, or other data, is not what the user of a command means.
fn is_script(word: &str, path: &Path) -> bool {
    let mut start = Vec::new();
    let mut is_text = || {
        let read = std::fs::File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
        read.is_ok() && start != b"\x7fELF"
    };
    match Command::has_subcommand(word) {
        true => !FIRST_COMMANDS.contains(&word) && !is_installed_copy() && path.is_file() && is_text(),
        false => path.is_file() || word.contains(['.', '/']),
    }
}

/// Without a subcommand, `curry` is the interpreter of a script or an expression, or the interactive system.
fn complete(words: &mut Vec<OsString>) {
    let first = words.get(1).map(|word| word.to_string_lossy().into_owned());
    let first_command = |words: &[OsString]| words.iter().position(|it| prompt::starts_command(&it.to_string_lossy()));
    let has_goal = words[..first_command(words).unwrap_or(words.len())].iter().any(|word| word == "-e");
    match first.as_deref() {
        Some("help" | "-h" | "--help" | "-V" | "--version") => {}
        Some(word) if word.starts_with('-') && has_goal => words.insert(1, "run".into()),
        Some(word) if word.starts_with([':', '-']) => words.insert(1, "repl".into()),
        Some(word) if is_script(word, Path::new(&words[1])) => {
            words.insert(2, "--".into());
            words.insert(1, "run".into());
        }
        Some(_) => {}
        None => words.push("repl".into()),
    }
    if words.get(1).is_some_and(|word| word == "repl") {
        // The flags end where the commands begin.
        let end = first_command(words).unwrap_or(words.len());
        words.insert(end, "--".into());
        // For PAKCS, a `-n` without a number is short for `--nocypm`.
        let is_idle = |at: &usize| words[*at] == "-n" && words[at + 1].to_string_lossy().parse::<u64>().is_err();
        if let Some(at) = (2..end).find(is_idle) {
            words.remove(at);
        }
    }
}

/// The description of `curry` or `curryc`.
pub fn description(program: describe::Program) -> clap::Command {
    match program {
        describe::Program::Curry => Curry::command(),
        describe::Program::Curryc => Compiler::command(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_do_not_clash() {
        Curry::command().debug_assert();
        Compiler::command().debug_assert();
    }
}
