//! The slips that show only in a call as a whole, such as `xs : x` or `abs -3`.
//!
//! Its arguments are checked one by one, and each that does not fit is noted. If the notes make up a slip that is known,
//! their messages give way to one that names it.

use super::store::TypeId;
use super::{Expected, Inference};
use crate::Name;
use crate::report::{advised, count, prefix};
use crate::tree::{Expression, ExpressionKind as Kind};
use curry_source::{Diagnostic, Span};

const ARITHMETIC: [&str; 4] = ["+", "-", "*", "/"];

/// An expression that has been reported for its type.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    pub span: Span,
    /// None for a number.
    pub found: Option<TypeId>,
}

/// How much had been found before an expression was checked.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    messages: usize,
    misfits: usize,
    wanted: usize,
}

/// A call that has been checked.
pub(super) struct Call<'a> {
    pub head: &'a Expression,
    pub arguments: &'a [Expression],
    pub span: Span,
    pub expected: Expected,
    pub mark: Mark,
}

impl Inference<'_> {
    pub(super) fn mark(&self) -> Mark {
        Mark { messages: self.scope.reporter.messages(), misfits: self.misfits.len(), wanted: self.wanted.len() }
    }

    /// Forgets what was found since a mark, and gives the first message of it.
    fn retract(&mut self, mark: Mark) -> Option<Diagnostic> {
        self.misfits.truncate(mark.misfits);
        self.wanted.truncate(mark.wanted);
        self.scope.reporter.retract(mark.messages)
    }

    /// Leaves only the first message since a mark, with this advice.
    pub(super) fn readvise(&mut self, mark: Mark, advice: Option<String>) {
        if advice.is_some()
            && let Some(first) = self.retract(mark)
        {
            self.fail(advised(Diagnostic { notes: vec![], ..first }, advice));
        }
    }

    /// Whether there are messages since a mark, and each says that one of these expressions does not fit.
    fn has_only_misfits(&self, mark: Mark, expressions: &[Expression]) -> bool {
        let misfits = &self.misfits[mark.misfits..];
        !misfits.is_empty()
            && misfits.len() == self.scope.reporter.messages() - mark.messages
            && misfits.iter().all(|misfit| expressions.iter().any(|expression| expression.span == misfit.span))
    }

    fn misfit(&self, mark: Mark, expression: &Expression) -> Option<Misfit> {
        self.misfits[mark.misfits..].iter().find(|misfit| misfit.span == expression.span).copied()
    }

    /// The type that an expression has by itself; none for a number that does not fit.
    fn own_type(&self, mark: Mark, expression: &Expression) -> Option<TypeId> {
        self.misfit(mark, expression).map_or(expression.typed.id(), |misfit| misfit.found)
    }

    fn is_function(&self, id: Option<TypeId>) -> bool {
        id.is_some_and(|id| self.visible_arity(id, 1) > 0)
    }

    fn functions_are_no_numbers(&mut self) -> bool {
        !self.scope.extensions.flexible_contexts && !self.instances.may_have(self.known.num, Name::prelude("->"))
    }

    pub(super) fn review_call(&mut self, call: Call) {
        let Call { head, arguments, mark, .. } = call;
        let name = standard_name(head);
        if let (Kind::Number(_), true) = (&head.kind, self.functions_are_no_numbers()) {
            return self.report_applied_number(&call);
        }
        if let ("-" | "+", [left, right]) = (name, arguments)
            && left.span.start < head.span.start
        {
            let is_signed = matches!(right.kind, Kind::Number(_)) || head.span.end == right.span.start;
            if name == "-"
                && is_signed
                && self.is_function(self.own_type(mark, left))
                && self.functions_are_no_numbers()
            {
                return self.report_negative_argument(&call, left, right);
            }
            self.warn_of_recursion_without_change(head, left, right);
        }
        if !self.has_only_misfits(mark, arguments) {
            return;
        }
        if let ([left, right], true) = (arguments, ARITHMETIC.contains(&name)) {
            return self.review_arithmetic(&call, [left, right]);
        }
        let advice = self.advice_on_call(&call).or_else(|| self.advice_on_order(&call));
        self.readvise(mark, advice);
    }

    fn report_applied_number(&mut self, call: &Call) {
        self.wanted.truncate(call.mark.wanted);
        let (number, first) = (self.brief(call.head), &call.arguments[0]);
        let advice = match call.head.span.end == first.span.start {
            true => format!("a product needs its operator: `{number} * {}`", self.brief(first)),
            false => self
                .advice_on_excess(call.head, call.arguments, 0)
                .unwrap_or("a comma or an operator may be missing".into()),
        };
        let message = format!("a number is given {}, but is no function", count(call.arguments.len(), "argument"));
        self.fail(Diagnostic::error(call.span, message).help(advice));
    }

    fn report_negative_argument(&mut self, call: &Call, function: &Expression, number: &Expression) {
        let (function, number) = (self.brief(function), self.brief(number));
        self.retract(call.mark);
        let error = Diagnostic::error(call.span, format!("this subtracts from the function `{function}`"));
        self.fail(error.help(format!("a negative argument needs parentheses: `{function} (-{number})`")));
    }

    /// `(- 1)` where a function is needed. Gives whether it is that.
    pub(super) fn review_negation(&mut self, operand: &mut Expression, span: Span, expected: Expected) -> bool {
        if !self.is_function(Some(expected.id)) || self.is_tainted || !self.functions_are_no_numbers() {
            return false;
        }
        self.infer(operand);
        let ([wanted], []) = self.show([expected.id], []);
        let error = Diagnostic::error(span, format!("type mismatch: expected `{wanted}`, found a negative number"));
        self.fail(error.help(format!("`-` makes no section: write `\\x -> x - {}`", self.brief(operand))));
        true
    }

    /// `[xs]`, where `xs` is the list that is needed.
    pub(super) fn review_list(&mut self, elements: &[Expression], expected: Expected, mark: Mark) {
        let [only] = elements else { return };
        if self.has_only_misfits(mark, elements)
            && self.own_type(mark, only).is_some_and(|it| self.may_be(it, expected.id))
        {
            self.readvise(
                mark,
                Some(format!("`{}` is a list already: leave out the square brackets", self.brief(only))),
            );
        }
    }

    /// The operator has given its operands the type of its place, so all of them may have been reported.
    fn review_arithmetic(&mut self, call: &Call, operands: [&Expression; 2]) {
        let Call { mark, expected, .. } = *call;
        let head = self.store.head_name(expected.id);
        if head.is_none_or(|head| self.instances.may_have(self.known.num, head)) {
            return;
        }
        let is_number = |operand: &&Expression| {
            self.misfit(mark, operand).is_some_and(|it| it.found.is_none_or(|found| self.plain_number(found).is_some()))
        };
        let Some(other) = operands.into_iter().find(|operand| !is_number(operand)) else {
            self.retract(mark);
            return self.report_number(expected, true, call.span);
        };
        if self.misfit(mark, other).is_some() {
            return;
        }
        self.retract(mark);
        let ([found], []) = self.show([expected.id], []);
        let error = Diagnostic::error(other.span, format!("type mismatch: expected a number, found `{found}`"))
            .label(other.span, format!("this has type `{found}`"))
            .label(call.head.span, format!("`{}` needs numbers", standard_name(call.head)));
        let advice = self.advice_on_operand(expected.id);
        self.fail(advised(error, advice.map(str::to_owned)));
    }

    fn advice_on_call(&mut self, call: &Call) -> Option<String> {
        let Call { mark, expected, .. } = *call;
        let types: Vec<_> = call.arguments.iter().map(|argument| self.own_type(mark, argument)).collect();
        let texts: Vec<_> = call.arguments.iter().map(|argument| self.brief(argument)).collect();
        let is_wrong = |place: usize| self.misfit(mark, &call.arguments[place]).is_some();
        let wrong: Vec<bool> = (0..types.len()).map(is_wrong).collect();
        Some(match (standard_name(call.head), &types[..], &texts[..]) {
            (":", &[first, second], [left, right]) if self.is_list_of(first, second) => {
                format!("`:` puts an element before a list; to add one at the end, write `{left} ++ [{right}]`")
            }
            (":", &[Some(first), Some(second)], [left, right]) if wrong[0] && self.may_be(first, second) => {
                format!(
                    "`:` takes one element on its left: join lists with `{left} ++ {right}`, or append with `{left} ++ [{right}]`"
                )
            }
            ("++", &[first, second], [left, right]) if wrong[1] && self.is_list_of(first, second) => {
                format!("`++` joins two lists; to add an element at the end, write `{left} ++ [{right}]`")
            }
            ("++", &[first, second], [left, right]) if wrong[0] && self.is_list_of(second, first) => {
                format!("`++` joins two lists; to put an element in front, write `{left} : {right}`")
            }
            (".", &[_, second], [left, right]) if wrong[1] && !self.is_function(second) => {
                format!("`.` composes two functions; to apply one to a value, write `{left} $ {right}`")
            }
            (name @ ("return" | "pure"), &[Some(only)], _) if self.may_be(only, expected.id) => {
                format!("this has the type that is needed already: write it without `{name}`")
            }
            _ => return None,
        })
    }

    /// None stands for a number, as from [`Self::own_type`].
    fn is_list_of(&mut self, list: Option<TypeId>, element: Option<TypeId>) -> bool {
        let list = list.filter(|list| self.is_standard(*list, "[]"));
        match (list.and_then(|list| self.store.split(list)), element) {
            (Some((_, own)), Some(element)) => self.may_be(own, element),
            (Some((_, own)), None) => self.store.is_unknown(own) || self.plain_number(own).is_some(),
            (None, _) => false,
        }
    }

    /// For two arguments of which each may be meant for the other's place.
    fn advice_on_order(&mut self, call: &Call) -> Option<String> {
        const MOST_ARGUMENTS: usize = 8;
        let Call { arguments, mark, .. } = *call;
        let first = arguments.iter().find(|argument| self.misfit(mark, argument).is_some())?;
        let (first_place, first_type) = (first.typed.id()?, self.own_type(mark, first));
        let is_meant = |second: &&Expression| {
            let (Some(place), Some(own)) = (second.typed.id(), self.own_type(mark, second)) else { return false };
            let has_function =
                self.is_function(Some(first_place)) && self.is_function(Some(own)) && !self.is_function(first_type);
            let is_wrong = self.misfit(mark, second).is_some();
            has_function
                || is_wrong && self.may_be(own, first_place) && first_type.is_none_or(|it| self.may_be(it, place))
        };
        let second = arguments.iter().take(MOST_ARGUMENTS).filter(|other| other.span != first.span).find(is_meant)?;
        let place = |argument: &Expression| arguments.iter().position(|it| it.span == argument.span).unwrap_or(0);
        let mut places = [place(first), place(second)];
        places.sort_unstable();
        let [first, second] = places.map(crate::report::ordinal);
        Some(format!("the {first} and the {second} argument may be in the wrong order"))
    }

    /// For a call whose function takes only so many of its arguments.
    pub(super) fn advice_on_excess(
        &mut self,
        head: &Expression,
        arguments: &[Expression],
        takes: usize,
    ) -> Option<String> {
        let (reporter, extra) = (&self.scope.reporter, &arguments[takes]);
        let on_new_line = arguments.iter().take(takes + 1).find_map(|it| Some((it, reporter.column_of_line(it.span)?)));
        if let Some((continued, column)) =
            on_new_line.filter(|(it, _)| matches!(it.kind, Kind::Global(_) | Kind::Local(..)))
        {
            let name = self.brief(continued);
            return Some(match reporter.column_of_line(head.span) {
                Some(own) if own < column => {
                    format!(
                        "`{name}` is indented further than the line before, so it continues that; align the two lines"
                    )
                }
                _ => format!(
                    "the line with `{name}` continues the call before it; actions in sequence need a `do` before them"
                ),
            });
        }
        let before = self.brief(arguments[..takes].last().unwrap_or(head));
        Some(match (&extra.kind, standard_name(extra), arguments.get(takes + 1)) {
            (Kind::List(index), _, _) if takes == 0 && index.len() == 1 && head.span.end == extra.span.start => {
                format!("a list is indexed with `!!`: `{before} !! {}`", self.brief(&index[0]))
            }
            (_, word @ ("and" | "or"), Some(_)) => {
                format!("conditions are joined with `{}`", if word == "and" { "&&" } else { "||" })
            }
            (_, name @ ("mod" | "div" | "rem" | "quot" | "elem"), Some(next)) => {
                format!("a name between its arguments needs backquotes: ``{before} `{name}` {}``", self.brief(next))
            }
            _ => return None,
        })
    }

    /// An expression as advice quotes it: a name, a number, or a call of such; and else an ellipsis.
    pub(super) fn brief(&self, expression: &Expression) -> String {
        let atom = |expression: &Expression| match &expression.kind {
            Kind::Number(number) => number.value.to_string(),
            Kind::Literal(literal) if literal.to_string().len() < 20 => literal.to_string(),
            other => self.name_in(other).map_or("…".to_owned(), |name| prefix(&name)),
        };
        match &expression.kind {
            Kind::Apply(head, arguments) if arguments.len() < 5 && head.span.start < arguments[0].span.start => {
                Vec::from_iter([&**head].into_iter().chain(arguments).map(atom)).join(" ")
            }
            _ => atom(expression),
        }
    }
}

/// The name of a function or constructor of the Prelude; empty for any other expression.
pub(super) fn standard_name(expression: &Expression) -> &'static str {
    match &expression.kind {
        Kind::Global(global) if global.name.module == "Prelude" => global.name.text.as_str(),
        Kind::Constructor(constructor) if constructor.name.module == "Prelude" => constructor.name.text.as_str(),
        _ => "",
    }
}
