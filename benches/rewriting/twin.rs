//! A REC problem as a Maude module, line by line. It shares nothing with the reader that is measured: the system's
//! `awk` runs the `META` blocks.

use crate::{Result, timed};
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::process::Command;

/// Of Maude's prelude only `=/=` is needed, and reading all of it would count against Maude.
const HEAD: &str = "set include BOOL off .
set show command off .
fmod PROBLEM is
sort Bool .
op true : -> Bool [special (id-hook SystemTrue)] .
op false : -> Bool [special (id-hook SystemFalse)] .
op _=/=_ : Universal Universal -> Bool [poly (1 2) special (id-hook EqualitySymbol term-hook equalTerm (false) \
term-hook notEqualTerm (true))] .
";

/// What Maude would take for something else, and how it is written there. No name of REC has a hyphen.
const ESCAPES: [(&str, &str); 3] = [("_", "-u"), ("'", "-p"), ("\"", "-q")];

#[derive(Default)]
struct Twin {
    imported: HashSet<String>,
    declarations: String,
    commands: String,
}

/// None if the file has no terms.
pub fn translate(path: &Path) -> Result<Option<String>> {
    let mut twin = Twin::default();
    twin.add(path)?;
    Ok((!twin.commands.is_empty()).then(|| format!("{HEAD}{}endfm\n{}quit\n", twin.declarations, twin.commands)))
}

pub fn term_from_maude(term: &str) -> String {
    ESCAPES.iter().fold(term.replace(' ', ""), |term, (plain, escaped)| term.replace(escaped, plain)).replace('-', "")
}

fn name(name: &str) -> String {
    let escaped = ESCAPES.iter().fold(name.to_owned(), |name, (plain, escaped)| name.replace(plain, escaped));
    if matches!(name, "true" | "false") { escaped + "-" } else { escaped }
}

fn term(text: &str, variables: &HashMap<&str, String>) -> String {
    let text = text.split_whitespace().collect::<String>().replace(';', ",");
    let piece = |piece: &str| {
        let (word, sign) = piece.split_at(piece.trim_end_matches(['(', ')', ',']).len());
        let sort = variables.get(word).map_or(String::new(), |sort| format!(":S{sort}"));
        format!("{}{sort}{}", name(word), sign.replace(',', ", "))
    };
    text.split_inclusive(['(', ')', ',']).map(piece).collect()
}

fn expand(text: &str) -> Result<String> {
    let Some((before, rest)) = text.split_once("\nMETA\n") else { return Ok(text.to_owned()) };
    let (program, after) = rest.split_once("END-META").ok_or("a META has no END-META")?;
    let (mut functions, mut body, mut is_in_function) = (String::new(), String::new(), false);
    for line in program.split_inclusive('\n') {
        is_in_function |= line.starts_with("function");
        *if is_in_function { &mut functions } else { &mut body } += line;
        is_in_function &= !line.starts_with('}');
    }
    let printed = timed(Command::new("awk").arg(format!("{functions}BEGIN {{\n{body}}}")))?.0;
    Ok(format!("{before}\n{printed}{}", expand(after)?))
}

impl Twin {
    fn add(&mut self, path: &Path) -> Result<()> {
        let text = expand(&String::from_utf8_lossy(&std::fs::read(path)?))?;
        let mut lines =
            text.lines().filter_map(|line| line.split('#').next()).map(str::trim).filter(|it| !it.is_empty());
        let imports = lines.next().and_then(|header| header.split_once(':')).map_or("", |(_, imports)| imports);
        for import in imports.split_whitespace().map(str::to_lowercase) {
            if self.imported.insert(import.clone()) {
                self.add(&path.with_file_name(import + ".rec"))?;
            }
        }
        let (mut section, mut variables) = ("", HashMap::new());
        for line in lines {
            let halves = |text, sign| str::split_once(text, sign).ok_or_else(|| format!("`{line}` lacks a `{sign}`"));
            match (line, section) {
                ("SORTS" | "CONS" | "OPNS" | "VARS" | "RULES" | "EVAL" | "END-SPEC", _) => section = line,
                (_, "SORTS") => {
                    self.declarations.extend(line.split_whitespace().map(|it| format!("sort S{} .\n", name(it))))
                }
                (_, "CONS" | "OPNS") => {
                    let (symbol, profile) = halves(line, ":")?;
                    let (arguments, result) = halves(profile, "->")?;
                    let arguments: String = arguments.split_whitespace().map(|it| format!("S{} ", name(it))).collect();
                    self.declarations +=
                        &format!("op {} : {arguments}-> S{} .\n", name(symbol.trim()), name(result.trim()));
                }
                (_, "VARS") => {
                    let (names, sort) = halves(line, ":")?;
                    variables.extend(names.split_whitespace().map(|variable| (variable, name(sort.trim()))));
                }
                (_, "RULES") => self.declarations += &equation(line, &variables),
                _ => self.commands += &format!("reduce {} .\n", term(line, &variables)),
            }
        }
        Ok(())
    }
}

fn equation(line: &str, variables: &HashMap<&str, String>) -> String {
    let words: Vec<&str> = line.split_whitespace().collect();
    let mut parts = words.split(|word| matches!(*word, "if" | "and-if")).map(|words| {
        let text = words.concat().replace("->", "=");
        let (sign, relation) = if text.contains("<>") { ("<>", " =/= ") } else { ("=", " = ") };
        text.split(sign).map(|side| term(side, variables)).collect::<Vec<_>>().join(relation)
    });
    let (rule, conditions) = (parts.next().unwrap_or_default(), parts.collect::<Vec<_>>().join(" /\\ "));
    if conditions.is_empty() { format!("eq {rule} .\n") } else { format!("ceq {rule} if {conditions} .\n") }
}
