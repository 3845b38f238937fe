//! The commands `curry` and `curryc`: arguments, files and the terminal. They hold no knowledge of the language.

mod arguments;
mod cache;
mod commands;
mod compile;
mod disk;
mod ending;
mod execute;
mod installation;
mod json;
mod messages;
mod options;
mod output;
mod package;
mod platform;
mod process;
mod progress;
mod prompt;
mod standalone;

use arguments::{Command, Compiler};

/// The `main` of `curry`.
pub fn curry() -> ! {
    curry_host::provide_installation(installation::folder);
    process::start(standalone::run_appended, || match arguments::of_curry() {
        Command::Run(arguments) => commands::run::run(arguments),
        Command::Check(arguments) => commands::check::check(arguments),
        Command::Test(arguments) => commands::test::test(arguments),
        Command::Packages(command) => commands::packages::run(command),
        Command::Editing(command) => commands::editing::run(command),
        Command::Trace(arguments) => commands::trace::trace(arguments),
        Command::Rewrite(arguments) => commands::rewrite::rewrite(arguments),
        Command::Repl(arguments) => prompt::interact(arguments),
        Command::Completions(arguments) => commands::describe::completions(arguments, arguments::description),
        Command::Manual(arguments) => commands::describe::manual(arguments, arguments::description),
        Command::Answer(lines) => messages::print_line(lines),
    })
}

/// The `main` of `curryc`.
pub fn curryc() -> ! {
    if arguments::is_installed_copy() {
        curry();
    }
    curry_host::provide_installation(installation::folder);
    process::start(standalone::run_appended, || {
        commands::build::build(options::parse::<Compiler>(std::env::args_os()).arguments)
    })
}
