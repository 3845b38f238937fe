//! The ARI format of the termination and confluence competitions. A name that no `fun` declares is a variable.

use super::builder::{Builder, Sorts, Undeclared, WrittenRule};
use super::scanner::{Lexis, Scanner, shortened};
use super::{Text, number, unsupported, unsupported_theory};
use crate::system::Relation;
use crate::{Checked, refusal};
use curry_source::{Span, Symbol};
use rustc_hash::FxHashSet;

struct Reader<'a> {
    scanner: Scanner<'a>,
    builder: &'a mut Builder,
    /// What a condition means, if the format has any.
    relation: Option<Relation>,
    sorts: FxHashSet<&'a str>,
}

pub(super) fn read(text: &Text, builder: &mut Builder) -> Checked<()> {
    let mut reader =
        Reader { scanner: Scanner::new(text, Lexis::Ari), builder, relation: None, sorts: Default::default() };
    let (mut rules, mut has_format) = (Vec::new(), false);
    while !reader.scanner.is_at_end() || !has_format {
        let wanted = if has_format { "`(fun …)` or `(rule …)`" } else { "`(format …)`" };
        if !reader.scanner.eat("(") {
            return Err(reader.scanner.unexpected(wanted));
        }
        let (open, keyword) = (reader.scanner.last, reader.scanner.name(wanted)?);
        match (keyword.text, has_format) {
            ("meta-info", _) => {
                reader.scanner.skip_to_close(open)?;
                continue;
            }
            ("format", false) => reader.format().map(|()| has_format = true)?,
            ("sort", true) => drop(reader.sorts.insert(reader.scanner.name("a sort")?.text)),
            ("fun", true) => reader.function()?,
            ("rule", true) => rules.push(reader.rule(open)?),
            ("prule", _) => return unsupported(keyword.span, "probabilistic rules"),
            ("VAR" | "RULES", false) => {
                return refusal(keyword.span, "this is the older text format", "give the file the extension .trs");
            }
            (other, _) => {
                let message = format!("expected {wanted}, but found `{}`", shortened(other));
                return refusal(keyword.span, message, "a file has one `format`, and then its symbols and rules");
            }
        }
        reader.scanner.close(open, "`)`")?;
    }
    rules.iter().try_for_each(|rule| reader.builder.rule(rule, Undeclared::Variable))
}

impl<'a> Reader<'a> {
    fn format(&mut self) -> Checked<()> {
        let name = self.scanner.next;
        match name.text {
            // The theory of an ETRS is refused at its symbol, which says what it is.
            "TRS" | "MSTRS" | "ETRS" | "CTRS" => {}
            "CSTRS" | "CSCTRS" => self.builder.make_context_sensitive(),
            "PTRS" => return unsupported(name.span, "probabilistic rules (PTRS)"),
            "higher-order" | "HRS" | "STRS" | "LCSTRS" => return unsupported(name.span, "higher-order rules"),
            "LCTRS" => return unsupported(name.span, "logically constrained rules (LCTRS)"),
            _ => return Err(self.scanner.unexpected("TRS, CTRS, CSTRS, CSCTRS or MSTRS")),
        }
        self.scanner.advance();
        if name.text.ends_with("CTRS") {
            self.relation = Some(match self.scanner.next.text {
                "oriented" => Relation::Oriented,
                "join" => Relation::Join,
                "semi-equational" => return unsupported(self.scanner.next.span, "semi-equational conditions"),
                _ => return Err(self.scanner.unexpected("`oriented` or `join`")),
            });
            self.scanner.advance();
        }
        match self.scanner.next.text {
            ":number" => unsupported(self.scanner.next.span, "several systems in one file"),
            ":problem" => unsupported(self.scanner.next.span, "infeasibility problems"),
            _ => Ok(()),
        }
    }

    fn function(&mut self) -> Checked<()> {
        let name = self.scanner.name("a function symbol")?;
        let (arity, sorts) = if self.sorts.is_empty() {
            (self.scanner.number("an arity")?.0, None)
        } else {
            self.sorts().map(|sorts| (sorts.0.len(), Some(sorts)))?
        };
        self.builder.declare(name.text, name.span, arity, sorts)?;
        if self.scanner.eat(":replacement-map") {
            let (open, mut indices) = (self.scanner.expect("(")?, Vec::new());
            while self.scanner.next.is_name() {
                indices.push(self.scanner.number("the index of an argument")?);
            }
            self.scanner.close(open, "an index or `)`")?;
            self.builder.replacement_map(name.text, name.span, &indices)?;
        }
        if self.scanner.eat(":theory") {
            unsupported_theory(self.scanner.next.span, self.scanner.next.text)
        } else {
            Ok(())
        }
    }

    /// `Nat`, or `(-> Nat Nat Bool)`
    fn sorts(&mut self) -> Checked<Sorts> {
        if !self.scanner.eat("(") {
            return Ok((Vec::new(), self.sort()?));
        }
        let open = self.scanner.last;
        self.scanner.expect("->")?;
        let (mut arguments, mut result) = (Vec::new(), self.sort()?);
        while !self.scanner.next.is(")") && !self.scanner.is_at_end() {
            arguments.push(std::mem::replace(&mut result, self.sort()?));
        }
        self.scanner.close(open, "a sort or `)`")?;
        Ok((arguments, result))
    }

    fn sort(&mut self) -> Checked<Symbol> {
        if self.scanner.next.is("(") {
            return unsupported(self.scanner.next.span, "higher-order rules");
        } else if !self.sorts.contains(self.scanner.next.text) {
            return Err(self.scanner.unexpected("a sort that has been declared"));
        }
        Ok(self.scanner.advance().text.into())
    }

    fn rule(&mut self, open: Span) -> Checked<WrittenRule<'a>> {
        let scanner = &mut self.scanner;
        let (left, right, mut conditions) = (scanner.bracketed_term()?, scanner.bracketed_term()?, Vec::new());
        while scanner.eat("(") {
            let open = scanner.last;
            let Some(relation) = self.relation else {
                let help = "check the brackets, or write `(format CTRS oriented)` or `(format CTRS join)`";
                return refusal(open, "this rule has more than two terms, but the format has no conditions", help);
            };
            scanner.expect("=")?;
            conditions.push((scanner.bracketed_term()?, relation, scanner.bracketed_term()?));
            scanner.close(open, "`)`")?;
        }
        if scanner.eat(":cost") {
            let (attribute, cost) = (scanner.last, scanner.name("a cost")?);
            match number(cost.text, cost.span, "a cost")? {
                0 => return unsupported(attribute.to(cost.span), "relative rules (`:cost 0`)"),
                1 => {}
                _ => return unsupported(attribute.to(cost.span), "weighted rules"),
            }
        }
        Ok(WrittenRule { left, right, conditions, span: open.to(scanner.next.span) })
    }
}
