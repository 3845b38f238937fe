//! The text format of the Termination Problem Data Base, with the sections that the Confluence Problems add.
//!
//! The sections may come in any order, so all are parsed before the first rule is built. A name that `VAR` does not
//! list is a symbol.

use super::builder::{Builder, Undeclared, Written, WrittenRule};
use super::scanner::{Class, Lexis, Scanner, Token, shortened};
use super::{Text, unsupported, unsupported_theory};
use crate::system::Relation;
use crate::{Checked, Redexes, refusal};
use curry_source::{Diagnostic, Span};

/// These say what is asked of a prover, or what it has found.
const REMARKS: [&str; 7] = ["STARTTERM", "GOAL", "PROOF", "ANALYSE", "STATUS", "COMPLEXITY", "from"];

struct Reader<'a> {
    scanner: Scanner<'a>,
    builder: &'a mut Builder,
    rules: Option<Vec<WrittenRule<'a>>>,
    /// Each `==`, as a rule and a condition of it, and its place.
    equations: Vec<(usize, usize, Span)>,
    relation: Option<Relation>,
    map: Vec<(Token<'a>, Vec<(usize, Span)>)>,
}

pub(super) fn read(text: &Text, builder: &mut Builder) -> Checked<()> {
    let scanner = Scanner::new(text, Lexis::Trs);
    let mut reader = Reader { scanner, builder, rules: None, equations: Vec::new(), relation: None, map: Vec::new() };
    while !reader.scanner.is_at_end() {
        if !reader.scanner.eat("(") {
            return Err(reader.scanner.unexpected("a section such as `(VAR …)` or `(RULES …)`"));
        }
        reader.section(reader.scanner.last)?;
    }
    let Reader { scanner, builder, rules, equations, relation, map } = reader;
    let mut rules = rules.ok_or_else(|| scanner.unexpected("a section `(RULES …)`"))?;
    if let (None, Some(&(.., span))) = (relation, equations.first()) {
        let warning =
            Diagnostic::warning("condition-type", span, "nothing says what `==` means, so it is taken as oriented");
        builder.warnings.push(warning.help("add `(CONDITIONTYPE ORIENTED)` or `(CONDITIONTYPE JOIN)`"));
    }
    for (rule, condition, _) in equations {
        rules[rule].conditions[condition].1 = relation.unwrap_or(Relation::Oriented);
    }
    rules.iter().try_for_each(|rule| builder.rule(rule, Undeclared::Symbol))?;
    map.iter().try_for_each(|(name, indices)| builder.replacement_map(name.text, name.span, indices))
}

impl<'a> Reader<'a> {
    fn section(&mut self, open: Span) -> Checked<()> {
        let keyword = self.scanner.name("the name of a section")?;
        let mut wanted = "`)`";
        match keyword.text {
            "VAR" => {
                while self.scanner.next.is_name() {
                    let name = self.scanner.advance();
                    if self.scanner.next.is("->") {
                        return unsupported(name.span, "typed variables and higher-order rules");
                    }
                    self.builder.variables.insert(name.text.to_owned(), None);
                }
                wanted = "a variable or `)`";
            }
            "SIG" => self.signature()?,
            "RULES" => {
                self.rules.get_or_insert_default();
                while self.scanner.next.is_name() {
                    self.rule()?;
                }
                wanted = "a rule or `)`";
            }
            "STRATEGY" => self.strategy()?,
            "REPLACEMENT-MAP" => self.replacement_map()?,
            "CONDITIONTYPE" => self.condition_type()?,
            "THEORY" if self.scanner.eat("(") => {
                return unsupported_theory(self.scanner.next.span, self.scanner.next.text);
            }
            "THEORY" => {}
            "EQUATIONS" => return unsupported_theory(keyword.span, keyword.text),
            "FUN" => return unsupported(keyword.span, "higher-order rules"),
            "format" => return refusal(keyword.span, "this is the ARI format", "give the file the extension .ari"),
            // The last comment of a confluence problem may leave brackets open.
            "COMMENT" => {
                return self
                    .scanner
                    .skip_to_close(open)
                    .map(drop)
                    .or_else(|it| self.rules.as_ref().map(drop).ok_or(it));
            }
            other => {
                if !REMARKS.contains(&other) {
                    let message = format!("the section `{}` is not known, and is skipped", shortened(other));
                    self.builder.warnings.push(Diagnostic::warning("unknown-sections", keyword.span, message));
                }
                return self.scanner.skip_to_close(open).map(drop);
            }
        }
        self.scanner.close(open, wanted).map(drop)
    }

