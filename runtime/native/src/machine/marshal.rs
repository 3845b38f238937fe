//! Normal forms to the host's terms, and back.

use super::Machine;
use crate::big;
use crate::value::{Head, Value};
use curry_abi::descriptor::{self, Suspension};
use curry_abi::word::{self, kind};
use curry_host::{Term, product_cost};

/// What a part of a host's term takes, with the room that its vector and its text need: in bytes, and in words of work.
const TERM_BYTES: u64 = 2 * size_of::<Term>() as u64;
const TERM_COST: u64 = 16;

fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}

fn is_character(value: Value) -> bool {
    value.0 as u8 == word::CHARACTER as u8
}

fn is_cell(value: Value) -> bool {
    value.is_data() && value.head().descriptor() == descriptor::CONS
}

impl Machine<'_> {
    /// Appends the characters of a string in normal form.
    pub(super) fn text(&mut self, string: Value, text: &mut Vec<u32>) {
        let mut rest = self.resolve(string);
        while is_cell(rest) {
            let character = self.resolve(rest.field(0));
            text.push(if is_character(character) { character.payload() } else { '_'.into() });
            rest = self.resolve(rest.field(1));
        }
    }

    pub(super) fn string(&mut self, codes: impl DoubleEndedIterator<Item = u32>) -> Value {
        self.string_before(codes, Value::NIL)
    }

    fn string_before(&mut self, codes: impl DoubleEndedIterator<Item = u32>, rest: Value) -> Value {
        codes.rfold(rest, |rest, code| self.heap.constructor(descriptor::CONS, &[Value(word::character(code)), rest]))
    }

    /// The arguments in a record. None if there is no room for them: a term that is shared is written out as a tree.
    pub(super) fn terms(&mut self, arguments: Value) -> Option<Vec<Term>> {
        let room = (self.run.max_memory / TERM_BYTES) as i64;
        self.scratch.term_room = room;
        let terms: Vec<_> = (0..arguments.head().size()).map(|index| self.term(arguments.field(index))).collect();
        self.charge(TERM_COST * (room - self.scratch.term_room) as u64);
        if self.scratch.term_room < 0 {
            terms.into_iter().for_each(Term::discard);
            return None;
        }
        Some(terms)
    }

    fn term(&mut self, value: Value) -> Term {
        self.scratch.term_room -= 1;
        if self.scratch.term_room < 0 {
            return Term::Opaque;
        }
        let value = self.resolve(value);
        if let Some(descriptor) = self.run.program.constructor_of(value) {
            return deeper(|| self.data(value, descriptor));
        }
        match value {
            _ if value.is_small() => Term::Int(value.to_int()),
            _ if is_character(value) => Term::Char(value.payload()),
            _ if value.head().is_variable() => {
                self.context.level = self.context.depth;
                Term::Variable(value.0)
            }
            _ if value.head().kind() == kind::FLOAT => Term::Float(f64::from_bits(value.field(0).0)),
            _ if value.head().kind() == kind::BIG => {
                // The host is likely to print it.
                self.charge(8 * product_cost(big::length(value) as u64, big::length(value) as u64));
                let number = big::read(value);
                i64::try_from(&number).map_or(Term::Big(number), Term::Int)
            }
            _ => Term::Opaque,
        }
    }

    fn data(&mut self, value: Value, descriptor: u32) -> Term {
        match descriptor {
            descriptor::FALSE | descriptor::TRUE => return Term::Bool(descriptor == descriptor::TRUE),
            descriptor::NIL | descriptor::CONS => return self.list(value),
            _ => {}
        }
        let arity = self.run.program.shapes[descriptor as usize].fields as usize;
        let fields = (0..arity).map(|index| self.term(value.field(index))).collect();
        if (descriptor::UNIT..=descriptor::tuple(descriptor::LARGEST_TUPLE)).contains(&descriptor) {
            return Term::Tuple(fields);
        }
        let constructor = &self.run.program.constructors()[&descriptor];
        if constructor.name.ends_with(",)") { Term::Tuple(fields) } else { Term::Data(constructor.clone(), fields) }
    }

    fn list(&mut self, mut rest: Value) -> Term {
        let mut elements = vec![];
        while is_cell(rest) {
            elements.push(self.resolve(rest.field(0)));
            rest = self.resolve(rest.field(1));
        }
        if rest != Value::NIL {
            let (cons, end) = (&self.run.program.constructors()[&descriptor::CONS], self.term(rest));
            return elements
                .into_iter()
                .rfold(end, |rest, element| Term::Data(cons.clone(), vec![self.term(element), rest]));
        }
        if !elements.is_empty() && elements.iter().all(|&element| is_character(element)) {
            return Term::Text(elements.into_iter().map(Value::payload).collect());
        }
        Term::List(elements.into_iter().map(|element| self.term(element)).collect())
    }

    /// None if there is no room for it.
    pub(super) fn value(&mut self, term: &Term) -> Option<Value> {
        let size = match term {
            Term::Big(number) => number.iter_u64_digits().len(),
            Term::Text(codes) | Term::Input { text: codes, .. } => codes.len(),
            Term::List(parts) => parts.len(),
            _ => 0,
        };
        if !self.heap.has_room(3 * size) {
            return None;
        }
        Some(match term {
            Term::Int(number) => big::write_wide(&mut self.heap, (*number).into()),
            Term::Big(number) => big::write(&mut self.heap, number),
            Term::Float(number) => {
                self.heap.node(Head::new(kind::FLOAT, 0, 0), word::OBJECT, &[Value(number.to_bits())])
            }
            Term::Char(code) => Value(word::character(*code)),
            Term::Bool(truth) => Value::nullary(if *truth { descriptor::TRUE } else { descriptor::FALSE }),
            Term::Text(codes) => self.string(codes.iter().copied()),
            Term::Input { text, stream, index } => {
                let rest = self.suspension(Suspension::Input, &[Value::int(*stream), Value::int(*index)]);
                self.string_before(text.iter().copied(), rest)
            }
            Term::List(elements) => elements.iter().try_rfold(Value::NIL, |rest, element| {
                let element = deeper(|| self.value(element))?;
                Some(self.heap.constructor(descriptor::CONS, &[element, rest]))
            })?,
            Term::Tuple(fields) if fields.is_empty() => Value::UNIT,
            Term::Tuple(fields) => {
                let fields: Vec<_> = fields.iter().map(|field| deeper(|| self.value(field))).collect::<Option<_>>()?;
                self.heap.constructor(descriptor::tuple(fields.len() as u32), &fields)
            }
            Term::Data(..) | Term::Variable(_) | Term::Opaque => unreachable!("no operation gives {term:?}"),
        })
    }
}
