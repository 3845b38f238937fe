//! Reads the cases in a Curry file, and runs one. `tests/conformance/README.md` describes the format.

use crate::helper::{Project, Ran, quoted};
use std::path::{Path, PathBuf};

pub struct Case {
    pub file: PathBuf,
    pub line: usize,
    pub kind: Kind,
}

pub enum Kind {
    Goal(Goal),
    /// With the marked lines.
    Rejected(Vec<usize>),
    Warned(Vec<usize>),
}

#[derive(Default)]
pub struct Goal {
    pub expression: String,
    ordered: bool,
    command: Option<String>,
    pub flags: String,
    /// Whether its result has another source than PAKCS.
    pub has_source: bool,
    arguments: String,
    input: String,
    /// A name, a relation and a bound each.
    counters: Vec<[String; 3]>,
    output: Vec<String>,
    status: i32,
    complaint: String,
}

#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// The value of `CURRY_STRESS`.
    pub stress: Option<&'static str>,
    pub flags: &'static str,
}

impl Setting {
    /// Under stress, even a small fair search parks its alternatives.
    pub fn keeps_order(self) -> bool {
        self.stress.is_none() || self.flags.contains("dfs")
    }
}

pub fn read(file: &Path) -> Vec<Case> {
    let text = std::fs::read_to_string(file).unwrap();
    let case = |line, kind| Case { file: file.to_owned(), line, kind };
    let mut cases = Vec::new();
    let mut lines = (1..).zip(text.split('\n')).peekable();
    while let Some((number, line)) = lines.next() {
        let Some(mut goal) = Goal::starting_with(line) else { continue };
        while let Some((_, line)) = lines.next_if(|(_, it)| it.starts_with("-- ") && Goal::starting_with(it).is_none())
        {
            goal.add(&line[3..]);
        }
        cases.push(case(number, Kind::Goal(goal)));
    }
    for (mark, kind) in [("-- !! rejected", Kind::Rejected as fn(_) -> _), ("-- !! warning", Kind::Warned)] {
        let marked: Vec<usize> = (1..).zip(text.lines()).filter(|(_, it)| it.ends_with(mark)).map(|it| it.0).collect();
        cases.extend(marked.first().copied().map(|first| case(first, kind(marked))));
    }
    cases
}

impl Case {
    /// Its file's name and its goal, which stay the same when lines are added.
    pub fn name(&self) -> String {
        let goal = if let Kind::Goal(goal) = &self.kind { &goal.expression } else { "" };
        format!("{} {goal}", self.file.file_name().unwrap_or_default().display())
    }

    /// Whether it lets a setting choose its search, engine and workers.
    pub fn takes_flags(&self) -> bool {
        let Kind::Goal(goal) = &self.kind else { return false };
        let pins = goal.flags.split(' ').any(|flag| ["--search", "--engine", "--stats", "-j"].contains(&flag));
        goal.command.is_none() && goal.counters.is_empty() && !pins
    }

    /// What is wrong with its result, in this setting.
    pub fn fault(&self, setting: Setting) -> Option<String> {
        let (variables, flags) =
            (setting.stress.map_or(String::new(), |it| format!("CURRY_STRESS={it}")), setting.flags);
        let (project, file) = (Project::new(""), quoted(&self.file));
        let check = |status: i32, lines: &[usize], least: usize| {
            let ran = project.run(&format!("curry check {file}"));
            let is_named = |line: &&usize| ran.messages.contains(&format!("{}:{line}:", self.file.display()));
            let named = lines.iter().filter(is_named).count();
            (ran.status != status || named < least).then(|| format!("status {}\n{}", ran.status, ran.messages))
        };
        match &self.kind {
            Kind::Rejected(lines) => check(1, lines, 1),
            Kind::Warned(lines) => check(0, lines, lines.len()),
            Kind::Goal(goal) => {
                project.write("../input", &goal.input);
                let Goal { flags: own, arguments, .. } = goal;
                let (command, expression) = (goal.command.as_deref().unwrap_or("run"), quoted(&goal.expression));
                let stats = if goal.counters.is_empty() { "" } else { "--stats" };
                let line =
                    format!("{variables} curry {command} {file} -e {expression} {own} {stats} {flags} {arguments}");
                goal.fault(project.run(&format!("{line} < ../input")), setting).map(|fault| format!("{line}\n{fault}"))
            }
        }
    }
}