    /// The name that an entry of a list starts with.
    fn symbol(&mut self) -> Checked<Token<'a>> {
        if self.scanner.next.is("==") { Ok(self.scanner.advance()) } else { self.scanner.name("a function symbol") }
    }

    /// Entries `(f 2)`, or `(f Nat Nat -> Nat)`.
    fn signature(&mut self) -> Checked<()> {
        while self.scanner.eat("(") {
            let (open, name) = (self.scanner.last, self.symbol()?);
            let mut words = Vec::new();
            while self.scanner.next.is_name() {
                words.push(self.scanner.advance());
            }
            let (arity, sorts) = match &*words {
                [arity] if !self.scanner.next.is("->") => (super::number(arity.text, arity.span, "an arity")?, None),
                _ => {
                    self.scanner.expect("->")?;
                    let arguments = words.iter().map(|word| word.text.into()).collect();
                    (words.len(), Some((arguments, self.scanner.name("a sort")?.text.into())))
                }
            };
            self.builder.declare(name.text, name.span, arity, sorts)?;
            self.scanner.close(open, "`)`")?;
        }
        Ok(())
    }

    fn strategy(&mut self) -> Checked<()> {
        self.builder.redexes = match self.scanner.next.text {
            "FULL" => Redexes::All,
            "INNERMOST" => Redexes::Innermost,
            "OUTERMOST" => Redexes::Outermost,
            "CONTEXTSENSITIVE" => self.builder.redexes,
            _ => return Err(self.scanner.unexpected("FULL, INNERMOST, OUTERMOST or CONTEXTSENSITIVE")),
        };
        if self.scanner.advance().is("CONTEXTSENSITIVE") { self.replacement_map() } else { Ok(()) }
    }

    fn replacement_map(&mut self) -> Checked<()> {
        self.builder.make_context_sensitive();
        while self.scanner.eat("(") {
            let (open, name, mut indices) = (self.scanner.last, self.symbol()?, Vec::new());
            while self.scanner.next.is_name() {
                indices.push(self.scanner.number("the index of an argument")?);
                self.scanner.eat(",");
            }
            self.scanner.close(open, "an index or `)`")?;
            self.map.push((name, indices));
        }
        Ok(())
    }

    fn condition_type(&mut self) -> Checked<()> {
        self.relation = Some(match self.scanner.next.text {
            "ORIENTED" => Relation::Oriented,
            "JOIN" => Relation::Join,
            "SEMI-EQUATIONAL" => return unsupported(self.scanner.next.span, "semi-equational conditions"),
            _ => return Err(self.scanner.unexpected("ORIENTED or JOIN")),
        });
        self.scanner.advance();
        Ok(())
    }

    fn rule(&mut self) -> Checked<()> {
        let (scanner, rules) = (&mut self.scanner, self.rules.get_or_insert_default());
        let left = scanner.prefix_term()?;
        if scanner.next.is("->=") {
            return unsupported(scanner.next.span, "relative rules (`->=`)");
        }
        scanner.expect("->")?;
        let right = scanner.prefix_term()?;
        if is_probability(&right, [scanner.next, scanner.second()]) {
            return unsupported(right.span, "probabilistic rules");
        }
        let mut conditions = Vec::new();
        while scanner.eat(if conditions.is_empty() { "|" } else { "," }) {
            let left = scanner.prefix_term()?;
            if scanner.next.class != Class::Sign || !["->", "-><-", "=="].contains(&scanner.next.text) {
                return Err(scanner.unexpected("`->`, `-><-` or `==`"));
            }
            let sign = scanner.advance();
            self.equations.extend(sign.is("==").then_some((rules.len(), conditions.len(), sign.span)));
            let relation = if sign.is("->") { Relation::Oriented } else { Relation::Join };
            conditions.push((left, relation, scanner.prefix_term()?));
        }
        rules.push(WrittenRule { span: left.span.to(scanner.last), left, right, conditions });
        Ok(())
    }
}

/// Whether a right side is rather the start of `{1/2 : a, …}` or `1 : a || …`. `after` has the next two tokens.
fn is_probability(right: &Written, after: [Token; 2]) -> bool {
    let Some(root) = right.parts.last() else { return false };
    let is_weight = |text: &str| {
        text.starts_with(|first: char| first.is_ascii_digit()) && text.chars().all(|it| "0123456789/.".contains(it))
    };
    let name = if root.name == "{" { after[0].text } else { root.name.trim_start_matches(['{', '[']) };
    match name.split_once(':') {
        Some((weight, _)) => is_weight(weight),
        None => is_weight(name) && (name != root.name || (after[0].is(":") && after[1].is_name())),
    }
}
