//! The command lines of `curry` and `curryc`. Each subcommand declares its own flags, beside its code.

use crate::commands::{build, check, describe, editing, packages, rewrite, run, test, trace};
use crate::prompt;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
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
  curry :load Main :eval main :quit               as with PAKCS")]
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
    complete(&mut words);
    parse::<Curry>(words).command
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
        Some(word)
            if !Command::has_subcommand(word) && (Path::new(&words[1]).is_file() || word.contains(['.', '/'])) =>
        {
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

/// A bad command line ends the process with status 1, since 2 means that there is no value.
pub fn parse<P: Parser>(words: impl IntoIterator<Item = OsString>) -> P {
    P::try_parse_from(words).unwrap_or_else(|error| {
        let _ = error.print();
        std::process::exit(error.use_stderr().into())
    })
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
