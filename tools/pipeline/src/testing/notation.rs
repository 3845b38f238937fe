//! Writes the values that no `Show` instance can: functions, and those with `failed` or gaps in them.

use super::events::Call;
use super::input::{Input, Value};
use super::types::{Sort, Types};
use curry_host::{Term, show_terms};

/// A name applied to parts.
pub struct Tree {
    name: String,
    parts: Vec<Tree>,
}

impl Tree {
    fn leaf(name: impl Into<String>) -> Tree {
        Tree { name: name.into(), parts: vec![] }
    }

    /// From the nodes of a partial value in preorder, each as the number of its parts and its name.
    pub fn of_nodes<'a>(nodes: &mut impl Iterator<Item = &'a str>) -> Tree {
        match nodes.next().and_then(|node| node.split_once(' ')).filter(|(_, name)| !name.is_empty()) {
            Some((count, name)) => Tree {
                name: name.into(),
                parts: (0..count.parse().unwrap_or(0)).map(|_| Tree::of_nodes(nodes)).collect(),
            },
            None => Tree::leaf("_"),
        }
    }

    /// A function shows the `calls` that were made of it. `labels` counts the functions as [`Input::code`] does.
    pub fn of_input(input: &Input, types: &Types, calls: &[Call], labels: &mut i64) -> Tree {
        *labels += i64::from(input.value == Value::Function);
        let label = *labels;
        let parts: Vec<Tree> = input.parts.iter().map(|part| Tree::of_input(part, types, calls, labels)).collect();
        let literal = |term| Tree::leaf(show_terms(&[], &[], &[&term]).concat());
        match (input.value, types.sort(input.of)) {
            (Value::Int(value), _) => literal(Term::Int(value)),
            (Value::Float(bits), _) => literal(Term::Float(f64::from_bits(bits))),
            (Value::Char(value), _) => literal(Term::Char(value.into())),
            (Value::Constructor(place), Sort::Data(all)) => Tree { name: all[place].name.clone(), parts },
            (Value::Generated(place), Sort::Generated(all)) => Tree::leaf(&all[place].1),
            (Value::Function, _) => {
                let cases = calls.iter().filter(|call| call.label == label);
                let mut cases: Vec<_> =
                    cases.map(|call| format!("{} -> {}", call.argument, parts[call.choice].text())).collect();
                cases.sort();
                cases.dedup();
                match cases.is_empty() {
                    true => Tree::leaf(format!("\\_ -> {}", parts[0].text())),
                    false => Tree::leaf(format!("\\x -> case x of {{ {} }}", cases.join("; "))),
                }
            }
            _ => Tree::leaf("failed"),
        }
    }

    pub fn text(&self) -> String {
        let all = |parts: &[&Tree], write: fn(&Tree) -> String, between| {
            Vec::from_iter(parts.iter().copied().map(write)).join(between)
        };
        let (mut items, mut end) = (vec![], self);
        while let (":", [first, rest]) = (end.name.as_str(), &end.parts[..]) {
            items.push(first);
            end = rest;
        }
        let parts: Vec<&Tree> = self.parts.iter().collect();
        let is_character = |item: &&Tree| item.name.starts_with('\'') && !item.name.contains(['\\', '"']);
        match &parts[..] {
            [] => self.name.clone(),
            _ if end.name == "[]" && items.iter().all(is_character) => {
                format!("\"{}\"", all(&items, Tree::text, "").replace('\'', ""))
            }
            _ if end.name == "[]" => format!("[{}]", all(&items, Tree::text, ",")),
            _ if !items.is_empty() => format!("{} : {}", all(&items, Tree::operand, " : "), end.operand()),
            _ if self.name.starts_with('(') => format!("({})", all(&parts, Tree::text, ",")),
            [left, right] if self.name.starts_with(':') => {
                format!("{} {} {}", left.operand(), self.name, right.operand())
            }
            _ => format!("{} {}", self.name, all(&parts, Tree::operand, " ")),
        }
    }

    fn operand(&self) -> String {
        let text = self.text();
        let is_enclosed = match self.parts.is_empty() {
            true => text.starts_with(['[', '(', '"', '\'']),
            false => self.name.starts_with('(') || self.name == ":" && self.last().name == "[]",
        };
        if !is_enclosed && (text.contains(' ') || text.starts_with('-')) { format!("({text})") } else { text }
    }

    /// What a list ends in.
    fn last(&self) -> &Tree {
        if self.name == ":" { self.parts.last().map_or(self, Tree::last) } else { self }
    }
}
