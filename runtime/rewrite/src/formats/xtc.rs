//! XTC, the XML format of the Termination Problem Data Base.

use super::builder::{Builder, Kind, Part, Undeclared, Written, WrittenRule};
use super::scanner::shortened;
use super::xml::{Document, Element};
use super::{Text, check_nesting, number, unsupported, unsupported_theory};
use crate::system::Relation;
use crate::{Checked, Redexes, refusal};
use curry_source::deeper;

pub(super) fn read(text: &Text, builder: &mut Builder) -> Checked<()> {
    let document = Document::parse(text)?;
    let problem = document.whole().children(&["problem"])?.one("problem")?;
    let problem = problem.children(&["trs", "strategy", "startterm", "status", "metainformation"])?;
    let parts = ["rules", "signature", "higherOrderSignature", "comment", "conditiontype"];
    let system = problem.one("trs")?.children(&parts)?;
    if let Some(signature) = system.optional("higherOrderSignature")? {
        return unsupported(signature.span(), "higher-order rules");
    }
    if let Some(strategy) = problem.optional("strategy")? {
        builder.redexes = match strategy.text()? {
            "FULL" => Redexes::All,
            "INNERMOST" => Redexes::Innermost,
            "OUTERMOST" => Redexes::Outermost,
            other => return unknown(strategy, other, "write FULL, INNERMOST or OUTERMOST"),
        };
    }
    let relation = system.optional("conditiontype")?.map(|element| match element.text()? {
        "ORIENTED" => Ok(Relation::Oriented),
        "JOIN" => Ok(Relation::Join),
        "OTHER" => unsupported(element.span(), "conditions of the type OTHER, such as semi-equational ones,"),
        other => unknown(element, other, "write ORIENTED or JOIN"),
    });
    let relation = relation.transpose()?;
    if let Some(signature) = system.optional("signature")? {
        signature.children(&["funcsym"])?.elements.into_iter().try_for_each(|symbol| declare(symbol, builder))?;
    }
    let rules = system.one("rules")?.children(&["rule", "relrules"])?;
    for relative in rules.named("relrules") {
        if !relative.children(&["rule"])?.elements.is_empty() {
            return unsupported(relative.span(), "relative rules");
        }
    }
    rules.named("rule").try_for_each(|element| builder.rule(&rule(element, relation)?, Undeclared::Symbol))
}

fn unknown<T>(element: Element, text: &str, help: &str) -> Checked<T> {
    refusal(element.span(), format!("`{}` is no {}", shortened(text), element.name()), help)
}

fn declare(element: Element, builder: &mut Builder) -> Checked<()> {
    let parts = element.children(&["name", "arity", "theory", "replacementmap"])?;
    if let Some(theory) = parts.optional("theory")? {
        return unsupported_theory(theory.span(), theory.text()?);
    }
    let (name, arity) = (parts.one("name")?, parts.one("arity")?);
    builder.declare(name.text()?, name.span(), number(arity.text()?, arity.span(), "an arity")?, None)?;
    let Some(map) = parts.optional("replacementmap")? else { return Ok(()) };
    let index = |entry: Element| Ok((number(entry.text()?, entry.span(), "the index of an argument")?, entry.span()));
    let indices = map.children(&["entry"])?.elements.into_iter().map(index).collect::<Checked<Vec<_>>>()?;
    builder.replacement_map(name.text()?, map.span(), &indices)
}

fn rule(element: Element<'_>, relation: Option<Relation>) -> Checked<WrittenRule<'_>> {
    let parts = element.children(&["lhs", "rhs", "conditions"])?;
    let mut conditions = Vec::new();
    if let Some(list) = parts.optional("conditions")? {
        for condition in list.children(&["condition"])?.elements {
            let Some(relation) = relation else {
                let help = "add `<conditiontype>ORIENTED</conditiontype>` or JOIN at the end of `<trs>`";
                return refusal(condition.span(), "nothing says what this condition means", help);
            };
            let sides = condition.children(&["lhs", "rhs"])?;
            conditions.push((side(sides.one("lhs")?)?, relation, side(sides.one("rhs")?)?));
        }
    }
    Ok(WrittenRule {
        left: side(parts.one("lhs")?)?,
        right: side(parts.one("rhs")?)?,
        conditions,
        span: element.span(),
    })
}

fn side(element: Element<'_>) -> Checked<Written<'_>> {
    let mut parts = Vec::new();
    term(element, 0, &mut parts)?;
    Ok(Written { parts, span: element.span() })
}

/// The one term in `holder`.
fn term<'a>(holder: Element<'a>, depth: usize, parts: &mut Vec<Part<'a>>) -> Checked<()> {
    check_nesting(depth, holder.span())?;
    let [element] = holder.children(&["funapp", "var", "lambda", "application"])?.elements[..] else {
        return refusal(
            holder.span(),
            format!("`<{}>` must hold one term", holder.name()),
            "that is a `<funapp>` or a `<var>`",
        );
    };
    let (name, arity, kind) = match element.name() {
        "var" => (element, 0, Kind::Variable),
        "funapp" => {
            let children = element.children(&["name", "arg"])?;
            children.named("arg").try_for_each(|argument| deeper(|| term(argument, depth + 1, parts)))?;
            (children.one("name")?, children.named("arg").count(), Kind::Symbol)
        }
        _ => return unsupported(element.span(), "higher-order rules"),
    };
    parts.push(Part { name: name.text()?, span: name.span(), arity, kind });
    Ok(())
}
