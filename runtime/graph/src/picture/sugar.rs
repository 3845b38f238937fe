//! Puts back the notation that lowering has taken away: sections, ranges and comprehensions.
//!
//! A comprehension has become a loop for each generator, `go list = fcase list of { [] -> rest; x : xs -> step }`, or for a
//! range `go x = if x > limit then rest else step`. A step ends in `element : go …`, and has an `if`, a `case` or a `let`
//! around that for each further qualifier.

use super::{Qualifier, Syntax, is_infix};

/// A call in the notation of its own, if it has one.
pub fn resugared(call: Syntax) -> Syntax {
    match &call {
        Syntax::Apply(head, arguments) if let Syntax::Name(name) = &**head => notation(name, arguments).unwrap_or(call),
        _ => call,
    }
}

fn notation(name: &str, arguments: &[Syntax]) -> Option<Syntax> {
    let range = |from: &Syntax, then: Option<Syntax>, to: Option<&Syntax>| {
        Some(Syntax::Range(Box::new(from.clone()), then.map(Box::new), to.cloned().map(Box::new)))
    };
    match (name, arguments) {
        ("flip", [Syntax::Name(operator), operand, rest @ ..]) if is_infix(operator) && operator != "-" => {
            Some(Syntax::Section(operator.clone(), Box::new(operand.clone())).apply(rest.iter().cloned()))
        }
        ("enumFrom", [from]) => range(from, None, None),
        ("enumFromThen", [from, then]) => range(from, Some(then.clone()), None),
        ("enumFromTo" | "enumIntFromTo", [from, to]) => range(from, None, Some(to)),
        ("enumFromThenTo", [from, then, to]) => range(from, Some(then.clone()), Some(to)),
        ("enumIntFromBy", [from, step]) if number(step) == Some(1) => range(from, None, None),
        ("enumIntFromBy", [from, step]) => range(from, Some(sum(from, step)?), None),
        ("enumIntUpBy" | "enumIntDownBy", [from, step, to]) => range(from, Some(sum(from, step)?), Some(to)),
        ("enumCharFromTo", [from, to]) => range(&character(from)?, None, Some(&character(to)?)),
        _ => None,
    }
}

/// A variable of a pattern binding has become a `case` that only selects it, with names that the user never wrote.
pub fn case(keyword: &'static str, subject: Syntax, mut arms: Vec<(Syntax, Syntax)>) -> Syntax {
    if let [(Syntax::Apply(constructor, fields), Syntax::Name(selected))] = &mut arms[..]
        && fields.iter().all(|field| matches!(field, Syntax::Name(name) if is_made_up(name)))
        && let Some(place) = fields.iter().position(|field| matches!(field, Syntax::Name(name) if name == selected))
    {
        if matches!(&**constructor, Syntax::Name(name) if name == "(,)") {
            return Syntax::name(["fst", "snd"][place]).apply([subject]);
        }
        fields.fill(Syntax::name("_"));
        (fields[place], *selected) = (Syntax::name("part"), "part".to_owned());
    }
    Syntax::Case(keyword, Box::new(subject), arms)
}

/// Whether a function of the library counts through a range. The arithmetic in its arguments is not the user's.
pub fn is_counting(name: &str) -> bool {
    name.starts_with("enumInt") || name == "enumCharFromTo"
}

fn number(syntax: &Syntax) -> Option<i64> {
    if let Syntax::Literal(digits) = syntax { digits.parse().ok() } else { None }
}

fn sum(first: &Syntax, second: &Syntax) -> Option<Syntax> {
    Some(Syntax::Literal(number(first)?.checked_add(number(second)?)?.to_string()))
}

fn character(code: &Syntax) -> Option<Syntax> {
    Some(super::literal(curry_host::Term::Char(number(code)?.try_into().ok()?)))
}

/// From the body of a loop whose parameter is called `state`, and what that loop is given.
pub fn comprehension(body: Syntax, state: &str, given: Syntax) -> Option<Syntax> {
    let (pattern, source, rest, step) = match body {
        Syntax::Case(_, _, arms) => {
            let [(_, rest), (Syntax::Apply(_, mut fields), step)] = <[_; 2]>::try_from(arms).ok()? else { return None };
            (fields.swap_remove(0), given, rest, step)
        }
        Syntax::If(parts) => {
            let [Syntax::Apply(_, mut bounds), rest, step] = *parts else { return None };
            (Syntax::name(state), Syntax::Range(Box::new(given), None, Some(Box::new(bounds.pop()?))), rest, step)
        }
        _ => return None,
    };
    let mut qualifiers = vec![Qualifier::Generator(pattern, source)];
    let element = element(step, &mut qualifiers)?;
    Some(Syntax::Comprehension(Box::new(element), qualifiers, Box::new(rest)))
}

fn element(step: Syntax, qualifiers: &mut Vec<Qualifier>) -> Option<Syntax> {
    let inner = match step {
        Syntax::Apply(head, fields) if matches!(&*head, Syntax::Name(name) if name == ":") => {
            return fields.into_iter().next();
        }
        Syntax::Comprehension(element, further, _) => {
            qualifiers.extend(further);
            return Some(*element);
        }
        Syntax::If(parts) => {
            let [condition, inner, otherwise] = *parts;
            // A `Bool` in a pattern is a test too, of a variable that has no name in the source.
            let is_true = !matches!(&inner, Syntax::Apply(head, _) if matches!(**head, Syntax::Elided));
            match (&condition, qualifiers.last_mut()?) {
                (Syntax::Name(variable), Qualifier::Generator(pattern, _)) if is_made_up(variable) => {
                    replace(pattern, variable, &Syntax::name(if is_true { "True" } else { "False" }));
                }
                _ => qualifiers.push(Qualifier::Condition(condition)),
            }
            if is_true { inner } else { otherwise }
        }
        Syntax::Let(bindings, inner) => {
            qualifiers.extend(bindings.into_iter().map(|(name, value)| Qualifier::Let(name, value)));
            *inner
        }
        // The pattern of the last generator takes a variable apart.
        Syntax::Case(_, subject, arms) => {
            let (Syntax::Name(variable), Qualifier::Generator(pattern, _)) = (*subject, qualifiers.last_mut()?) else {
                return None;
            };
            let (parts, inner) = arms.into_iter().next()?;
            replace(pattern, &variable, &parts);
            inner
        }
        _ => return None,
    };
    element(inner, qualifiers)
}

fn is_made_up(variable: &str) -> bool {
    variable.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok())
}

fn replace(pattern: &mut Syntax, variable: &str, parts: &Syntax) {
    match pattern {
        Syntax::Name(name) if name == variable => *pattern = parts.clone(),
        _ => pattern.parts_mut().into_iter().for_each(|inner| replace(inner, variable, parts)),
    }
}
