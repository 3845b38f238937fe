//! Files as they come out of currypp, the preprocessor for embedded languages and contracts.
//!
//! A pragma only asks for it. The program that is run is the `currypp` that the user has installed, whatever path the
//! pragma names, and no shell reads the options. currypp overwrites the file that it is given while it works, so it
//! gets a copy in a scratch folder.

use curry_driver::packages::Places;
use curry_driver::{Package, Sources, is_source};
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;
use std::{env, fs, io};

const PROGRAM: &str = "currypp";

pub struct Preprocessed<'a> {
    plain: &'a dyn Sources,
    /// Those of `-I` and `CURRYPATH`.
    folders: Vec<PathBuf>,
    /// Shows what the preprocessor prints.
    tell: fn(&str),
    results: Mutex<HashMap<PathBuf, Result<Vec<u8>, String>>>,
}

impl<'a> Preprocessed<'a> {
    pub fn new(plain: &'a dyn Sources, folders: Vec<PathBuf>, tell: fn(&str)) -> Preprocessed<'a> {
        Preprocessed { plain, folders, tell, results: Mutex::default() }
    }

    /// A relative entry of `PATH` could lead to a file of the package.
    fn program(&self) -> Option<PathBuf> {
        let listed: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let folders = listed.into_iter().chain(Places::of_user(self.plain).map(|places| places.executables));
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|it| it.is_file() && crate::platform::is_executable(&it));
        folders.filter(|folder| folder.is_absolute()).map(|folder| folder.join(PROGRAM)).find(is_program)
    }

    fn run(&self, program: &Path, path: &Path, text: &str, options: &[&str]) -> io::Result<Result<Vec<u8>, String>> {
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        let depth = module_name(text).map_or(0, |name| name.matches('.').count());
        let root = folder.ancestors().nth(depth).unwrap_or(folder);
        let scratch = tempfile::tempdir()?;
        let [copies, input, output] = ["source", "input", "output"].map(|name| scratch.path().join(name));
        let copy = copies.join(path.strip_prefix(root).unwrap_or(Path::new("Main.curry")));
        fs::create_dir_all(copy.parent().unwrap_or(&copies))?;
        [&copy, &input].into_iter().try_for_each(|file| fs::write(file, text))?;
        // The models for embedded SQL are looked for beside the source.
        for name in self.plain.list(folder).unwrap_or_default().iter().filter(|name| name.ends_with(".info")) {
            fs::copy(folder.join(name), copy.with_file_name(name))?;
        }
        // A dependency finds the others in the package that it is installed in.
        let around = [folder, Path::new("")].into_iter().filter_map(|folder| Package::around(self.plain, folder));
        let given = self.folders.iter().filter_map(|folder| std::path::absolute(folder).ok());
        let load_path = [copies.clone(), root.to_owned()].into_iter().chain(given);
        let load_path = env::join_paths(load_path.chain(around.flat_map(|package| package.load_path(self.plain))));
        let mut command = Command::new(program);
        command.args([&copy, &input, &output]).args(options).env("CURRYPATH", load_path.map_err(io::Error::other)?);
        let ended = command.stdin(Stdio::null()).output()?;
        let printed = String::from_utf8_lossy(&[ended.stdout, ended.stderr].concat()).into_owned();
        let printed = printed.replace(&*copies.to_string_lossy(), &root.to_string_lossy());
        if !printed.trim().is_empty() {
            (self.tell)(printed.trim_end());
        }
        Ok(match fs::read(&output).ok().and_then(|bytes| curry_syntax::decode(&bytes).ok()) {
            Some(result) if ended.status.success() => Ok(without_request(result).into_bytes()),
            None if ended.status.success() => Err(format!("{PROGRAM} has written no result")),
            _ => Err(format!("{PROGRAM} has failed on it ({})", ended.status)),
        })
    }
}

