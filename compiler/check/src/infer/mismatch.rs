//! Messages about types that do not fit: what was expected, what was found, and why.

use super::advice::{NO_ACTION, NO_STRING};
use super::slips::Misfit;
use super::store::{Clash, Node, Sameness, TypeId};
use super::{Expected, Inference};
use crate::report::{advised, capitalised, count, ordinal};
use crate::scope::{Found, haskellism};
use crate::tree::{Expression, Function};
use crate::{Interfaces, Namespace};
use curry_source::{Diagnostic, Span, Symbol};

/// Why a type is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Why {
    Nothing,
    Signature(Symbol, Span),
    Method(Symbol),
    Annotation(Span),
    /// `span` is the function's.
    Argument {
        name: Option<Symbol>,
        index: u32,
        is_infix: bool,
        span: Span,
    },
    /// Inside such an argument.
    Call(Option<Symbol>, Span),
    Condition(&'static str),
    /// An earlier alternative, branch or element has it.
    Sibling(&'static str, Span),
    Scrutinee(Span),
    /// The right side of `<-`.
    Source(Span),
    /// The left side of a pattern binding.
    Pattern(Span),
    /// The only element of a list pattern, as in `[x : xs]`.
    Brackets,
    Statement,
    Generator,
    Operator,
    Updated,
    Field,
}

impl Why {
    /// The reason for a part of the expected type.
    pub fn inside(self) -> Why {
        match self {
            Why::Argument { name, span, .. } => Why::Call(name, span),
            Why::Condition(_) | Why::Brackets | Why::Statement | Why::Generator | Why::Operator | Why::Updated => {
                Why::Nothing
            }
            other => other,
        }
    }
}

/// What has the type that was found.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Name(Symbol),
    Call(Symbol),
    Expression,
    Block,
    Pattern,
}

