//! Normal forms to the host's terms, and back.

use crate::evaluator::Evaluator;
use crate::heap::{Record, Value, integer};
use curry_abi::descriptor::{self, Suspension};
use curry_abi::{Image, Notation};
use curry_host::{ConstructorInfo, Term, product_cost};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a part of a host's term takes, with the room that its vector and its text need: in bytes, and in words of work.
const TERM_BYTES: u64 = 2 * size_of::<Term>() as u64;
const TERM_COST: u64 = 16;

pub struct Marshal<'a> {
    image: &'a Image,
    /// Those that the host has been shown, by descriptor.
    constructors: FxHashMap<u32, Arc<ConstructorInfo>>,
    /// How many parts the terms of one call may have, and how many more they may have now.
    most_parts: i64,
    room: i64,
}

fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}

/// An unbound variable shows as `_`.
#[inline(always)]
pub fn code_point(character: Value) -> u32 {
    character.as_character().unwrap_or('_'.into())
}

/// Appends the characters of a string in normal form.
pub fn append_text(evaluator: &mut Evaluator, mut string: Value, text: &mut Vec<u32>) {
    while let Some([character, rest]) = evaluator.trail.resolve(string).as_cell() {
        text.push(code_point(evaluator.trail.resolve(character)));
        string = rest;
    }
}

