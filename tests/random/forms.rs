//! Reads `forms.txt`, which explains its own notation.

use crate::types::{Features, Type};
use std::sync::LazyLock;

pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let lines = include_str!("forms.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("--"));
    lines.map(Form::parse).collect()
});

pub struct Form {
    pub weight: u32,
    pub needs: Features,
    pub result: Type,
    pub tokens: Vec<Token>,
}

pub enum Token {
    Text(char),
    Name(char),
    Type(char),
    Hole(Hole),
    SearchFunction(Type),
}

pub struct Hole {
    pub kind: HoleKind,
    pub wanted: Type,
    pub binders: Vec<(char, Type)>,
}

#[derive(Clone, Copy)]
pub enum HoleKind {
    Any,
    Deterministic,
    Search,
}

impl Form {
    fn parse(line: &str) -> Form {
        let [head, result, mut text] = line.splitn(3, " | ").collect::<Vec<_>>()[..] else {
            panic!("a form has three parts: {line}")
        };
        let mut head = head.split_whitespace();
        let weight = head.next().and_then(|weight| weight.parse().ok()).expect("a form starts with its weight");
        let needs = head.map(Features::named).fold(Features::NONE, Features::with);
        let tokens = std::iter::from_fn(|| Token::parse(&mut text)).collect();
        Form { weight, needs, result: parse_type(result), tokens }
    }
}

impl Token {
    fn parse(text: &mut &str) -> Option<Token> {
        let mut enclosed = |opening: &str| {
            let inside;
            (inside, *text) = text.strip_prefix(opening)?.split_once(')')?;
            Some(inside)
        };
        for (opening, kind) in [("#(", HoleKind::Any), ("#!(", HoleKind::Deterministic), ("#^(", HoleKind::Search)] {
            if let Some(inside) = enclosed(opening) {
                let mut parts = inside.split("; ");
                let wanted = parse_type(parts.next()?);
                let binders = parts.filter_map(|binder| Some((binder.chars().next()?, parse_type(&binder[2..]))));
                return Some(Token::Hole(Hole { kind, wanted, binders: binders.collect() }));
            }
        }
        if let Some(inside) = enclosed("%(") {
            return Some(Token::SearchFunction(parse_type(inside)));
        }
        let mut characters = text.chars();
        let (token, length) = match (characters.next()?, characters.next()) {
            ('$', Some(letter @ 'a'..='z')) => (Token::Name(letter), 2),
            ('@', Some(letter @ 'a'..='z')) => (Token::Type(letter), 2),
            (character, _) => (Token::Text(character), 1),
        };
        *text = &text[length..];
        Some(token)
    }
}

fn parse_type(text: &str) -> Type {
    Type::parse(&mut text.split_whitespace())
}
