//! Haskell that is not Curry, and what to write instead.

use super::{BE_STRICT, Scene};
use crate::parser::Items;
use crate::token::Kind;
use curry_source::Diagnostic;

pub(super) fn explain(scene: &Scene) -> Option<Diagnostic> {
    if let [keyword, family, ..] = scene.item
        && matches!(keyword.kind, Kind::Type | Kind::Data)
        && family.is_word("family")
    {
        return Some(Diagnostic::error(family.span, "Curry has no type families").help(RELATE_TYPES));
    }
    if scene.is_cut_short() {
        return None;
    }
    let (feature, help) = in_declaration(scene).or_else(|| in_expression(scene))?;
    Some(scene.error(format!("Curry has no {feature}")).help(help))
}

const RELATE_TYPES: &str = "a class with `FunctionalDependencies` can relate two types";

type Lack = (&'static str, &'static str);

fn in_declaration(scene: &Scene) -> Option<Lack> {
    let found = scene.found;
    let declares_type = scene.starts_with(Kind::Data) || scene.starts_with(Kind::Newtype);
    let has_word = |word| scene.item.iter().any(|token| token.is_word(word));
    let starts_item = scene.item.is_empty() && scene.items() == Items::TopLevel;
    Some(match found.kind {
        Kind::Operator if found.is_word("!") && declares_type => ("strict fields", BE_STRICT),
        Kind::Operator if found.is_word("!") && scene.expects(Kind::APattern) => ("bang patterns", BE_STRICT),
        Kind::Operator if found.is_word("!") && scene.last_of(Kind::Backslash).is_some() => {
            ("bang patterns", BE_STRICT)
        }
        _ if has_word("forall") && declares_type => ("existential types", "make the variable a parameter of the type"),
        Kind::Operator if found.is_word(".") && has_word("forall") => {
            ("`forall`", "leave it out: the variables of a signature are quantified over the whole type")
        }
        Kind::Where if declares_type => ("GADTs", "list the constructors after `=`, as in `data T = A Int | B`"),
        Kind::DoubleArrow if declares_type => ("contexts on data types", "put it on the functions that need it"),
        Kind::Type | Kind::Data if scene.items() == Items::Members && scene.item.is_empty() => {
            ("associated types", RELATE_TYPES)
        }
        Kind::Deriving if starts_item && scene.next().is_some_and(|next| next.kind == Kind::Instance) => {
            ("standalone deriving", "add `deriving (…)` to the declaration of the type")
        }
        _ if scene.follows(Kind::Deriving) && found.kind == Kind::Newtype => STRATEGIES,
        _ if declares_type && (has_word("stock") || has_word("anyclass") || found.is_word("via")) => STRATEGIES,
        Kind::Import if scene.previous().is_some_and(|previous| previous.is_word("foreign")) => {
            ("foreign imports", "only the library's operations can be declared `external`")
        }
        Kind::Name if found.is_word("qualified") && scene.starts_with(Kind::Import) => {
            ("`qualified` after the module's name", "write `import qualified M as N`")
        }
        Kind::DoubleColon | Kind::OpenParenthesis if is_kind_annotation(scene) => {
            ("kind annotations", "leave it out: kinds are inferred")
        }
        _ => return None,
    })
}

const STRATEGIES: Lack = ("deriving strategies", "write `deriving (Eq, Show)`, and other instances by hand");

fn is_kind_annotation(scene: &Scene) -> bool {
    let declares = [Kind::Data, Kind::Newtype, Kind::Class].iter().any(|&kind| scene.starts_with(kind));
    let annotation = scene.tokens[scene.failure.at..].iter().take(3).any(|token| token.kind == Kind::DoubleColon);
    declares && annotation && scene.last_of(Kind::Equals).is_none()
}

fn in_expression(scene: &Scene) -> Option<Lack> {
    let bracket = scene.open_bracket().map(|bracket| bracket.kind);
    let (in_parentheses, in_braces) = (bracket == Some(Kind::OpenParenthesis), bracket == Some(Kind::OpenBrace));
    // Only a pattern can go on with `~`.
    let in_pattern = scene.expects(Kind::Tilde);
    Some(match scene.found.kind {
        Kind::LeftArrow if scene.is_in_guard() => {
            ("pattern guards", "use `case`, or unify: `| Just y =:= f x = … where y free`")
        }
        Kind::Comma if scene.is_in_guard() => ("guards with commas", "join the conditions with `&&`"),
        Kind::Case if scene.follows(Kind::Backslash) => ("`\\case`", "write `\\x -> case x of …`"),
        Kind::Bar if scene.follows(Kind::If) => ("multi-way `if`", "use guards, or `if … then … else if …`"),
        Kind::Comma if in_parentheses && scene.expects(Kind::AnExpression) && scene.follows(Kind::OpenParenthesis) => {
            TUPLE_SECTIONS
        }
        Kind::CloseParenthesis if scene.expects(Kind::AnExpression) && scene.follows(Kind::Comma) => TUPLE_SECTIONS,
        Kind::RightArrow if in_parentheses && in_pattern => {
            ("view patterns", "use a functional pattern, or `case` on the right side")
        }
        Kind::DoubleColon if in_parentheses && in_pattern => {
            ("type annotations in patterns", "give the function a signature, or annotate a use of the variable")
        }
        Kind::DotDot if in_braces => ("record wildcards", "name the fields: `C { field = x }`"),
        Kind::Comma | Kind::CloseBrace if in_braces && scene.failure.expected == Kind::Equals.into() => {
            ("field puns", "write `field = x`")
        }
        Kind::At
            if !in_pattern
                && scene.next().is_some_and(|next| scene.source(next.span).starts_with(char::is_uppercase)) =>
        {
            ("type applications", "annotate the expression instead: `(read text :: Int)`")
        }
        Kind::Bar if bracket == Some(Kind::OpenBracket) && scene.last_of(Kind::LeftArrow).is_some() => {
            ("parallel list comprehensions", "use `zip`")
        }
        _ => return None,
    })
}

const TUPLE_SECTIONS: Lack = ("tuple sections", "write a lambda such as `\\x -> (x, y)`, or remove the comma");