impl<'a> Marshal<'a> {
    pub fn new(image: &'a Image, max_memory: u64) -> Marshal<'a> {
        Marshal { image, constructors: FxHashMap::default(), most_parts: (max_memory / TERM_BYTES) as i64, room: 0 }
    }

    /// None if there is no room for them: a term that is shared is written out as a tree.
    pub fn terms(&mut self, evaluator: &mut Evaluator, arguments: Record) -> Option<Vec<Term>> {
        self.room = self.most_parts;
        let terms: Vec<_> = arguments.further().iter().map(|argument| self.term(evaluator, argument)).collect();
        evaluator.charge(TERM_COST * (self.most_parts - self.room) as u64);
        if self.room < 0 {
            terms.into_iter().for_each(Term::discard);
            return None;
        }
        Some(terms)
    }

    fn term(&mut self, evaluator: &mut Evaluator, value: Value) -> Term {
        self.room -= 1;
        if self.room < 0 {
            return Term::Opaque;
        }
        let value = evaluator.trail.resolve(value);
        match value {
            _ if let Some(descriptor) = value.as_constructor() => deeper(|| self.data(evaluator, value, descriptor)),
            _ if value.is_small() => Term::Int(value.to_int()),
            _ if let Some(code) = value.as_character() => Term::Char(code),
            _ if let Some(number) = value.as_float() => Term::Float(number),
            _ if let Some(number) = value.as_integer() => {
                // The host is likely to print it.
                evaluator.charge(8 * product_cost(number.words() as u64, number.words() as u64));
                let number = number.to_big();
                i64::try_from(&number).map_or(Term::Big(number), Term::Int)
            }
            _ if value.as_variable().is_some() => {
                evaluator.trail.depend_on_all();
                Term::Variable(value.word())
            }
            _ => Term::Opaque,
        }
    }

    fn data(&mut self, evaluator: &mut Evaluator, value: Value, descriptor: u32) -> Term {
        match descriptor {
            descriptor::FALSE | descriptor::TRUE => return Term::Bool(descriptor == descriptor::TRUE),
            descriptor::NIL | descriptor::CONS => return self.list(evaluator, value),
            _ => {}
        }
        let fields = evaluator.heap.fields(value);
        let fields = fields.map_or(vec![], |fields| fields.iter().map(|field| self.term(evaluator, field)).collect());
        if (descriptor::UNIT..=descriptor::tuple(descriptor::LARGEST_TUPLE)).contains(&descriptor) {
            return Term::Tuple(fields);
        }
        let constructor = self.constructor(descriptor);
        if constructor.name.ends_with(",)") { Term::Tuple(fields) } else { Term::Data(constructor, fields) }
    }

    fn list(&mut self, evaluator: &mut Evaluator, mut rest: Value) -> Term {
        let mut elements = vec![];
        while let Some([element, tail]) = rest.as_cell() {
            elements.push(evaluator.trail.resolve(element));
            rest = evaluator.trail.resolve(tail);
        }
        if rest != Value::NIL {
            let (cons, end) = (self.constructor(descriptor::CONS), self.term(evaluator, rest));
            let prepend = |rest, element| Term::Data(cons.clone(), vec![self.term(evaluator, element), rest]);
            return elements.into_iter().rfold(end, prepend);
        }
        if !elements.is_empty() && elements.iter().all(|element| element.as_character().is_some()) {
            return Term::Text(elements.into_iter().map(code_point).collect());
        }
        Term::List(elements.into_iter().map(|element| self.term(evaluator, element)).collect())
    }

    fn constructor(&mut self, descriptor: u32) -> Arc<ConstructorInfo> {
        let describe = || {
            let descriptor = &self.image.descriptors[descriptor as usize];
            let constructor = descriptor.constructor.clone().expect("the descriptor is a constructor's");
            let notation = match constructor.notation {
                Notation::Prefix => curry_host::Notation::Prefix,
                Notation::Infix(precedence) => curry_host::Notation::Infix(precedence),
                Notation::Record(labels) => curry_host::Notation::Record(labels),
            };
            Arc::new(ConstructorInfo {
                name: constructor.name,
                tag: constructor.tag,
                arity: descriptor.fields,
                notation,
            })
        };
        self.constructors.entry(descriptor).or_insert_with(describe).clone()
    }
}

pub fn string(evaluator: &mut Evaluator, text: &str) -> Value {
    string_before(evaluator, text.chars().map(u32::from), Value::NIL)
}

fn string_before(evaluator: &mut Evaluator, codes: impl DoubleEndedIterator<Item = u32>, rest: Value) -> Value {
    codes.rfold(rest, |rest, code| evaluator.heap.cell(Value::character(code), rest))
}

/// None if there is no room for it.
pub fn value(evaluator: &mut Evaluator, term: &Term) -> Option<Value> {
    let size = match term {
        Term::Big(number) => number.iter_u64_digits().len(),
        Term::Text(codes) | Term::Input { text: codes, .. } => codes.len(),
        Term::List(parts) => parts.len(),
        _ => 0,
    };
    if !evaluator.heap.has_room(3 * size) {
        return None;
    }
    Some(match term {
        Term::Int(number) => integer::write_wide(&mut evaluator.heap, (*number).into()),
        Term::Big(number) => integer::write(&mut evaluator.heap, number),
        Term::Float(number) => evaluator.heap.float(*number),
        Term::Char(code) => Value::character(*code),
        Term::Bool(truth) => Value::nullary(if *truth { descriptor::TRUE } else { descriptor::FALSE }),
        Term::Text(codes) => string_before(evaluator, codes.iter().copied(), Value::NIL),
        Term::Input { text, stream, index } => {
            let rest = evaluator.suspension(Suspension::Input, &[Value::int(*stream), Value::int(*index)]);
            string_before(evaluator, text.iter().copied(), rest)
        }
        Term::List(elements) => elements.iter().try_rfold(Value::NIL, |rest, element| {
            let element = deeper(|| value(evaluator, element))?;
            Some(evaluator.heap.cell(element, rest))
        })?,
        Term::Tuple(fields) if fields.is_empty() => Value::UNIT,
        Term::Tuple(fields) => {
            let fields: Vec<_> =
                fields.iter().map(|field| deeper(|| value(evaluator, field))).collect::<Option<_>>()?;
            evaluator.heap.constructor(descriptor::tuple(fields.len() as u32), &fields)
        }
        Term::Data(..) | Term::Variable(_) | Term::Opaque => unreachable!("no operation gives {term:?}"),
    })
}