impl Goal {
    fn starting_with(line: &str) -> Option<Goal> {
        let expression = line.strip_prefix("-- >>> ").or(line.strip_prefix("-- ??? "))?.to_owned();
        Some(Goal { expression, ordered: line.starts_with("-- >>>"), ..Goal::default() })
    }

    fn add(&mut self, line: &str) {
        let split = |text: &str| text.split_once(' ').map_or((text.into(), "".into()), |(a, b)| (a.into(), b.into()));
        let (word, rest): (String, String) = split(line);
        match word.as_str() {
            "@flags" => self.flags = rest,
            "@command" => self.command = Some(rest),
            "@stat" => self.counters.push(rest.split(' ').map(str::to_owned).collect::<Vec<_>>().try_into().unwrap()),
            "@args" => self.arguments = format!("-- {rest}"),
            "@stdin" => self.input = serde_json::from_str(&rest).unwrap(),
            "@source" => self.has_source = true,
            "!!" => {
                let (outcome, detail) = split(&rest);
                (self.status, self.complaint) = match outcome.as_str() {
                    "no" => (2, String::new()),
                    "suspended" => (2, outcome),
                    "error" => (1, detail),
                    "exit" => (detail.parse().unwrap(), String::new()),
                    _ => panic!("unknown outcome: {line}"),
                }
            }
            "<BLANK>" => self.output.push(String::new()),
            _ => self.output.push(line.to_owned()),
        }
    }

    fn fault(&self, ran: Ran, setting: Setting) -> Option<String> {
        if ran.status != self.status || !ran.messages.contains(&self.complaint) {
            return Some(format!(
                "wanted status {} {:?}, got {}\n{}",
                self.status, self.complaint, ran.status, ran.messages
            ));
        }
        let mut got: Vec<String> = ran.output.split_terminator('\n').map(renamed).collect();
        let mut wanted: Vec<String> = self.output.iter().map(|line| renamed(line)).collect();
        if !self.ordered || !setting.keeps_order() {
            got.sort();
            wanted.sort();
        }
        if got != wanted {
            return Some(format!("wanted {wanted:?}\ngot    {:?}", &got[..got.len().min(wanted.len() + 5)]));
        }
        self.counters.iter().find_map(|[name, relation, bound]| {
            let figure =
                ran.messages.lines().find_map(|it| it.strip_prefix(name)?.strip_prefix(": ")?.parse::<u64>().ok());
            let holds =
                figure.map(|figure| figure.cmp(&bound.parse().unwrap())).is_some_and(|order| match relation.as_str() {
                    "=" => order.is_eq(),
                    "<=" => order.is_le(),
                    ">=" => order.is_ge(),
                    _ => panic!("unknown relation: {relation}"),
                });
            (!holds).then(|| format!("wanted {name} {relation} {bound}, got {figure:?}"))
        })
    }
}

/// With its unbound variables numbered in the order of their appearance.
fn renamed(line: &str) -> String {
    let mut seen: Vec<&str> = Vec::new();
    let is_boundary = |it: char| !it.is_alphanumeric() && !"_'\"".contains(it);
    let rename = |piece| {
        let word = str::trim_end_matches(piece, is_boundary);
        if word.len() < 2
            || !word.starts_with('_')
            || !word[1..].chars().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
        {
            return piece.to_owned();
        }
        let number = seen.iter().position(|known| *known == word).unwrap_or_else(|| {
            seen.push(word);
            seen.len() - 1
        });
        format!("_{number}{}", &piece[word.len()..])
    };
    line.split_inclusive(is_boundary).map(rename).collect()
}

#[test]
fn variables_are_compared_up_to_renaming() {
    assert_eq!(renamed("{xs=_b:_a} (_b,x_a,\"_a\")"), "{xs=_0:_1} (_0,x_a,\"_a\")");
}

#[test]
fn a_wrong_case_is_noticed() {
    let project = Project::new(
        "
        one = 1 :: Int  -- !! warning
        -- >>> 1 ? 2
        -- 2
        -- 1
        -- >>> failed
        -- >>> error \"this\"
        -- !! error that
        -- >>> 1
        -- @stat steps >= 1000000000
        -- 1
        two :: Int  -- !! warning
        two = 2  -- !! rejected",
    );
    let faulty: Vec<bool> =
        read(&project.path("Main.curry")).iter().map(|case| case.fault(Setting::default()).is_some()).collect();
    assert_eq!(faulty, [true; 6]);
}
