//! Rules that are typed one after another join into one function, as they would in a file. A rule with the same left side
//! as an earlier one is a correction, and takes its place.

use crate::{Outcome, Scope, Workspace};
use curry_source::{Span, Symbol};
use curry_syntax::{Body, Declaration, DeclarationKind, Equation, Pattern, PatternKind};

/// The function that the last declaration at the prompt has defined.
pub(crate) struct OpenFunction {
    name: Symbol,
    parts: Vec<Part>,
}

/// A rule, or the signature.
#[derive(Clone)]
struct Part {
    text: String,
    /// Its patterns with no names for their variables, and its first guard. None for a signature.
    left_side: Option<String>,
}

impl Workspace {
    /// Gives the new scope, and what has become of earlier definitions if that may surprise.
    pub(super) fn declare(&mut self, scope: Scope, declarations: Vec<Declaration>) -> Outcome<(Scope, Option<String>)> {
        let typed = self.function_of(&declarations);
        if let Some((joined, remark)) = typed.as_ref().and_then(|typed| self.open_function.as_ref()?.joined(typed)) {
            let text = Vec::from_iter(joined.parts.iter().map(|part| part.text.as_str())).join("\n");
            let tree = curry_syntax::parse(self.add_file("<input>", &text), &text, false).tree;
            let outcome = tree.map(|tree| self.extend(scope, self.with_pragmas(tree.declarations)));
            if let Some(Outcome { result: Some(scope), diagnostics }) = outcome {
                self.open_function = Some(joined);
                return Outcome { result: Some((scope, remark)), diagnostics };
            }
        }
        let earlier = self.open_function.as_ref().map(|function| function.name);
        let remark =
            typed.as_ref().and_then(|typed| match earlier == Some(typed.name) && typed.parts[0].left_side.is_some() {
                true => Some(format!("This replaces the earlier rules of `{}`, which it does not fit.", typed.name)),
                false => self.remark_on_replacing(scope, &declarations),
            });
        let Outcome { result, diagnostics } = self.extend(scope, self.with_pragmas(declarations));
        if result.is_some() {
            self.open_function = typed;
        }
        Outcome { result: result.map(|scope| (scope, remark)), diagnostics }
    }

    /// For a function with arguments that hides one of the user's.
    pub(super) fn remark_on_replacing(&mut self, scope: Scope, declarations: &[Declaration]) -> Option<String> {
        let (name, _) =
            declarations.iter().filter_map(equation).filter_map(head).find(|(_, patterns)| !patterns.is_empty())?;
        let hidden =
            self.describe(scope, &name).into_iter().find(|found| self.modules.contains_key(&found.name.module));
        hidden.map(|_| {
            format!("This replaces the earlier `{name}`. Rules join only if they follow each other, without `let`.")
        })
    }

    /// If the declarations are the rules of one function, perhaps with its signature.
    fn function_of(&self, declarations: &[Declaration]) -> Option<OpenFunction> {
        let name = declarations.iter().find_map(|declaration| Some(head(equation(declaration)?)?.0))?;
        let slice = |span: Span| self.text(span.file)[span.start as usize..span.end as usize].to_owned();
        let part = |declaration: &Declaration| {
            let left_side = match &declaration.kind {
                DeclarationKind::Signature(..) => None,
                _ => {
                    let rule = equation(declaration)?;
                    let (_, patterns) = head(rule).filter(|(own, _)| *own == name)?;
                    let guard = if let Body::Guarded(all) = &rule.right.body {
                        slice(all[0].condition.span)
                    } else {
                        String::new()
                    };
                    Some(shapes(patterns) + &guard.replace(char::is_whitespace, ""))
                }
            };
            Some(Part { text: slice(declaration.span), left_side })
        };
        Some(OpenFunction { name, parts: declarations.iter().map(part).collect::<Option<_>>()? })
    }
}

impl OpenFunction {
    /// With a remark if a rule is replaced. A signature starts anew.
    fn joined(&self, typed: &OpenFunction) -> Option<(OpenFunction, Option<String>)> {
        if typed.name != self.name || typed.parts.iter().any(|part| part.left_side.is_none()) {
            return None;
        }
        let (mut parts, mut remark) = (self.parts.clone(), None);
        for part in &typed.parts {
            match self.parts.iter().position(|earlier| earlier.left_side == part.left_side) {
                Some(place) if parts[place].text == self.parts[place].text => {
                    let earlier = std::mem::replace(&mut parts[place], part.clone()).text;
                    remark = Some(format!("This replaces the rule `{}`.", earlier.lines().next().unwrap_or_default()));
                }
                _ => parts.push(part.clone()),
            }
        }
        Some((OpenFunction { name: self.name, parts }, remark))
    }
}

pub(super) fn equation(declaration: &Declaration) -> Option<&Equation> {
    if let DeclarationKind::Equation(equation) = &declaration.kind { Some(equation) } else { None }
}

/// The function that a rule defines, and its patterns.
pub(super) fn head(rule: &Equation) -> Option<(Symbol, Vec<&Pattern>)> {
    match &rule.left.kind {
        PatternKind::Name(name) => Some((name.text, vec![])),
        PatternKind::Apply(name, patterns) => Some((name.text, patterns.iter().collect())),
        PatternKind::Chain(first, rest) => {
            let (operator, _) = rest.iter().find(|(operator, _)| !operator.text.starts_with(':'))?;
            Some((operator.text, [&**first].into_iter().chain(rest.iter().map(|(_, pattern)| pattern)).collect()))
        }
        _ => None,
    }
}

fn shapes<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> String {
    format!("({})", Vec::from_iter(patterns.into_iter().map(shape)).join(" "))
}

fn shape(pattern: &Pattern) -> String {
    curry_source::deeper(|| match &pattern.kind {
        PatternKind::Name(name) if !name.text.starts_with(|it: char| it.is_lowercase() || it == '_') => {
            name.to_string()
        }
        PatternKind::Name(_) | PatternKind::Wildcard | PatternKind::Lazy(_) => "_".to_owned(),
        PatternKind::Literal(literal) => format!("{literal:?}"),
        PatternKind::Parenthesised(inner) | PatternKind::As(_, inner) => shape(inner),
        PatternKind::Apply(name, parts) => format!("{name}{}", shapes(parts)),
        PatternKind::Tuple(parts) => shapes(parts),
        PatternKind::List(parts) => format!("[]{}", shapes(parts)),
        PatternKind::Chain(first, rest) => {
            rest.iter().fold(shape(first), |text, (operator, part)| format!("{text} {operator} {}", shape(part)))
        }
        PatternKind::Record(name, fields) => format!("{name}{}", shapes(fields.iter().map(|field| &field.value))),
    })
}
