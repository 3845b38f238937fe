//! Writes a picture as a Curry expression, in which `let` names the nodes that are shared.

use super::{Picture, Qualifier, Syntax};
use crate::graph::NodeId;
use rustc_hash::FxHashMap;

/// How tightly an expression holds together. Operators are 1 to 10.
type Precedence = u8;
const LOOSE: Precedence = 0;
const APPLICATION: Precedence = 11;
const ATOM: Precedence = 12;

struct Printer<'p> {
    picture: &'p Picture,
    /// What is written for a node, if not its syntax.
    names: FxHashMap<NodeId, String>,
}

impl Picture {
    pub fn text(&self) -> String {
        self.text_at(LOOSE)
    }

    /// As a side of `?`.
    pub fn operand_text(&self) -> String {
        self.text_at(2)
    }

    /// The text of some syntax in it, with the names that the whole has for shared nodes.
    pub fn text_of(&self, part: &Syntax) -> String {
        self.named().0.at(part, LOOSE)
    }

    fn text_at(&self, context: Precedence) -> String {
        let (printer, whole) = self.named();
        printer.at(&whole, context)
    }

    /// A printer with names for the shared nodes, and the whole with their `let`.
    fn named(&self) -> (Printer<'_>, Syntax) {
        let order = self.in_order();
        let shared: Vec<NodeId> =
            order.iter().filter(|(id, uses)| *uses > 1 && !self.is_atom(*id)).map(|it| it.0).collect();
        let mut printer = Printer { picture: self, names: FxHashMap::default() };
        let mut root = printer.look(&self.root).clone();
        // A node that a goal's variable stands for goes by that name.
        if let Syntax::Answer(bindings, _) = &mut root {
            bindings.retain(|(name, value)| match value {
                Syntax::Node(id) if shared.contains(id) && !printer.names.contains_key(id) => {
                    printer.names.insert(*id, name.clone()).is_some()
                }
                _ => true,
            });
        }
        let is_taken = |name: &String| {
            self.nodes.values().any(|syntax| match syntax {
                Syntax::Name(other) | Syntax::Free(other) => other == name,
                Syntax::Answer(bindings, _) => bindings.iter().any(|(other, _)| other == name),
                _ => false,
            })
        };
        let mut fresh = (1..).map(|number| format!("x{number}")).filter(|name| !is_taken(name));
        for id in &shared {
            printer.names.entry(*id).or_insert_with(|| fresh.next().unwrap_or_default());
        }
        if shared.is_empty() {
            return (printer, root);
        }
        let root = if order.first().is_some_and(|(id, _)| shared.contains(id)) { self.root.clone() } else { root };
        let bindings = shared.iter().map(|id| (printer.names[id].clone(), self.nodes[id].clone())).collect();
        (printer, Syntax::Let(bindings, Box::new(root)))
    }

    /// Whether it is one word, and means the same however often it is written. A call of a constant such as `coin` does not.
    pub(super) fn is_atom(&self, id: NodeId) -> bool {
        matches!(self.nodes[&id], Syntax::Free(_) | Syntax::Literal(_))
            || matches!(self.nodes[&id], Syntax::Name(_) if !self.unevaluated.contains(&id))
    }

    /// The text of one node in a drawing, whose edges stand for its holes, from left to right.
    pub fn label(&self, id: NodeId) -> String {
        let is_hole = |syntax: &Syntax| matches!(syntax, Syntax::Node(_));
        match &self.nodes[&id] {
            Syntax::Apply(head, arguments)
                if arguments.iter().all(is_hole)
                    && let Syntax::Name(name) = &**head =>
            {
                name.clone()
            }
            syntax => {
                Printer { picture: self, names: syntax.holes().into_iter().map(|id| (id, "•".into())).collect() }
                    .at(syntax, LOOSE)
            }
        }
    }
}

