//! The command lines of `curry` and `curryc`. Each subcommand declares its own flags, beside its code.

use crate::commands::{build, check, describe, rewrite, run, test, trace};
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

/// Without a subcommand, `curry` is a script's interpreter or the interactive system.
pub fn of_curry() -> Command {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let inserted = match words.get(1).map(|word| word.to_string_lossy()) {
        None => Some("repl"),
        Some(word) if ["help", "-h", "--help", "-V", "--version"].contains(&&*word) => None,
        Some(word) if word.starts_with([':', '-']) => Some("repl"),
        Some(word) if Command::has_subcommand(&word) => None,
        Some(word) if Path::new(&words[1]).is_file() || word.contains(['.', '/']) => Some("run"),
        Some(_) => None,
    };
    if inserted == Some("run") {
        words.insert(2, "--".into());
    }
    // For PAKCS, a `-n` without a number is short for `--nocypm`.
    let has_number = |at: usize| words.get(at).is_some_and(|word| word.to_string_lossy().parse::<u64>().is_ok());
    let mut flags = (1..words.len()).take_while(|&at| !words[at].to_string_lossy().starts_with(':'));
    if let Some(at) = flags.find(|&at| inserted == Some("repl") && words[at] == "-n" && !has_number(at + 1)) {
        words.remove(at);
    }
    words.splice(words.len().min(1)..words.len().min(1), inserted.map(OsString::from));
    parse::<Curry>(words).command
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
