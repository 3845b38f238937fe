//! A total order on normal forms of one type, without recursion: variables first, then constructors in the order of
//! their declaration, then their fields from left to right.

use crate::Term;
use crate::arguments::{Answer, Call};
use num_bigint::BigInt;
use std::cmp::Ordering;

/// `a -> a -> Int`: -1, 0 or 1.
pub fn compare_terms(call: &Call) -> Answer {
    let mut pending = vec![(View::Term(call.term(0)?), View::Term(call.term(1)?))];
    while let Some((left, right)) = pending.pop() {
        let ((left_head, left_fields), (right_head, right_fields)) = (left.split(), right.split());
        match left_head.partial_cmp(&right_head).unwrap_or(Ordering::Equal) {
            Ordering::Equal => pending.extend(left_fields.into_iter().zip(right_fields).rev()),
            decided => return Ok(Term::Int(decided as i64)),
        }
    }
    Ok(Term::Int(0))
}

/// A term, or a part of one of the compact forms of a list.
#[derive(Clone, Copy)]
enum View<'a> {
    Term(&'a Term),
    Items(&'a [Term]),
    Characters(&'a [u32]),
    Character(u32),
}

#[derive(PartialEq, PartialOrd)]
enum Head {
    Variable(u64),
    Tag(u32),
    Int(BigInt),
    Float(f64),
}

impl<'a> View<'a> {
    fn split(self) -> (Head, Vec<View<'a>>) {
        let head = match self {
            View::Items([first, rest @ ..]) => return (Head::Tag(1), vec![View::Term(first), View::Items(rest)]),
            View::Characters([first, rest @ ..]) => {
                return (Head::Tag(1), vec![View::Character(*first), View::Characters(rest)]);
            }
            View::Items([]) | View::Characters([]) => Head::Tag(0),
            View::Character(code) | View::Term(&Term::Char(code)) => Head::Tag(code),
            View::Term(Term::List(items)) => return View::Items(items).split(),
            View::Term(Term::Text(text) | Term::Input { text, .. }) => return View::Characters(text).split(),
            View::Term(Term::Int(value)) => Head::Int((*value).into()),
            View::Term(Term::Big(value)) => Head::Int(value.clone()),
            View::Term(Term::Float(value)) => Head::Float(*value),
            View::Term(Term::Bool(value)) => Head::Tag((*value).into()),
            View::Term(Term::Variable(number)) => Head::Variable(*number),
            View::Term(Term::Data(constructor, _)) => Head::Tag(constructor.tag),
            View::Term(Term::Tuple(_) | Term::Opaque) => Head::Tag(0),
        };
        let fields = if let View::Term(term) = self { term.parts() } else { &[] };
        (head, fields.iter().map(View::Term).collect())
    }
}