impl<'p> Printer<'p> {
    /// Looks through a node that has no name.
    fn look<'s>(&self, syntax: &'s Syntax) -> &'s Syntax
    where
        'p: 's,
    {
        match syntax {
            Syntax::Node(id) if !self.names.contains_key(id) => self.look(&self.picture.nodes[id]),
            _ => syntax,
        }
    }

    fn at(&self, syntax: &Syntax, context: Precedence) -> String {
        let (text, precedence) = curry_source::deeper(|| self.print(self.look(syntax)));
        if precedence < context { format!("({text})") } else { text }
    }

    fn all(
        &self,
        parts: impl IntoIterator<Item = impl std::borrow::Borrow<Syntax>>,
        context: Precedence,
    ) -> Vec<String> {
        parts.into_iter().map(|part| self.at(part.borrow(), context)).collect()
    }

    fn print(&self, syntax: &Syntax) -> (String, Precedence) {
        let equations = |bindings: &[(String, Syntax)], sign: &str| -> Vec<String> {
            bindings.iter().map(|(name, value)| format!("{name}{sign}{}", self.at(value, LOOSE))).collect()
        };
        match syntax {
            Syntax::Node(id) => (self.names[id].clone(), ATOM),
            Syntax::Name(name) if is_operator(name) => (format!("({name})"), ATOM),
            Syntax::Name(text) | Syntax::Free(text) => (text.clone(), ATOM),
            Syntax::Literal(text) => (text.clone(), if text.starts_with('-') { 7 } else { ATOM }),
            Syntax::Apply(head, arguments) => self.application(head, arguments),
            Syntax::Lambda(parameters, body) => {
                (format!("\\{} -> {}", parameters.join(" "), self.at(body, LOOSE)), LOOSE)
            }
            Syntax::Let(bindings, body) => {
                (format!("let {} in {}", equations(bindings, " = ").join("; "), self.at(body, LOOSE)), LOOSE)
            }
            Syntax::If(parts) => {
                let parts = self.all(parts.iter(), LOOSE);
                (format!("if {} then {} else {}", parts[0], parts[1], parts[2]), LOOSE)
            }
            Syntax::Case(keyword, scrutinee, arms) => {
                let arms = arms.iter().map(|(pattern, body)| self.all([pattern, body], LOOSE).join(" -> "));
                (
                    format!("{keyword} {} of {{ {} }}", self.at(scrutinee, LOOSE), arms.collect::<Vec<_>>().join("; ")),
                    LOOSE,
                )
            }
            Syntax::Answer(bindings, value) if bindings.is_empty() => self.print(self.look(value)),
            Syntax::Answer(bindings, value) => {
                (format!("{{{}}} {}", equations(bindings, "=").join(", "), self.at(value, LOOSE)), LOOSE)
            }
            Syntax::Section(operator, operand) => {
                let context = fixity(operator).map_or(APPLICATION, |(_, sides)| sides[1]);
                (format!("({} {})", infix(operator), self.at(operand, context)), ATOM)
            }
            Syntax::Range(from, then, to) => {
                let part = |before, part: &Option<Box<Syntax>>| {
                    part.as_ref().map_or(String::new(), |it| format!("{before}{}", self.at(it, LOOSE)))
                };
                (format!("[{}{} ..{}]", self.at(from, LOOSE), part(", ", then), part(" ", to)), ATOM)
            }
            Syntax::Comprehension(element, qualifiers, rest) => {
                let qualifiers = qualifiers.iter().map(|qualifier| match qualifier {
                    Qualifier::Generator(pattern, list) => self.all([pattern, list], LOOSE).join(" <- "),
                    Qualifier::Condition(condition) => self.at(condition, LOOSE),
                    Qualifier::Let(name, value) => format!("let {name} = {}", self.at(value, LOOSE)),
                });
                let text = format!("[{} | {}]", self.at(element, LOOSE), Vec::from_iter(qualifiers).join(", "));
                match self.at(rest, 6) {
                    rest if rest == "[]" => (text, ATOM),
                    rest => (format!("{text} ++ {rest}"), 6),
                }
            }
            Syntax::Hidden => ("_".into(), ATOM),
            Syntax::Elided | Syntax::Loop(..) => ("…".into(), ATOM),
        }
    }

    fn application(&self, head: &Syntax, arguments: &[Syntax]) -> (String, Precedence) {
        match (self.look(head), arguments) {
            (Syntax::Name(name), _) if name.starts_with("(,") && arguments.len() + 1 == name.len() => {
                (format!("({})", self.all(arguments, LOOSE).join(", ")), ATOM)
            }
            (Syntax::Name(name), [first, rest])
                if name == ":"
                    && let Some(elements) = self.elements(first, rest) =>
            {
                (format!("[{}]", self.all(elements, LOOSE).join(", ")), ATOM)
            }
            (Syntax::Name(name), [left, right]) if let Some((precedence, sides)) = fixity(name) => {
                (format!("{} {} {}", self.at(left, sides[0]), infix(name), self.at(right, sides[1])), precedence)
            }
            (Syntax::Name(name), [left])
                if is_operator(name)
                    && let Some((_, sides)) = fixity(name) =>
            {
                (format!("({} {name})", self.at(left, sides[0])), ATOM)
            }
            _ => (format!("{} {}", self.at(head, APPLICATION), self.all(arguments, ATOM).join(" ")), APPLICATION),
        }
    }

    /// Those of a list that ends in `[]`, and has no shared cell.
    fn elements<'s>(&self, first: &'s Syntax, mut rest: &'s Syntax) -> Option<Vec<&'s Syntax>>
    where
        'p: 's,
    {
        let mut elements = vec![first];
        loop {
            match self.look(rest) {
                Syntax::Name(name) if name == "[]" => return Some(elements),
                Syntax::Apply(head, fields)
                    if matches!(&**head, Syntax::Name(name) if name == ":") && fields.len() == 2 =>
                {
                    elements.push(&fields[0]);
                    rest = &fields[1];
                }
                _ => return None,
            }
        }
    }
}

fn infix(name: &str) -> String {
    if is_operator(name) { name.to_owned() } else { format!("`{name}`") }
}

pub(super) fn is_infix(name: &str) -> bool {
    fixity(name).is_some()
}

fn is_operator(name: &str) -> bool {
    !name.contains(|it: char| it.is_alphanumeric() || "_([⊥".contains(it))
}

/// The precedence of an infix application, and what its operands need. Core keeps no fixities, so an operator that is
/// not the Prelude's is bracketed wherever it meets another.
fn fixity(name: &str) -> Option<(Precedence, [Precedence; 2])> {
    let (left, right, neither) = (|it| (it, [it, it + 1]), |it| (it, [it + 1, it]), |it| (it, [it + 1, it + 1]));
    Some(match name {
        "." => right(10),
        "*" | "/" | "div" | "mod" | "quot" | "rem" => left(8),
        "+" | "-" => left(7),
        ":" | "++" => right(6),
        "==" | "/=" | "<" | ">" | "<=" | ">=" | "===" | "=:=" | "=:<=" | "elem" | "notElem" => neither(5),
        "&&" => right(4),
        "||" => right(3),
        ">>" | ">>=" => left(2),
        "?" => right(1),
        "$" | "$!" | "$!!" | "$#" | "$##" | "seq" | "&" | "&>" => (1, [2, 2]),
        _ if is_operator(name) => (LOOSE, [APPLICATION, APPLICATION]),
        _ => return None,
    })
}
