//! The interactive system. Each goal is linked and compiled as a fresh program from the Core of what is loaded, and
//! nothing that goes wrong, not even a bug of ours, ends the session or changes what it has loaded.

mod command;
mod completion;
mod evaluate;
mod input;
mod inspect;
mod modules;
mod session;
mod settings;

pub use command::starts_command;

use crate::ending::{Ending, Failure};
use crate::messages::{print_line, tell};
use crate::options::{Folders, Machine, Searching, Warning};
use crate::platform;
use crate::process::has_panicked;
use input::Input;
use session::Session;
use settings::Settings;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Start the interactive system, as `curry` alone does
#[derive(clap::Args)]
#[command(override_usage = "curry repl [OPTIONS] [FILE] [:COMMAND]...")]
#[command(after_help = "\
Examples:
  curry repl Queens.curry
  curry :load Queens :eval main :quit
  curry :set path src :load Main :save :quit

At the prompt, :help lists the commands.")]
pub struct Arguments {
    /// A module or a file to load
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<String>,
    /// Commands to run first; each starts with a colon
    #[arg(value_name = ":COMMAND", last = true)]
    words: Vec<String>,
    /// Print no banner, and nothing about what is loaded
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    warning: Warning,
    /// Read plain lines, without the line editor
    #[arg(long)]
    noreadline: bool,
    /// Flags of PAKCS that mean nothing here
    #[arg(long, hide = true, aliases = ["nocolor", "nocpm"])]
    nocypm: bool,
    #[arg(short = 'D', hide = true)]
    properties: Vec<String>,
}

/// With a person at the prompt, the status is 0. For a script it is that of the first command on the command line that
/// failed, or else that of the last line that was read.
pub fn interact(arguments: Arguments) -> Ending {
    let is_attended = std::io::stdin().is_terminal();
    let is_quiet = arguments.quiet || !is_attended;
    let settings =
        Settings::new(arguments.searching, arguments.machine, arguments.folders, arguments.warning.level(), is_quiet);
    let mut session = Session::new(settings, is_attended);
    let mut first_failure = Ok(());
    let load = arguments.file.iter().map(|file| format!(":load {file}"));
    let commands: Vec<String> = load.chain(command::from_words(&arguments.words)).collect();
    if is_attended && !commands.iter().any(|line| command::is_quit(line)) {
        platform::keep_ctrl_c();
        if !arguments.quiet {
            print_line(format!("Curry {}. Type an expression, or :help for the commands.", env!("CARGO_PKG_VERSION")))?;
        }
    }
    for line in commands {
        first_failure = first_failure.and(session.obey(&line));
        if session.has_quit {
            return first_failure;
        }
    }

    let mut input = Input::new(is_attended, !arguments.noreadline);
    let mut last = Ok(());
    while let Some(line) = input.read(&mut session) {
        let ending = session.obey(&line);
        if !command::is_quit(line.trim()) {
            last = ending;
        }
        if session.has_quit || ending == Err(Failure(0)) {
            break;
        }
    }
    if is_attended { Ok(()) } else { first_failure.and(last) }
}

impl Session {
    fn obey(&mut self, line: &str) -> Ending {
        let ending = catch_unwind(AssertUnwindSafe(|| {
            if line.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it)).any(|word| word == "it") {
                self.name_answer();
            }
            match line.trim().strip_prefix(':') {
                Some(command) => command::run(self, command),
                None => command::without_colon(self, line).and_then(|()| self.enter(line)),
            }
        }));
        platform::die_if_signalled();
        if matches!(ending, Ok(Err(Failure::INTERRUPTED))) && self.is_attended {
            tell("Interrupted.");
        }
        if has_panicked() { Err(Failure::BUG) } else { ending.unwrap_or(Err(Failure::BUG)) }
    }
}
