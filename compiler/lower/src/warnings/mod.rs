//! The warnings for missing, overlapping and unreachable patterns.

mod haskell_style;

use crate::data::siblings;
use crate::lowering::Lowering;
use crate::matching::{Graph, Table, Witness, automaton_of_all_matches};
use curry_check::tree::Rule;
use curry_core::{Literal, split_name};
use curry_source::{Diagnostic, Fix, Span, Symbol, deeper};
use curry_syntax::is_operator;

const MOST_EXAMPLES: usize = 4;
/// How many missing rules an editor adds at once.
const MOST_ADDED: usize = 32;
/// Examples with more characters are cut short.
const LONGEST_EXAMPLE: usize = 100;

impl Lowering<'_> {
    /// For the rules of a function, or without a name for the alternatives of an `fcase`.
    pub fn warn_of_rules(&mut self, function: Option<Symbol>, rules: &[Rule], span: Span, table: &Table, tree: &Graph) {
        if self.library {
            return;
        }
        let subject =
            || function.map_or("the alternatives of this `fcase`".into(), |it| format!("the rules of `{it}`"));
        if !tree.chooses() {
            return self.warn_of_missing(subject, function, span, table, tree);
        }
        let Some(automaton) = automaton_of_all_matches(table) else { return };
        self.warn_of_missing(subject, function, span, table, &automaton);
        if let Some((first, second)) = haskell_style::find(rules) {
            let (earlier, later) = (left_side(&rules[first]), left_side(&rules[second]));
            let warning = Diagnostic::warning("overlapping", earlier, format!("{} overlap", subject()))
                .label(earlier, "what matches this")
                .label(later, "may match this too, and then both rules apply")
                .note("unlike in Haskell, a later rule is no \"otherwise\": the call has the values of both, or goes on without end")
                .help("to take only the first that matches, write one rule with guards and `otherwise`, or with `case`");
            self.warnings.push(Diagnostic { is_always_shown: true, ..warning });
        } else if let Some((first, second)) = automaton.overlap() {
            let warning = Diagnostic::warning("overlapping", span, format!("{} overlap", subject()))
                .label(
                    if first == 0 && function.is_some() { span } else { left_side(&rules[first]) },
                    "some arguments match this",
                )
                .label(left_side(&rules[second]), "and this too")
                .note("every rule that matches applies, so there may be several values")
                .help("if only the first should apply, use `case` or guards");
            self.warnings.push(warning);
        }
    }

    pub fn warn_of_case(&mut self, alternatives: &[Rule], span: Span, table: &Table, automaton: &Graph) {
        if self.library {
            return;
        }
        if automaton.exact {
            self.warn_of_missing(|| "the alternatives of this `case`".into(), None, span, table, automaton);
        }
        for row in automaton.unreachable_rows(table) {
            let span = left_side(&alternatives[row]);
            let warning = Diagnostic::warning("unreachable-patterns", span, "this alternative is never reached");
            self.warnings.push(warning.label(span, "the alternatives before it take all that it matches"));
        }
    }

    fn warn_of_missing(
        &mut self,
        subject: impl Fn() -> String,
        function: Option<Symbol>,
        span: Span,
        table: &Table,
        graph: &Graph,
    ) {
        let missing = graph.missing(table, &|constructor| siblings(self.source, constructor), MOST_ADDED);
        if missing.is_empty() {
            return;
        }
        let mut examples: Vec<_> = missing.iter().take(MOST_EXAMPLES).map(|it| example(function, it)).collect();
        if missing.len() > MOST_EXAMPLES {
            examples.push("and more".into());
        }
        let warning =
            Diagnostic::warning("incomplete-patterns", span, format!("{} do not cover every value", subject()))
                .label(span, format!("nothing matches {}", examples.join(", ")))
                .note("where nothing matches, there is no value");
        let left_sides = missing.iter().map(|arguments| left_side_for(function, arguments)).collect();
        self.warnings.push(warning.fix(match function {
            Some(_) => Fix::AddRules(left_sides),
            None => Fix::AddAlternatives(left_sides),
        }));
    }
}

fn left_side(rule: &Rule) -> Span {
    rule.patterns.last().map_or(rule.span, |last| Span { end: last.span.end, ..rule.span })
}

fn left_side_for(function: Option<Symbol>, arguments: &[Witness]) -> String {
    match function {
        Some(name) => application(&name, arguments),
        None => pattern(&arguments[0], false),
    }
}

fn example(function: Option<Symbol>, arguments: &[Witness]) -> String {
    let mut text = left_side_for(function, arguments);
    if text.len() > LONGEST_EXAMPLE {
        text.replace_range(text.floor_char_boundary(LONGEST_EXAMPLE).., "…");
    }
    format!("`{text}`")
}

fn application(name: &str, arguments: &[Witness]) -> String {
    match arguments {
        [left, right] if is_operator(name) => format!("{} {name} {}", pattern(left, true), pattern(right, true)),
        _ => {
            let name = if is_operator(name) { format!("({name})") } else { name.to_owned() };
            arguments.iter().fold(name, |text, argument| text + " " + &pattern(argument, true))
        }
    }
}

fn pattern(witness: &Witness, is_argument: bool) -> String {
    let bracketed = |text: String| if is_argument { format!("({text})") } else { text };
    deeper(|| match witness {
        Witness::Any => "_".into(),
        Witness::Literal(literal) if literal.to_string().starts_with('-') => bracketed(literal.to_string()),
        Witness::Literal(literal) => literal.to_string(),
        Witness::Constructor(name, fields) => match split_name(name).1 {
            ":" => list(witness).unwrap_or_else(bracketed),
            tuple if tuple.starts_with('(') => format!("({})", separated(fields.iter(), ", ", false)),
            name if fields.is_empty() => application(name, fields),
            name => bracketed(application(name, fields)),
        },
    })
}

/// A list that ends in `[]`, or as an error the chain of `:` of one that does not.
fn list(mut rest: &Witness) -> Result<String, String> {
    let mut elements = Vec::new();
    while let Witness::Constructor(_, fields) = rest {
        let [head, tail] = &fields[..] else {
            let character = |element: &&Witness| match element {
                Witness::Literal(Literal::Char(code)) => char::from_u32(*code),
                _ => None,
            };
            return Ok(match elements.iter().map(character).collect::<Option<String>>() {
                Some(text) => Literal::String(Symbol::from(&text)).to_string(),
                None => format!("[{}]", separated(elements.into_iter(), ", ", false)),
            });
        };
        elements.push(head);
        rest = tail;
    }
    Err(separated(elements.into_iter().chain([rest]), " : ", true))
}

fn separated<'a>(witnesses: impl Iterator<Item = &'a Witness>, separator: &str, are_arguments: bool) -> String {
    witnesses.map(|witness| pattern(witness, are_arguments)).collect::<Vec<_>>().join(separator)
}
