//! Messages about class constraints that cannot be solved.

use super::Inference;
use super::convert::Constraint;
use super::solve::{Cause, Wanted};
use super::store::{Node, TypeId};
use crate::Instance;
use crate::print::Printer;
use crate::report::{advised, listed};
use curry_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::rc::Rc;

impl Inference<'_> {
    /// The last chance for some constraints. Reports those that still fail, each once.
    pub(super) fn reject(&mut self, wanted: Vec<Wanted>) {
        if wanted.is_empty() {
            return;
        }
        let mut wanted = self.reduce(wanted, true);
        wanted.extract_if(.., |wanted| wanted.cause == Cause::Reader).for_each(|wanted| self.read_nothing(&wanted));
        let all = wanted.len();
        wanted.retain(|wanted| !self.doubts_class(wanted.constraint.class));
        self.is_tainted |= wanted.len() < all;
        if self.is_tainted {
            // After an error, a call that lacks an argument is mostly its echo.
            wanted.retain(|wanted| wanted.constraint.arguments.iter().all(|&it| self.visible_arity(it, 1) == 0));
        }
        wanted.sort_by_key(|wanted| wanted.span.start);
        // A type that is merely unknown is reported last, since any other error may be the reason.
        let (open, definite): (Vec<_>, Vec<_>) =
            wanted.into_iter().partition(|wanted| self.is_open(&wanted.constraint));
        let mut seen = FxHashSet::default();
        let mut distinct = vec![];
        for wanted in definite {
            let ([], [shown]) = self.show([], [&wanted.constraint]);
            distinct.extend(seen.insert((shown, wanted.cause == Cause::NumberPattern)).then_some(wanted));
        }
        let needed = self.minimal(distinct.iter().take(MOST).map(|wanted| &wanted.constraint));
        for wanted in distinct.iter().take(MOST) {
            if wanted.cause == Cause::NumberPattern
                || needed.iter().any(|other| self.is_same(other, &wanted.constraint))
            {
                let error = self.missing(wanted);
                self.fail(error);
            }
        }
        if let Some(first) = open.first().filter(|_| !self.is_tainted) {
            let error = self.ambiguity(first, &open);
            self.fail(error);
        }
    }

    /// Whether more knowledge of its types might solve it.
    pub(super) fn is_open(&mut self, constraint: &Constraint) -> bool {
        let head = constraint.arguments.first().and_then(|&first| self.store.head_name(first));
        let is_rigid = matches!(constraint.arguments[..], [only] if matches!(self.store.head(only).1, Node::Rigid(_)));
        !is_rigid
            && head.is_none_or(|head| self.instances.may_have(constraint.class, head))
            && !self.store.unknowns(constraint.arguments.iter().copied()).is_empty()
    }

    fn missing(&mut self, wanted: &Wanted) -> Diagnostic {
        let (constraint, span) = (&wanted.constraint, wanted.span);
        let first = constraint.arguments.first().copied().unwrap_or(self.known.bool);
        let ([argument], [shown, root]) =
            self.show([first], [constraint, wanted.root.as_deref().unwrap_or(constraint)]);
        let rigid = constraint.arguments.iter().find_map(|&argument| match self.store.head(argument).1 {
            Node::Rigid(index) => Some(self.store.rigids[index as usize].span),
            _ => None,
        });
        if wanted.cause == Cause::NumberPattern {
            let error =
                Diagnostic::error(span, format!("type mismatch: expected `{argument}`, found a number pattern"))
                    .label(span, "a number in a pattern is an `Int` or a `Float`");
            let advice = rigid.map(|_| "for any numeric type, compare in a guard, as in `n | n == 0`".to_owned());
            return advised(error, self.advice_on_rigid(first).or(advice));
        }
        let reason = format!("{} needs `{root}`", who(wanted.cause));
        let error = match (rigid, wanted.cause) {
            (Some(_), Cause::Field(_)) => {
                Diagnostic::error(span, format!("a derived instance cannot have `{shown}` in its context"))
                    .label(span, reason)
                    .help("write the instance by hand")
            }
            (Some(signature), _) => {
                let error = Diagnostic::error(span, format!("the context lacks `{shown}`")).label(span, reason);
                let error = if signature == span { error } else { error.label(signature, "the context that is given") };
                error
                    .help(self.advice_on_rigid(first).unwrap_or(format!("add it to the context, as in `{shown} => …`")))
            }
            (None, _) => {
                let error = Diagnostic::error(span, format!("there is no instance `{shown}`")).label(span, reason);
                advised(error, self.advice_on_instance(wanted, first, &argument))
            }
        };
        if wanted.root.is_some() { error.note(format!("`{root}` needs `{shown}`")) } else { error }
    }

    fn advice_on_instance(&mut self, wanted: &Wanted, argument: TypeId, shown: &str) -> Option<String> {
        let class = wanted.constraint.class;
        let head = self.store.head_name(argument).filter(|_| wanted.constraint.arguments.len() == 1)?;
        let standard = |name: crate::Name| if name.module == "Prelude" { name.text.as_str() } else { "" };
        Some(match (standard(class), standard(head)) {
            ("Data", "->") => "functions cannot be free variables, nor be unified".to_owned(),
            ("Data", _) => format!(
                "a type has `Data` only if there is no function, action or external type in it, and `{shown}` has one"
            ),
            (_, "->") if matches!(wanted.cause, Cause::Field(_)) => {
                "a function has no such instance: write the instance by hand".to_owned()
            }
            (_, "->") => "this is a function: an argument may be missing".to_owned(),
            ("Show" | "Eq" | "Ord" | "Num", "IO") => {
                "this is an action, not its result: run it with `x <- …`, and use `x`".to_owned()
            }
            ("Floating", "Int") if wanted.cause == Cause::Use("**".into()) => {
                "whole powers are written with `^`".to_owned()
            }
            ("Fractional" | "Floating" | "RealFrac", "Int") => {
                "divide integers with `div`, or turn them into a `Float` with `fromInt`".to_owned()
            }
            ("Integral", "Float") => {
                "`round` and `truncate` turn a `Float` into an `Int`; floats are divided with `/`".to_owned()
            }
            ("Enum", "Float") => {
                "Curry has no ranges of floats: write `map fromInt [a .. b]`, or use `iterate`".to_owned()
            }
            ("Num", "[]") if wanted.cause != Cause::Number => "lists and strings are joined with `++`".to_owned(),
            ("Num", "Maybe") => super::advice::MAYBE_NOTHING.to_owned(),
            ("MonadFail", _) if wanted.cause == Cause::FailablePattern => {
                "bind a variable, and match it with `case`".to_owned()
            }
            ("Eq" | "Ord" | "Show" | "Read" | "Enum" | "Bounded", _) if self.is_own_type(argument) => {
                format!("add `deriving {}` to the declaration of `{}`", class.text, head.text)
            }
            _ if matches!(wanted.cause, Cause::Superclass(_)) => format!("write an instance of `{}` too", class.text),
            _ => return None,
        })
    }

    fn ambiguity(&mut self, first: &Wanted, all: &[Wanted]) -> Diagnostic {
        let unknowns = self.store.unknowns(first.constraint.arguments.iter().copied());
        let unknown = unknowns.first().map_or(self.known.bool, |&(unknown, _)| unknown);
        let ([variable], [shown]) = self.show([unknown], [&first.constraint]);
        let error = Diagnostic::error(
            first.span,
            format!("ambiguous type: nothing says which type `{variable}` is in `{shown}`"),
        )
        .label(first.span, format!("{} needs `{shown}`", who(first.cause)))
        .help("say which type is meant with an annotation, as in `(… :: Int)`");
        match self.demands(all).get(&unknown) {
            Some(demands) if demands.classes.len() > 1 => {
                let classes = listed(demands.classes.iter().map(|class| class.text), "and");
                match self.is_numeric(unknown, demands) {
                    true => error.note(format!("no default type has the instances of {classes}")),
                    false => error.note(format!("it needs the instances of {classes}")),
                }
            }
            _ => error,
        }
    }

    #[cold]
    pub(super) fn report_inflexible(&mut self, wanted: &Wanted) {
        if self.is_tainted {
            return;
        }
        let ([], [shown]) = self.show([], [&wanted.constraint]);
        let error = Diagnostic::error(
            wanted.span,
            format!("the inferred context would have `{shown}`, which is not on type variables alone"),
        )
        .label(wanted.span, format!("{} needs `{shown}`", who(wanted.cause)));
        self.fail(error.help("write a signature that fixes the types, or add `{-# LANGUAGE FlexibleContexts #-}`"));
    }

    #[cold]
    pub(super) fn report_overlap(&mut self, constraint: &Constraint, instances: &[Rc<Instance>], span: Span) {
        let ([], [shown]) = self.show([], [constraint]);
        let error = Diagnostic::error(span, format!("more than one instance matches `{shown}`"));
        self.fail(instances.iter().fold(error, |error, instance| {
            error.label(
                instance.span,
                format!("`{}` matches", Printer::new(&instance.variables).predicate(&instance.head)),
            )
        }));
    }

    #[cold]
    pub(super) fn report_contradiction(&mut self, first: &Constraint, second: &Constraint, span: Span) {
        let ([], [own, other]) = self.show([], [first, second]);
        let error = Diagnostic::error(span, format!("`{own}` and `{other}` cannot both hold"));
        self.fail(error.note(format!("they contradict a functional dependency of `{}`", first.class.text)));
    }
}

/// How many missing instances are reported for one binding.
const MOST: usize = 20;

fn who(cause: Cause) -> String {
    match cause {
        Cause::Use(name) => format!("`{name}`"),
        Cause::Number | Cause::NumberPattern => "this number".to_owned(),
        Cause::Negation => "this negation".to_owned(),
        Cause::Free(Some(name)) => format!("the free variable `{name}`"),
        Cause::Free(None) => "the free variable here".to_owned(),
        Cause::Repeated(name) => format!("`{name}` is repeated, so it is unified, which"),
        Cause::FunctionalPattern => "this functional pattern".to_owned(),
        Cause::Do => "this `do` block".to_owned(),
        Cause::FailablePattern => "this pattern can fail, so it".to_owned(),
        Cause::Annotation => "this annotation".to_owned(),
        Cause::Superclass(class) => format!("this instance of `{}`", class.text),
        Cause::Field(constructor) => format!("a field of `{constructor}`"),
        Cause::Reader => "this reader".to_owned(),
        Cause::Default => "a default type".to_owned(),
    }
}