impl Sources for Preprocessed<'_> {
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        let Some(bytes) = self.plain.read(path)? else { return Ok(None) };
        // A script may be called anything, and no other file starts with a pragma.
        let may_ask = is_source(path) || bytes.starts_with(b"#!");
        let text = may_ask.then(|| curry_syntax::decode(&bytes).ok()).flatten().unwrap_or_default();
        let asked = request(&text).filter(|(_, options)| is_needed(options));
        let Some(((_, options), program)) = asked.and_then(|asked| Some((asked, self.program()?))) else {
            return Ok(Some(bytes));
        };
        let mut results = self.results.lock().unwrap_or_else(PoisonError::into_inner);
        let result = results.entry(path.to_owned()).or_insert_with(|| {
            let ran = self.run(&program, path, &text, &options);
            ran.unwrap_or_else(|error| Err(format!("{PROGRAM} cannot be run on it: {}", curry_host::cause(&error))))
        });
        result.clone().map(Some)
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        self.plain.list(folder)
    }

    fn current_folder(&self) -> PathBuf {
        self.plain.current_folder()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        self.plain.home_folder()
    }

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        self.plain.modified(path)
    }
}

/// Default rules and `DET` are built in. Without any pass, currypp makes all.
fn is_needed(options: &[&str]) -> bool {
    options.iter().any(|option| matches!(*option, "foreigncode" | "contracts")) || !options.contains(&"defaultrules")
}

/// The place of the pragma that names currypp, and the options for it.
fn request(text: &str) -> Option<(Range<usize>, Vec<&str>)> {
    leading_comments(text).into_iter().find_map(|place| {
        let inside = text[place.clone()].strip_prefix("{-#")?.strip_suffix("#-}")?;
        let mut words = inside.split_whitespace();
        words.next().filter(|name| ["OPTIONS_FRONTEND", "OPTIONS_CYMAKE"].contains(&&*name.to_ascii_uppercase()))?;
        let (mut program, mut options) = (None, Vec::new());
        while let Some(word) = words.next() {
            match word.split_once('=').or_else(|| Some((word, words.clone().next()?))) {
                Some(("--pgmF", name)) => program = Some(name),
                Some(("--optF", option)) => options.push(option),
                _ => {}
            }
        }
        Path::new(program?).ends_with(PROGRAM).then_some((place, options))
    })
}

/// The pragma's other options stay.
fn without_request(mut text: String) -> String {
    while let Some((place, _)) = request(&text) {
        let mut is_value = false;
        let mut kept = |word: &&str| {
            let is_dropped =
                is_value || word.trim() == "-F" || word.starts_with("--pgmF") || word.starts_with("--optF");
            is_value = matches!(word.trim(), "--pgmF" | "--optF") || is_value && word.trim().is_empty();
            !is_dropped
        };
        let words = text[place.start..place.end - "#-}".len()].split_inclusive(char::is_whitespace);
        let pragma: String =
            words.map(|word| if kept(&word) { word } else { &word[word.trim_end().len()..] }).collect();
        text.replace_range(place, &format!("{pragma} #-}}"));
    }
    text
}

fn module_name(text: &str) -> Option<&str> {
    let start = leading_comments(text).last().map_or(0, |place| place.end);
    text[start..]
        .trim_start()
        .strip_prefix("module")?
        .split(|it: char| it.is_whitespace() || it == '(')
        .find(|it| !it.is_empty())
}

/// The comments and pragmas before the first token. What follows them need not be Curry, so no lexer will do.
fn leading_comments(text: &str) -> Vec<Range<usize>> {
    let (mut places, mut start) = (Vec::new(), 0);
    loop {
        let rest = text[start..].trim_start();
        start = text.len() - rest.len();
        let length = match rest.as_bytes() {
            [b'-', b'-', ..] | [b'#', b'!', ..] => rest.find('\n'),
            [b'{', b'-', ..] => nested_length(rest.as_bytes()),
            _ => None,
        };
        let Some(length) = length else { return places };
        places.push(start..start + length);
        start += length;
    }
}

fn nested_length(comment: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match comment.get(at..at + 2)? {
            b"{-" => (depth + 1, at + 2),
            b"-}" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}
