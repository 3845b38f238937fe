//! Knows a clause of Prolog, and writes it as a rule of Curry.

use super::Scene;
use crate::parser::Items;
use crate::token::{Kind, Token};
use curry_source::Diagnostic;

/// A longer clause is not translated.
const LONGEST: usize = 200;

pub(super) fn explain(scene: &Scene) -> Option<Diagnostic> {
    let rest = &scene.tokens[scene.failure.at - scene.item.len()..];
    let length = 1 + rest
        .iter()
        .skip(1)
        .take(LONGEST)
        .position(|it| it.kind == Kind::End || it.starts_line && it.column == 1)?;
    let clause = Some(&rest[..length]).filter(|_| matches!(scene.items(), Items::TopLevel | Items::Single))?;
    let (first, last) = (&clause[0], &clause[length - 1]);
    let error = Diagnostic::error(first.span.to(last.span), "this is Prolog, not Curry");
    if first.is_word("?-") {
        return Some(error.help(
            "a query is an expression, given to `curry run -e` or at the prompt: `xs ++ [2] =:= [1, 2] where xs free`",
        ));
    }
    let has_head = first.kind == Kind::Name
        && clause.get(1).is_some_and(|it| it.kind == Kind::OpenParenthesis && it.span.start == first.span.end);
    let is_clause = last.is_word(".") && clause.iter().all(|it| it.kind != Kind::Equals)
        || clause.iter().any(|it| it.is_word(":-")) && last.is_word(".");
    if !has_head || !is_clause {
        return None;
    }
    let mut reader = Reader { scene, tokens: clause, variables: vec![] };
    let rule = reader.clause().unwrap_or("grand x z | parent x y && parent y z = True where y free".to_owned());
    let note = "a predicate is a function that gives `True`; variables start in lower case, and constants are declared with `data`";
    Some(error.note(note).help(format!("write a rule: `{rule}`")))
}

/// Gives none for what goes beyond terms, lists and conjunctions.
struct Reader<'a> {
    scene: &'a Scene<'a>,
    tokens: &'a [Token],
    variables: Vec<String>,
}

impl Reader<'_> {
    fn take(&mut self, is_wanted: impl Fn(&Token) -> bool) -> Option<String> {
        let (first, rest) = self.tokens.split_first().filter(|(first, _)| is_wanted(first))?;
        self.tokens = rest;
        Some(self.scene.source(first.span).to_owned())
    }

    fn has(&mut self, kind: Kind) -> bool {
        self.take(|token| token.kind == kind).is_some()
    }

    fn separated(&mut self, item: fn(&mut Self) -> Option<String>) -> Option<Vec<String>> {
        let mut items = vec![item(self)?];
        while self.has(Kind::Comma) {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn clause(&mut self) -> Option<String> {
        let mut rule = self.call()?;
        let in_head = self.variables.len();
        if self.take(|token| token.is_word(":-")).is_some() {
            rule += &format!(" | {}", self.separated(Self::call)?.join(" && "));
        }
        self.take(|token| token.is_word("."))?;
        Some(match &self.variables[in_head..] {
            [] => format!("{rule} = True"),
            free => format!("{rule} = True where {} free", free.join(", ")),
        })
    }

    fn call(&mut self) -> Option<String> {
        let name = self.take(|token| token.kind == Kind::Name && token.text.starts_with(char::is_lowercase))?;
        if !self.has(Kind::OpenParenthesis) {
            return Some(name);
        }
        let arguments = self.separated(Self::term)?;
        self.has(Kind::CloseParenthesis).then(|| format!("{name} {}", arguments.join(" ")))
    }

    fn term(&mut self) -> Option<String> {
        if let Some(text) = self.take(|token| matches!(token.kind, Kind::Number | Kind::Quoted | Kind::Underscore)) {
            return Some(text);
        }
        if let Some(name) = self.take(|token| token.kind == Kind::Name && !token.text.starts_with(char::is_lowercase)) {
            let name = name.to_lowercase();
            self.variables.extend((!self.variables.contains(&name)).then(|| name.clone()));
            return Some(name);
        }
        if !self.has(Kind::OpenBracket) {
            let call = self.call()?;
            let mut letters = call.chars();
            let constructed = String::from_iter(letters.next()?.to_uppercase().chain(letters));
            return Some(if call.contains(' ') { format!("({constructed})") } else { constructed });
        }
        if self.has(Kind::CloseBracket) {
            return Some("[]".to_owned());
        }
        let items = self.separated(Self::term)?;
        let list = match self.has(Kind::Bar) {
            true => format!("({} : {})", items.join(" : "), self.term()?),
            false => format!("[{}]", items.join(", ")),
        };
        self.has(Kind::CloseBracket).then_some(list)
    }
}
