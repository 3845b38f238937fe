//! The result of an action, from the term that its engine has handed to the host back to Core.

use curry_core::{Definitions, Expression, Literal, known};
use curry_host::Term;

/// None if there is a function, a reference or an unbound variable in it.
pub fn constant(term: &Term, definitions: &dyn Definitions) -> Option<Expression> {
    let all = |parts: &[Term]| parts.iter().map(|part| constant(part, definitions)).collect::<Option<Vec<_>>>();
    let list = |items: Vec<Expression>| {
        let nil = Expression::Construct(known::nil(), vec![]);
        items.into_iter().rfold(nil, |rest, item| Expression::Construct(known::cons(), vec![item, rest]))
    };
    let literal = Expression::Literal;
    Some(match term {
        Term::Int(value) => literal(Literal::Int(*value)),
        Term::Big(value) => literal(Literal::integer(value.clone())),
        Term::Float(value) => literal(Literal::Float(*value)),
        Term::Char(code) => literal(Literal::Char(*code)),
        Term::Bool(value) => Expression::Construct(known::boolean(*value), vec![]),
        Term::Text(codes) => match codes.iter().copied().map(char::from_u32).collect::<Option<String>>() {
            Some(text) => literal(Literal::String(text.as_str().into())),
            None => list(codes.iter().map(|code| literal(Literal::Char(*code))).collect()),
        },
        Term::List(items) => list(all(items)?),
        Term::Tuple(parts) => Expression::Construct(known::tuple(parts.len() as u32), all(parts)?),
        Term::Data(constructor, fields) => {
            let siblings = &definitions.data_type(constructor.name.as_str().into())?.constructors;
            Expression::Construct(siblings.get(constructor.tag as usize)?.0, all(fields)?)
        }
        Term::Input { .. } | Term::Variable(_) | Term::Opaque => return None,
    })
}