impl Inference<'_> {
    pub(super) fn fail(&mut self, diagnostic: Diagnostic) {
        self.is_tainted = true;
        self.scope.error(diagnostic);
    }

    pub(super) fn expect(&mut self, expected: Expected, found: TypeId, span: Span, subject: Subject) {
        if let Err(clash) = self.store.unify(expected.id, found) {
            self.report_mismatch(expected, found, span, subject, clash);
        }
    }

    #[cold]
    fn report_mismatch(&mut self, expected: Expected, found: TypeId, span: Span, subject: Subject, clash: Clash) {
        let ([wanted, actual], []) = self.show([expected.id, found], []);
        let what = match subject {
            Subject::Name(name) => format!("`{name}`"),
            Subject::Call(name) => format!("this call of `{name}`"),
            Subject::Expression => "this".to_owned(),
            Subject::Block => "this `do` block".to_owned(),
            Subject::Pattern => "this pattern".to_owned(),
        };
        let kind = if clash == Clash::Infinite { "infinite type" } else { "type mismatch" };
        let error = Diagnostic::error(span, format!("{kind}: expected `{wanted}`, found `{actual}`"));
        let mut error = explain(error.label(span, format!("{what} has type `{actual}`")), expected.why, &wanted);
        match clash {
            Clash::Infinite => error = error.note("one of the two is part of the other, so no finite type is both"),
            Clash::Escape(rigid) => {
                let name = self.store.rigids[rigid as usize].name;
                error = error
                    .note(format!(
                        "`{name}` must stand for any type, but here it is tied to a type from outside its signature"
                    ))
                    .help("remove the inner signature: it cannot name the type variables of an outer one");
            }
            Clash::Different => {
                let advice = self.advice(expected, found, subject);
                error = self.explain_rigids(advised(error, advice), expected.id, found);
                error = self.explain_sharing(error, subject, expected.why);
            }
        }
        self.misfits.push(Misfit { span, found: Some(found) });
        self.fail(error);
    }

    /// For a local variable whose type an earlier use has fixed.
    fn explain_sharing(&self, error: Diagnostic, subject: Subject, why: Why) -> Diagnostic {
        let is_involved = |name| {
            matches!(subject, Subject::Name(own) | Subject::Call(own) if own == name)
                || matches!(why, Why::Argument { name: Some(own), .. } if own == name)
        };
        match self.ungeneralised.iter().rfind(|&&(name, unknown)| is_involved(name) && !self.store.is_unknown(unknown))
        {
            Some((name, _)) => error
                .note(format!(
                    "`{name}` is local and has no arguments, so it is shared, and all its uses have one type"
                ))
                .help("to use it at several types, give it an argument or move it to the top level"),
            None => error,
        }
    }

    /// The first parts of two types that cannot be made the same.
    pub(super) fn difference(&mut self, mut first: TypeId, mut second: TypeId) -> (TypeId, TypeId) {
        while let (Some((a, b)), Some((c, d))) = (self.store.split(first), self.store.split(second)) {
            let differing = [(a, c), (b, d)].into_iter().find(|&(a, b)| self.store.compare(a, b) == Sameness::No);
            let Some(pair) = differing else { break };
            (first, second) = pair;
        }
        (first, second)
    }

    fn explain_rigids(&mut self, mut error: Diagnostic, expected: TypeId, found: TypeId) -> Diagnostic {
        let (first, second) = self.difference(expected, found);
        let rigid = |id| {
            if let Node::Rigid(index) = self.store.view(id).1 { Some(&self.store.rigids[index as usize]) } else { None }
        };
        match (rigid(first), rigid(second)) {
            (Some(a), Some(b)) if a.name == b.name => {
                let note =
                    format!("each signature has its own `{}`: an inner one cannot name that of an outer one", a.name);
                error = error.note(note).help("remove the inner signature");
            }
            (Some(a), Some(b)) => {
                error = error.note(format!("`{}` and `{}` stand for any types, so they may differ", a.name, b.name))
            }
            (Some(only), None) | (None, Some(only)) => {
                error = error
                    .note(format!("`{}` is a type variable: it stands for any type that a caller chooses", only.name))
            }
            (None, None) => {}
        }
        let advice = [first, second].into_iter().find_map(|id| self.advice_on_rigid(id));
        advised(error, advice)
    }

    /// For a type variable that was likely meant to be a type.
    pub(super) fn advice_on_rigid(&self, id: TypeId) -> Option<String> {
        let Node::Rigid(index) = self.store.head(id).1 else { return None };
        let rigid = &self.store.rigids[index as usize];
        let name = curry_syntax::Name { text: rigid.name, span: rigid.span };
        if name.text.starts_with(char::is_uppercase) {
            return self.scope.unknown(Namespace::Type, name.into(), "type", std::iter::empty()).help;
        }
        // Short names such as `t` are meant as variables.
        let capital = Some(capitalised(&name.text)).filter(|text| text.len() > 2)?;
        match self.scope.lookup(Namespace::Type, None, capital) {
            Found::One(meant) if self.scope.class(meant).is_none() => {
                Some(format!("a name in lower case is a type variable; the type is `{capital}`"))
            }
            _ => haskellism(&capital).filter(|_| capital != "List"),
        }
    }

    /// A number where the type has no instance for it.
    #[cold]
    pub(super) fn report_number(&mut self, expected: Expected, is_whole: bool, span: Span) {
        self.misfits.push(Misfit { span, found: None });
        let ([wanted], []) = self.show([expected.id], []);
        let (found, class) = if is_whole { ("a number", "Num") } else { ("a fractional number", "Fractional") };
        let error = Diagnostic::error(span, format!("type mismatch: expected `{wanted}`, found {found}"))
            .label(span, format!("`{wanted}` has no instance of `{class}`"));
        let is_string = self.store.compare(expected.id, self.known.string) == Sameness::Yes;
        let advice = match expected.why {
            Why::Statement => Some(NO_ACTION.to_owned()),
            _ if self.visible_arity(expected.id, 1) > 0 && matches!(expected.why, Why::Signature(..)) => {
                Some("the signature has more arguments than the rule: name each before the `=`".to_owned())
            }
            _ if self.is_action(expected.id) => Some("this is a value, not an action: `print` shows it".to_owned()),
            _ => is_string.then(|| NO_STRING.to_owned()),
        };
        self.fail(advised(explain(error, expected.why, &wanted), advice));
    }

    #[cold]
    pub(super) fn report_too_many_arguments(
        &mut self,
        name: Option<Symbol>,
        function: TypeId,
        head: &Expression,
        takes: usize,
        all: &[Expression],
    ) {
        let mark = self.mark();
        self.report_excess(name, function, head.span, takes, all.len(), all[takes].span.to(all[all.len() - 1].span));
        let advice = self.advice_on_excess(head, all, takes);
        self.readvise(mark, advice);
    }

    /// A call with `given` arguments of something that takes fewer.
    #[cold]
    pub(super) fn report_excess(
        &mut self,
        name: Option<Symbol>,
        function: TypeId,
        head: Span,
        takes: usize,
        given: usize,
        excess: Span,
    ) {
        let ([shown], []) = self.show([function], []);
        let what = name.map_or_else(|| "this".to_owned(), |name| format!("`{name}`"));
        let (message, advice) = match takes {
            0 => (
                format!("{what} is given {}, but is no function", count(given, "argument")),
                "a comma or an operator may be missing",
            ),
            _ => (
                format!("{what} takes {}, but is given {given}", count(takes, "argument")),
                "an argument that is itself a call needs parentheses",
            ),
        };
        let error = Diagnostic::error(excess, message).label(head, format!("it has type `{shown}`"));
        self.fail(error.label(excess, if given - takes == 1 { "one too many" } else { "too many" }).help(advice));
    }

    #[cold]
    pub(super) fn report_too_many_patterns(&mut self, function: &Function, expected: Expected, takes: usize) {
        let ([shown], []) = self.show([expected.id], []);
        let (name, has) = (function.name, count(function.rules[0].patterns.len(), "argument"));
        let takes = if takes == 0 { "none".to_owned() } else { format!("only {takes}") };
        let error = Diagnostic::error(
            function.span,
            format!("the rules of `{name}` have {has}, but its type `{shown}` has {takes}"),
        );
        self.fail(explain(error.label(function.span, has), expected.why, &shown));
    }

    #[cold]
    pub(super) fn report_too_large(&mut self, span: Span, what: &str) {
        let limit = format!("written out in full, a type may have at most {} parts", crate::synonyms::LARGEST_TYPE);
        let error = Diagnostic::error(span, format!("{what} is too large")).note(limit);
        self.fail(error.help("a `data` type or a `newtype` keeps a type that doubles at each step small"));
    }

    /// Whether a type is a data type of this module, to which `deriving` could be added.
    pub(super) fn is_own_type(&self, id: TypeId) -> bool {
        self.store
            .head_name(id)
            .is_some_and(|name| name.module == self.scope.own.name && self.scope.type_definition(name).is_some())
    }
}

