//! The properties of a module: those that it states, and those that follow from its contracts, which are named as for
//! CurryCheck.

use crate::Workspace;
use curry_check::{Interfaces, Name, Type, Value, ValueKind};
use curry_core::{Expression, Known};
use curry_source::{Span, Symbol};
use curry_syntax::{Body, DeclarationKind, ExpressionKind, PatternKind};

#[derive(Clone, Debug)]
pub struct Property {
    pub module: Symbol,
    pub name: String,
    pub span: Span,
    pub(super) claim: Claim,
}

/// The texts are expressions in the scope of the module.
#[derive(Clone, Debug)]
pub(super) enum Claim {
    /// A top-level function whose result is `Prop` or `PropIO`.
    Stated { function: String, is_action: bool },
    /// `name = left <=> right`
    Equivalence { left: String, right: String },
    /// `f'spec`
    Specification { function: String, specification: String },
    /// `f'post`
    Postcondition { function: String, condition: String },
}

impl Property {
    pub fn is_action(&self) -> bool {
        matches!(self.claim, Claim::Stated { is_action: true, .. })
    }

    pub fn is_contract(&self) -> bool {
        matches!(self.claim, Claim::Specification { .. } | Claim::Postcondition { .. })
    }

    /// What a message calls the two sides of an equivalence.
    pub fn sides(&self) -> [&str; 2] {
        match &self.claim {
            Claim::Specification { function, specification } => [function, specification],
            _ => ["left", "right"],
        }
    }
}

impl Workspace {
    /// In the order of the text, private ones too; and before them, those of the modules that this one extends.
    pub fn properties(&self, module: Symbol) -> Vec<Property> {
        let Some(interface) = self.interface(module) else { return vec![] };
        let mut earlier = interface.extends.map_or(vec![], |extended| self.properties(extended));
        let file = interface.values.values().next().map(|value| value.span.file);
        let tree = file.filter(|file| self.text(*file).contains("<=>")).and_then(|file| self.parse_again(file));
        let property = |(&text, value): (&Symbol, &Value)| {
            let (name, claim) = match self.stated(Name { module, text }, value) {
                Some(stated) => {
                    (text.to_string(), tree.as_ref().and_then(|tree| self.equivalence(tree, text)).unwrap_or(stated))
                }
                None => contract(&text)?,
            };
            Some(Property { module, name, span: value.span, claim })
        };
        let functions = interface.values.iter().filter(|(_, value)| value.kind == ValueKind::Function);
        let mut own: Vec<Property> = functions.filter_map(property).collect();
        own.sort_by_key(|property| property.span);
        earlier.retain(|hidden| own.iter().all(|property| property.name != hidden.name));
        [earlier, own].concat()
    }

    fn stated(&self, name: Name, value: &Value) -> Option<Claim> {
        let signature = curry_check::expand(&value.scheme.body, self);
        let (parameters, Type::Constructor(result, _)) = signature.arguments_and_result() else { return None };
        let is_action = result.is(Known::PropIo);
        // An action with parameters that another function calls is part of other tests. Its parameters are such things
        // as names of files, which must not be made up.
        let is_property =
            if is_action { parameters.is_empty() || !self.is_called(name) } else { result.is(Known::Prop) };
        is_property.then(|| Claim::Stated { function: name.text.to_string(), is_action })
    }

    /// By another function.
    fn is_called(&self, name: Name) -> bool {
        let name = name.qualified();
        let mut others = self.modules.values().flat_map(|module| &module.core.functions).filter(|it| it.name != name);
        others.any(|function| {
            let mut found = false;
            function.body.walk(|inner| found |= matches!(inner, Expression::Call(called, _) if *called == name));
            found
        })
    }

    /// The library cannot apply functions of a type that it does not know, so the two sides are taken from the text.
    fn equivalence(&self, tree: &curry_syntax::Module, property: Symbol) -> Option<Claim> {
        let rule = tree.declarations.iter().find_map(|declaration| match &declaration.kind {
            DeclarationKind::Equation(rule) => {
                matches!(rule.left.kind, PatternKind::Name(name) if name.text == property).then_some(rule)
            }
            _ => None,
        })?;
        let Body::Plain(curry_syntax::Expression { kind: ExpressionKind::Chain(chain), span }) = &rule.right.body
        else {
            return None;
        };
        let (operator, _) = chain.rest.iter().find(|(operator, _)| operator.text == "<=>")?;
        let loosest = ["==>", "$"];
        if !rule.right.locals.is_empty() || chain.rest.iter().any(|(other, _)| loosest.contains(&other.text.as_str())) {
            return None;
        }
        let piece = |start: u32, end: u32| self.text(span.file)[start as usize..end as usize].to_owned();
        Some(Claim::Equivalence {
            left: piece(span.start, operator.span.start),
            right: piece(operator.span.end, span.end),
        })
    }
}

/// The name and the claim of the property that a function stands for by its own name.
fn contract(name: &str) -> Option<(String, Claim)> {
    let (stem, kind) = name.rsplit_once('\'')?;
    let (function, name) = (operator_of(stem).unwrap_or_else(|| stem.to_owned()), name.to_owned());
    match kind {
        "spec" => {
            Some((format!("{stem}SatisfiesSpecification"), Claim::Specification { function, specification: name }))
        }
        "post" => Some((format!("{stem}SatisfiesPostCondition"), Claim::Postcondition { function, condition: name })),
        _ => None,
    }
}

/// The contracts of `++` are named `op_x2B2B'…`.
fn operator_of(stem: &str) -> Option<String> {
    let digits = stem.strip_prefix("op_x").filter(|digits| !digits.is_empty())?;
    let character = |at| Some(char::from(u8::from_str_radix(digits.get(at..at + 2)?, 16).ok()?));
    let operator: String = (0..digits.len()).step_by(2).map(character).collect::<Option<_>>()?;
    operator.chars().all(|it| it.is_ascii_punctuation()).then_some(operator)
}

/// The name that the precondition of an expression has, if that is a function's name, perhaps with a type.
pub(super) fn precondition_of(expression: &str) -> String {
    let bare = expression
        .split("::")
        .next()
        .unwrap_or_default()
        .trim_matches(|it: char| it.is_whitespace() || "()".contains(it));
    match curry_syntax::is_operator(bare) {
        true => format!("op_x{}'pre", String::from_iter(bare.bytes().map(|byte| format!("{byte:02X}")))),
        false => format!("{bare}'pre"),
    }
}
