//! The commands that start with a colon. A prefix means the first in the table that it fits.

use super::session::{Session, imported_by};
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
        command(("show", "[MODULE]"), Modules, Session::show_module, "show the source of a module; or `bindings` or `imports`"),
        command(("interface", "[MODULE]"), Modules, Session::show_interface, "list what a module exports"),
        command(("modules", "[+|- MODULE...]"), Modules, Session::change_modules, "list the loaded modules; or add or drop imports"),
        command(("kind", "TYPE"), Names, Session::show_kind, "show the kind of a type"),
        command(("test", "[TEXT]"), Names, Session::test, "test the properties, or those with TEXT in their name"),
        command(("unset", "SETTING..."), Settings, Session::unset, "put settings back as they were at the start"),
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
        // For GHCi, `:m` is `:module`.
        (_, "m", rest) if names_modules(session, rest) => session.change_modules(rest),
        (Some(command), _, rest) => (command.run)(session, rest),
        (None, name, _) => Err(fail(format!("there is no command :{name}; :help lists them"))),
    }
}

/// Unlike the arguments of `main`.
fn names_modules(session: &Session, words: &str) -> bool {
    let first = words.trim_start_matches(['+', '-']).split_whitespace().next().unwrap_or_default();
    match words.chars().next() {
        Some('+') => first.starts_with(char::is_uppercase),
        Some('-') => session.imports.iter().any(|line| imported_by(line) == Some(first)),
        _ => first.contains('.') && curry_pipeline::library().has(first),
    }
}

/// Fails for a line that is meant as a command, and can be no goal or declaration.
pub fn without_colon(session: &mut Session, line: &str) -> Ending {
    let word = line.trim().split(|it: char| it.is_whitespace() || "(;".contains(it)).next().unwrap_or_default();
    let name = if matches!(word, "exit" | "q") { "quit" } else { word.strip_suffix('.').unwrap_or(word) };
    let name = if name == "halt" { "quit" } else { name };
    // Some are keywords, or names that a user may well have forgotten to load.
    let is_meant = ["quit", "help", "load", "reload", "edit", "browse", "cd"].contains(&name);
    if is_meant && !line.contains(['=', ':', '<']) && session.workspace.describe(session.scope, word).is_empty() {
        return Err(fail(format!("`{word}` is not in scope; a command starts with a colon, as in :{name}")));
    }
    Ok(())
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
    const LINES: [(&str, &str); 6] = [
        ("EXPR", "print all values of an expression, or run an action"),
        ("EXPR where x, y free", "also print what the variables are bound to"),
        ("let x = ...", "declare something; data, class and the like need no let"),
        ("x <- ACTION", "run an action, and name its result; `it` is the last answer"),
        ("import MODULE", "as in a module"),
        (":{ ... :}", "enter several lines as one"),
    ];
    let inputs = LINES.iter().map(|(form, help)| (form.to_string(), *help));
    let commands = COMMANDS.iter().map(|it| (format!(":{} {}", it.name, it.parameter), it.help));
    let text: String = inputs.chain(commands).map(|(form, help)| format!("  {form:<24} {help}\n")).collect();
    print(text + "A command may be shortened, as in :t. Tab completes, and Ctrl-C stops an evaluation.\n")
}

fn quit(session: &mut Session, _: &str) -> Ending {
    session.has_quit = true;
    Ok(())
}