/// Says why `wanted` was expected.
fn explain(error: Diagnostic, why: Why, wanted: &str) -> Diagnostic {
    let named = |name: Option<Symbol>| name.map_or_else(|| "this function".to_owned(), |name| format!("`{name}`"));
    let (span, text) = match why {
        Why::Nothing => return error,
        Why::Signature(name, span) => (Some(span), format!("the signature of `{name}` asks for `{wanted}`")),
        Why::Method(name) => (None, format!("the type of the method `{name}` in its class asks for `{wanted}`")),
        Why::Annotation(span) => (Some(span), format!("this annotation asks for `{wanted}`")),
        Why::Argument { name, index: index @ (0 | 1), is_infix: true, span } => {
            (Some(span), format!("{} needs `{wanted}` on its {} here", named(name), ["left", "right"][index as usize]))
        }
        Why::Argument { name, index, span, .. } => {
            (Some(span), format!("{} needs `{wanted}` as its {} argument here", named(name), ordinal(index as usize)))
        }
        Why::Call(name, span) => {
            (Some(span), format!("the argument of {} needs `{wanted}` in that place", named(name)))
        }
        Why::Condition(what) => (None, format!("{what} must be a `Bool`")),
        Why::Sibling(sort, span) => {
            (Some(span), format!("an earlier {sort} asks for `{wanted}`, and all have one type"))
        }
        Why::Scrutinee(span) => (Some(span), format!("the value that is matched asks for `{wanted}`")),
        Why::Source(span) => (Some(span), format!("what this yields asks for `{wanted}`")),
        Why::Pattern(span) => (Some(span), format!("this pattern asks for `{wanted}`")),
        Why::Statement => (None, "each statement of a `do` block is an action of the same monad".to_owned()),
        Why::Brackets => {
            (None, "`[x : xs]` matches a list of one list; `(x : xs)` matches a list that is not empty".to_owned())
        }
        Why::Generator => (None, "a generator draws from a list".to_owned()),
        Why::Operator => (None, "an operator takes two arguments".to_owned()),
        Why::Updated => (None, format!("the fields that are updated belong to `{wanted}`")),
        Why::Field => (None, format!("the field has type `{wanted}`, and an update does not change that")),
    };
    match span.filter(|span| {
        error.span.is_some_and(|own| own.end <= span.start || span.end <= own.start || own.file != span.file)
    }) {
        Some(span) => error.label(span, text),
        None => error.note(text),
    }
}
