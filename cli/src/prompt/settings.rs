//! `:set`. The settings of PAKCS and KiCS2 that mean nothing here are accepted, so that their scripts run.

use crate::disk::path_of;
use crate::messages::Warnings;
use crate::options::{Engine, Folders, Machine, Order, Searching, parse_level, parse_size, parse_workers};
use clap::ValueEnum;
use curry_pipeline::words::show_size;
use std::ffi::OsString;
use std::path::PathBuf;

/// For completion.
pub const NAMES: [&str; 22] = [
    "search",
    "fair",
    "dfs",
    "bfs",
    "workers",
    "engine",
    "native",
    "graph",
    "memory",
    "args",
    "path",
    "+time",
    "-time",
    "+first",
    "-first",
    "+interactive",
    "-interactive",
    "+warn",
    "-warn",
    "-Wall",
    "+stats",
    "-stats",
];

const IDLE_SWITCHES: [&str; 15] = [
    "show",
    "bindings",
    "compact",
    "echo",
    "error",
    "free",
    "ghci",
    "local",
    "optimize",
    "plprofile",
    "profile",
    "profiling",
    "suspend",
    "verbose",
    "color",
];

/// These take the rest of the line.
const IDLE_WORDS: [&str; 11] =
    ["printdepth", "parser", "safe", "prelude", "prompt", "cmp", "ghc", "rts", "supply", "ids", "choices"];

const SHOWS_STEPS: &str = ":trace EXPR shows each step of a goal";
const SHOWS_FAILURES: &str = ":explain says where the last goal has failed";

/// The switches of other systems' debuggers, and what does their work here.
const DEBUGGER: [(&str, &str); 7] = [
    ("debug", SHOWS_STEPS),
    ("single", SHOWS_STEPS),
    ("spy", SHOWS_STEPS),
    ("trace", SHOWS_STEPS),
    ("allfails", SHOWS_FAILURES),
    ("consfail", SHOWS_FAILURES),
    ("printfail", SHOWS_FAILURES),
];

#[derive(Clone)]
pub struct Settings {
    pub searching: Searching,
    pub machine: Machine,
    pub warnings: Warnings,
    pub time: bool,
    pub interactive: bool,
    pub is_quiet: bool,
    pub arguments: Vec<OsString>,
    path: Vec<PathBuf>,
    from_command_line: Folders,
}

impl Settings {
    pub fn new(
        searching: Searching,
        machine: Machine,
        from_command_line: Folders,
        warnings: Warnings,
        is_quiet: bool,
    ) -> Settings {
        Settings {
            searching,
            machine,
            warnings,
            time: false,
            interactive: false,
            is_quiet,
            arguments: vec![],
            path: vec![],
            from_command_line,
        }
    }

    pub fn folders(&self) -> Vec<PathBuf> {
        self.path.iter().cloned().chain(self.from_command_line.all()).collect()
    }

    /// Gives what there is to say about settings that have no effect.
    pub fn change(&mut self, mut rest: &str) -> Result<Vec<String>, String> {
        let mut notes = vec![];
        let mut point_to = |word: &str, ours: &str| notes.push(format!("Note: `{word}` has no effect here; {ours}."));
        while let Some(word) = next_word(&mut rest) {
            let mut value = || next_word(&mut rest).ok_or(format!("`{word}` needs a value"));
            let invalid = |reason| format!("bad value for `{word}`: {reason}");
            match word {
                "args" => self.arguments = words(std::mem::take(&mut rest)),
                "path" | "paths" => {
                    let list = std::mem::take(&mut rest).trim();
                    let unquoted =
                        list.strip_prefix('"').and_then(|it| it.strip_suffix('"')).filter(|it| !it.contains('"'));
                    let folders = unquoted.unwrap_or(list).split(':').map(str::trim).filter(|it| !it.is_empty());
                    self.path = folders.map(path_of).collect();
                }
                "search" | "--search" => self.searching.search = Some(choice(value()?).map_err(invalid)?),
                "fair" | "dfs" | "bfs" => self.searching.search = Some(choice(word)?),
                "prdfs" => self.searching.search = Some(Order::Dfs),
                "par" | "parallel" => {
                    let workers = next_word(&mut { rest }).and_then(|number| parse_workers(number).ok());
                    self.searching.workers = workers.inspect(|_| _ = next_word(&mut rest));
                }
                "spy" | "debugsearch" => {
                    point_to(word, SHOWS_STEPS);
                    rest = "";
                }
                "engine" | "--engine" => self.machine.engine = choice(value()?).map_err(invalid)?,
                "workers" | "-j" => self.searching.workers = Some(parse_workers(value()?).map_err(invalid)?),
                "memory" | "--max-memory" => self.searching.max_memory = Some(parse_size(value()?).map_err(invalid)?),
                "-O0" | "-O1" | "-O2" => self.machine.optimisation.level = parse_level(&word[2..])?,
                "v0" | "v1" | "v2" | "v3" | "v4" => self.is_quiet = word == "v0",
                "-Wall" => self.warnings = Warnings::All,
                "-Wnone" => self.warnings = Warnings::None,
                "parser" if rest.split_whitespace().any(|flag| flag == "-Wall") => {
                    (self.warnings, rest) = (Warnings::All, "")
                }
                "parser" if rest.split_whitespace().any(|flag| matches!(flag, "-Wnone" | "--no-warn")) => {
                    (self.warnings, rest) = (Warnings::None, "");
                }
                _ if IDLE_WORDS.contains(&word) => rest = "",
                _ => {
                    let name = self.switch(word).ok_or(format!("there is no setting `{word}`; :set lists them"))?;
                    if let Some((_, ours)) =
                        DEBUGGER.iter().find(|(theirs, _)| *theirs == name && word.starts_with('+'))
                    {
                        point_to(word, ours);
                    }
                }
            }
        }
        Ok(notes)
    }

