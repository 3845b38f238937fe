//! Makes a system of what a reader has parsed, and checks arities and sorts.

use super::goal::undeclared_variable;
use super::scanner::shortened;
use super::unsupported;
use crate::system::{Condition, Relation, Role, SymbolId, System, TermId};
use crate::{Checked, Program, Redexes, Terms, count_arguments, refusal};
use curry_source::{Diagnostic, Span, Symbol};
use rustc_hash::FxHashMap;

/// A declaration is short whatever arity it gives, but its annotation is not.
const MOST_ARGUMENTS: usize = 10_000;
const MOST_ARGUMENTS_IN_ALL: usize = 10_000_000;

/// A term as it stands in the text.
pub(super) struct Written<'a> {
    /// Each after its arguments.
    pub parts: Vec<Part<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub name: &'a str,
    pub span: Span,
    pub arity: usize,
    pub kind: Kind,
}

/// What the text itself says that a name is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Any,
    Symbol,
    Variable,
}

pub(super) struct WrittenRule<'a> {
    pub left: Written<'a>,
    pub right: Written<'a>,
    pub conditions: Vec<(Written<'a>, Relation, Written<'a>)>,
    pub span: Span,
}

/// What a name is that nothing declares.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Undeclared {
    Symbol,
    Variable,
    Mistake,
}

/// The sorts of the arguments, and that of the result.
pub(super) type Sorts = (Vec<Symbol>, Symbol);

struct Declared {
    symbol: SymbolId,
    span: Span,
    sorts: Option<Sorts>,
}

pub(super) struct Builder {
    system: System,
    symbols: FxHashMap<String, Declared>,
    arguments: usize,
    /// The declared variables, with their sorts.
    pub variables: FxHashMap<String, Option<Symbol>>,
    pub redexes: Redexes,
    pub warnings: Vec<Diagnostic>,
}

/// A term, and its sort if that is known.
type Sorted = (TermId, Option<Symbol>, Span);

impl Builder {
    pub(super) fn new() -> Builder {
        let (system, symbols, variables, warnings) = Default::default();
        Builder { system, symbols, arguments: 0, variables, redexes: Redexes::All, warnings }
    }

    pub(super) fn finish(self, terms: Terms<TermId>) -> Program {
        Program { system: self.system, terms, redexes: self.redexes, warnings: self.warnings }
    }

    pub(super) fn is_symbol(&self, name: &str) -> bool {
        self.symbols.contains_key(name)
    }

    /// A declaration may be repeated.
    pub(super) fn declare(&mut self, name: &str, span: Span, arity: usize, sorts: Option<Sorts>) -> Checked<SymbolId> {
        if let Some(first) = self.symbols.get(name) {
            if self.system.symbol(first.symbol).arity == arity && first.sorts == sorts {
                return Ok(first.symbol);
            }
            let error = Diagnostic::error(span, format!("`{}` is declared twice, in different ways", shortened(name)));
            return Err(Box::new(error.label(first.span, "the first declaration").help("rename one of them")));
        } else if arity > MOST_ARGUMENTS {
            return refusal(span, format!("a symbol can have {MOST_ARGUMENTS} arguments, not {arity}"), "nest them");
        }
        self.arguments += arity;
        if self.arguments > MOST_ARGUMENTS_IN_ALL {
            return refusal(
                span,
                format!("the symbols have more than {MOST_ARGUMENTS_IN_ALL} arguments in all"),
                "nest them",
            );
        }
        let symbol = self.system.add_symbol(name, arity, Role::Constructor);
        self.symbols.insert(name.to_owned(), Declared { symbol, span, sorts });
        Ok(symbol)
    }

    pub(super) fn make_context_sensitive(&mut self) {
        self.system.is_context_sensitive = true;
    }

    /// The arguments at which steps are allowed, counted from 1.
    pub(super) fn replacement_map(&mut self, name: &str, span: Span, indices: &[(usize, Span)]) -> Checked<()> {
        self.make_context_sensitive();
        let Some(declared) = self.symbols.get(name) else {
            let message = format!("the replacement map names `{}`, which is no symbol of the system", shortened(name));
            self.warnings.push(Diagnostic::warning("replacement-map", span, message));
            return Ok(());
        };
        let symbol = self.system.symbol_mut(declared.symbol);
        if symbol.has_map {
            return refusal(span, format!("the replacement map names `{}` twice", shortened(name)), "remove one");
        } else if let Some(&(index, span)) = indices.iter().find(|(index, _)| !(1..=symbol.arity).contains(index)) {
            let has = count_arguments(symbol.arity);
            let message = format!("`{}` has {has}, so it has no argument {index}", shortened(name));
            return refusal(span, message, "arguments count from 1");
        }
        let mut arguments: Vec<usize> = indices.iter().map(|(index, _)| index - 1).collect();
        arguments.sort_unstable();
        arguments.dedup();
        symbol.set_map(arguments);
        Ok(())
    }

