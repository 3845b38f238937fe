//! The commands that start with a colon. A prefix means the first in the table that it fits.

use super::session::Session;
use crate::ending::Ending;
use crate::messages::{fail, print};

pub struct Command {
    pub name: &'static str,
    parameter: &'static str,
    pub completes: Completes,
    help: &'static str,
    run: fn(&mut Session, &str) -> Ending,
}

/// What the text after a command is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Completes {
    Names,
    Modules,
    Files,
    Settings,
    Nothing,
}

const fn command(
    (name, parameter): (&'static str, &'static str),
    completes: Completes,
    run: fn(&mut Session, &str) -> Ending,
    help: &'static str,
) -> Command {
    Command { name, parameter, completes, help, run }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = {
    use Completes::*;
    &[
        command(("load", "MODULE"), Files, Session::load, "load a module or a file, and all that it imports"),
        command(("reload", ""), Nothing, Session::reload, "load it again"),
        command(("add", "MODULE..."), Modules, Session::add, "bring what more modules export into scope"),
        command(("type", "EXPR"), Names, Session::show_type, "show the type of an expression"),
        command(("info", "NAME..."), Names, Session::show_info, "describe a function, a type or a class"),
        command(("browse", "[MODULE]"), Modules, Session::browse, "list what a module has"),
        command(("doc", "NAME"), Names, Session::show_documentation, "show the documentation of a name"),
        command(("edit", "[FILE]"), Files, Session::edit, "edit the loaded file with $EDITOR, and load it again"),
        command(("eval", "EXPR"), Names, Session::evaluate, "evaluate an expression"),
        command(("explain", "[EXPR]"), Names, Session::explain, "say why the last goal, or this one, has no value"),
        command(("trace", "EXPR"), Names, Session::trace, "show each step of an evaluation"),
        command(("main", "[ARG...]"), Files, Session::run_main, "evaluate main"),
        command(("set", "[SETTING]"), Settings, Session::set, "change a setting, or show them all"),
        command(("save", "[EXPR]"), Names, Session::save, "write an executable for main or an expression"),
        command(("source", "NAME"), Names, Session::show_source, "show the definition of a name"),
        command(("show", "[MODULE]"), Modules, Session::show_module, "show the source of a module"),
        command(("interface", "[MODULE]"), Modules, Session::show_interface, "list what a module exports"),
        command(("modules", ""), Nothing, Session::show_modules, "list the loaded modules"),
        command(("cd", "FOLDER"), Files, Session::change_folder, "change the current folder"),
        command(("compile", "MODULE"), Files, Session::load, "the same as :load"),
        command(("!", "COMMAND"), Files, Session::shell, "run a shell command"),
        command(("help", ""), Nothing, help, "show this list"),
        command(("quit", ""), Nothing, quit, "leave; so does Ctrl-D"),
    ]
};

/// The command at the start of what follows a colon, its name as it was typed, and the rest.
pub fn split(line: &str) -> (Option<&'static Command>, &str, &str) {
    let length = if line.starts_with(['!', '?']) { 1 } else { line.find(char::is_whitespace).unwrap_or(line.len()) };
    let (name, rest) = line.split_at(length);
    let wanted = if name == "?" { "help".to_owned() } else { name.to_lowercase() };
    (COMMANDS.iter().find(|command| !name.is_empty() && command.name.starts_with(&wanted)), name, rest.trim())
}

pub fn run(session: &mut Session, line: &str) -> Ending {
    match split(line) {
        (Some(command), _, "") if !command.parameter.is_empty() && !command.parameter.starts_with('[') => {
            Err(fail(format!("write :{} {}", command.name, command.parameter)))
        }
        (Some(command), _, rest) => (command.run)(session, rest),
        (None, name, _) => Err(fail(format!("there is no command :{name}; :help lists them"))),
    }
}

pub fn is_quit(line: &str) -> bool {
    line.strip_prefix(':').and_then(|line| split(line).0).is_some_and(|command| command.name == "quit")
}

/// Unlike the `:` of a list, or an operator that starts with one.
pub fn starts_command(word: &str) -> bool {
    word.strip_prefix(':').is_some_and(|rest| rest.starts_with(|it: char| it.is_alphabetic() || "!?".contains(it)))
}

/// The lines that the words of a command line stand for.
pub fn from_words(words: &[String]) -> impl Iterator<Item = String> {
    words.chunk_by(|_, next| !starts_command(next)).map(|line| line.join(" "))
}

fn help(_: &mut Session, _: &str) -> Ending {
    const LINES: [(&str, &str); 5] = [
        ("EXPR", "print all values of an expression, or run an action"),
        ("EXPR where x, y free", "also print what the variables are bound to"),
        ("let x = ...", "declare something; data, class and the like need no let"),
        ("import MODULE", "as in a module"),
        (":{ ... :}", "enter several lines as one"),
    ];
    let inputs = LINES.iter().map(|(form, help)| (form.to_string(), *help));
    let commands = COMMANDS.iter().map(|it| (format!(":{} {}", it.name, it.parameter), it.help));
    let text: String = inputs.chain(commands).map(|(form, help)| format!("  {form:<22} {help}\n")).collect();
    print(text + "A command may be shortened, as in :t. Tab completes, and Ctrl-C stops an evaluation.\n")
}

fn quit(session: &mut Session, _: &str) -> Ending {
    session.has_quit = true;
    Ok(())
}