    /// Gives a setting its default.
    pub fn reset(&mut self, word: &str) -> Result<(), String> {
        match word.trim_start_matches(['+', '-']) {
            "args" => self.arguments.clear(),
            "path" | "paths" => self.path.clear(),
            "search" | "fair" | "dfs" | "bfs" => self.searching.search = None,
            "workers" | "j" => self.searching.workers = None,
            "memory" | "max-memory" => self.searching.max_memory = None,
            "engine" => self.machine.engine = Engine::default(),
            "O" | "O0" | "O1" | "O2" => self.machine.optimisation.level = parse_level("2")?,
            "warn" | "Wall" | "Wnone" => self.warnings = Warnings::Unusual,
            name => {
                _ = self.switch(&format!("-{name}")).ok_or(format!("there is no setting `{word}`; :set lists them"))?
            }
        }
        Ok(())
    }

    /// `+name` or `-name`, of which a prefix will do. Gives the whole name.
    fn switch(&mut self, word: &str) -> Option<&'static str> {
        let (on, name) = (word.starts_with('+'), word.strip_prefix(['+', '-']).filter(|name| !name.is_empty())?);
        let ours = ["time", "first", "interactive", "warn", "stats"];
        let mut known = ours.into_iter().chain(IDLE_SWITCHES).chain(DEBUGGER.map(|(name, _)| name));
        let name = known.find(|known| known.starts_with(name.split(':').next().unwrap_or(name)))?;
        match name {
            "time" => self.time = on,
            "first" => self.searching.limit = on.then_some(1),
            "interactive" => self.interactive = on,
            "warn" => self.warnings = if on { Warnings::Unusual } else { Warnings::None },
            "stats" => self.searching.stats = on,
            _ => {}
        }
        Some(name)
    }

    pub fn listing(&self) -> String {
        let Settings { searching, machine, .. } = self;
        let switch = |name, on| format!("{}{name}", if on { '+' } else { '-' });
        let or_auto = |value: Option<String>| value.unwrap_or("(automatic)".to_owned());
        let joined = |words: Vec<std::borrow::Cow<str>>, separator| words.join(separator);
        let lines = [
            (format!("search {}", name_of::<Order>(searching.search.unwrap_or_default())), "fair, dfs or bfs"),
            (format!("workers {}", or_auto(searching.workers.map(|it| it.to_string()))), "how many search at once"),
            (format!("memory {}", or_auto(searching.max_memory.map(show_size))), "the most that a goal may use"),
            (format!("engine {}", name_of::<Engine>(machine.engine)), "native or graph"),
            (format!("-O{}", machine.optimisation.level as u8), "-O0, -O1 or -O2"),
            (switch("time", self.time), "show how long each goal takes"),
            (switch("first", searching.limit == Some(1)), "stop after the first value"),
            (switch("interactive", self.interactive), "ask before each further value"),
            (
                if self.warnings == Warnings::All {
                    "-Wall".into()
                } else {
                    switch("warn", self.warnings != Warnings::None)
                },
                "show warnings; -Wall shows those about everyday Curry too",
            ),
            (switch("stats", searching.stats), "count steps, choices and more"),
            (format!("v{}", u8::from(!self.is_quiet)), "v0 says nothing about what is loaded or saved"),
            (
                format!("args {}", joined(self.arguments.iter().map(|it| it.to_string_lossy()).collect(), " ")),
                "what getArgs gives",
            ),
            (
                format!("path {}", joined(self.path.iter().map(|it| it.to_string_lossy()).collect(), ":")),
                "more folders with modules, separated by colons",
            ),
        ];
        lines.iter().map(|(setting, help)| format!("  {setting:<22} {help}\n")).collect()
    }
}

fn next_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let text = rest.trim_start();
    let (word, after) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    *rest = after;
    Some(word).filter(|word| !word.is_empty())
}

/// Splits as a shell would, or at spaces if a quote is left open.
pub fn words(line: &str) -> Vec<OsString> {
    let words = shlex::split(line).unwrap_or_else(|| line.split_whitespace().map(str::to_owned).collect());
    words.into_iter().map(OsString::from).collect()
}

fn choice<T: ValueEnum>(word: &str) -> Result<T, String> {
    T::from_str(word, true).map_err(|_| {
        let names: Vec<String> = T::value_variants().iter().cloned().map(name_of).collect();
        format!("it must be one of {}", names.join(", "))
    })
}

fn name_of<T: ValueEnum>(value: T) -> String {
    value.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default()
}