    pub(super) fn rule(&mut self, rule: &WrittenRule, undeclared: Undeclared) -> Checked<()> {
        let (left, right) = self.pair(&rule.left, &rule.right, undeclared)?;
        let root = self.system.root(left);
        let symbol = self.system.symbol_mut(root);
        if symbol.role == Role::Variable {
            return refusal(
                rule.left.span,
                "the left side of this rule is a variable",
                "start it with a function symbol",
            );
        } else if std::mem::replace(&mut symbol.role, Role::Function) == Role::Constructor {
            symbol.annotation.push(0);
        }
        let conditions = rule.conditions.iter().map(|(left, relation, right)| {
            self.pair(left, right, undeclared).map(|(left, right)| Condition { left, relation: *relation, right })
        });
        let conditions = conditions.collect::<Checked<Vec<_>>>()?;
        self.system.add_rule(left, right, &conditions, rule.span);
        Ok(())
    }

    fn pair(&mut self, left: &Written, right: &Written, undeclared: Undeclared) -> Checked<(TermId, TermId)> {
        let (left, right) = (self.term(left, undeclared, false)?, self.term(right, undeclared, false)?);
        self.warnings.extend(left.1.and_then(|sort| wrong_sort(right, sort, "the other side")));
        Ok((left.0, right.0))
    }

    /// A term to rewrite, whose variables are constants.
    pub(super) fn goal(&mut self, written: &Written, undeclared: Undeclared) -> Checked<TermId> {
        Ok(self.term(written, undeclared, true)?.0)
    }

    fn term(&mut self, written: &Written, undeclared: Undeclared, is_goal: bool) -> Checked<Sorted> {
        let mut stack: Vec<Sorted> = Vec::new();
        let mut arguments = Vec::new();
        for &part @ Part { name, span, arity, kind } in &written.parts {
            let declared = self.variables.get(name).copied().filter(|_| kind != Kind::Symbol);
            let is_variable = match kind {
                Kind::Any if self.is_symbol(name) => declared.is_some() && !is_goal,
                Kind::Any => declared.is_some() || undeclared == Undeclared::Variable,
                _ => kind == Kind::Variable,
            };
            if is_variable {
                if is_goal && declared.is_none() {
                    self.warnings.extend(undeclared_variable(&self.system, name, span));
                }
                let term = if is_goal { self.system.unknown(name) } else { self.system.variable(name) };
                stack.push((term, declared.flatten(), span));
                continue;
            }
            let symbol = self.symbol(part, undeclared)?;
            let (first, sorts) = (stack.len() - arity, self.symbols[name].sorts.as_ref());
            let expected = stack[first..].iter().zip(sorts.into_iter().flat_map(|(arguments, _)| arguments));
            self.warnings.extend(expected.filter_map(|(&argument, &sort)| wrong_sort(argument, sort, "its place")));
            arguments.clear();
            arguments.extend(stack.drain(first..).map(|(term, ..)| term));
            stack.push((self.system.term(symbol, &arguments), sorts.map(|&(_, result)| result), span));
        }
        Ok(stack[0])
    }

    fn symbol(&mut self, Part { name, span, arity, .. }: Part, undeclared: Undeclared) -> Checked<SymbolId> {
        match self.symbols.get(name) {
            Some(declared) if self.system.symbol(declared.symbol).arity == arity => Ok(declared.symbol),
            Some(declared) => {
                let takes = count_arguments(self.system.symbol(declared.symbol).arity);
                let error =
                    Diagnostic::error(span, format!("`{}` takes {takes}, but has {arity} here", shortened(name)));
                Err(Box::new(error.label(declared.span, format!("it has {takes} here"))))
            }
            None if arity > 0 && self.variables.contains_key(name) => {
                unsupported(span, &format!("the variable `{}` has arguments, but higher-order rules", shortened(name)))
            }
            None if undeclared == Undeclared::Symbol => self.declare(name, span, arity, None),
            None => {
                let message = format!("`{}` is no symbol of the system", shortened(name));
                refusal(span, message, "check its spelling, or declare it")
            }
        }
    }
}

/// Sorts play no part in rewriting, so this is only a warning.
fn wrong_sort((_, own, span): Sorted, wanted: Symbol, other: &str) -> Option<Diagnostic> {
    let own = own.filter(|&own| own != wanted)?;
    Some(Diagnostic::warning("sorts", span, format!("this has the sort `{own}`, but {other} has `{wanted}`")))
}
