//! Random inputs that grow from the first to the last.
//!
//! Each input has a style: how large its numbers are, whether some are negative, which characters it has. Values that
//! are drawn in one narrow style often meet in the relations that faults hide behind. Others are taken from the
//! literals of the program, and their neighbours, since that is where its cases part.

use super::input::{Input, Value};
use super::types::{Constructor, Sort, Types};
use curry_core::Literal;
use fastrand::Rng;

/// The most constructors of one recursive type in a value.
const LARGEST_SIZE: f64 = 100.0;

/// Larger numbers make a property slow that counts up to them. Only literals go beyond, and late.
const LARGEST_NUMBER: f64 = 10_000.0;

pub struct Sampler<'a> {
    types: &'a Types,
    literals: &'a [Literal],
    partial: bool,
    random: Rng,
    style: Style,
    /// Those of the input that is being made.
    numbers: Vec<i64>,
}

#[derive(Default)]
struct Style {
    magnitude: i64,
    is_signed: bool,
    has_few_characters: bool,
    has_gaps: bool,
    has_literals: bool,
    is_late: bool,
}

impl<'a> Sampler<'a> {
    /// The inputs are `partial` if they may hold `failed`.
    pub fn new(types: &'a Types, literals: &'a [Literal], partial: bool, seed: u64) -> Sampler<'a> {
        Sampler { types, literals, partial, random: Rng::with_seed(seed), style: Style::default(), numbers: vec![] }
    }

    /// `progress` goes from 0 to 1. The arguments must have values.
    pub fn input(&mut self, progress: f64) -> Input {
        let (random, size) = (&mut self.random, 4 + (progress * LARGEST_SIZE) as u32);
        let magnitude = match random.u8(0..10) {
            0..4 => random.i64(2..=12),
            4..7 => size.into(),
            _ => (20.0 * (LARGEST_NUMBER / 20.0).powf(progress)) as i64,
        };
        self.style = Style {
            magnitude,
            is_signed: random.bool(),
            has_few_characters: random.bool(),
            has_gaps: self.partial && random.u8(0..3) == 0,
            has_literals: random.u8(0..3) == 0,
            is_late: progress > 0.8,
        };
        self.numbers.clear();
        self.whole(self.types.arguments(), size)
    }

    fn value(&mut self, of: usize, size: u32) -> Input {
        if self.style.has_gaps && self.one_in(10) { Input::leaf(of, Value::Failed) } else { self.whole(of, size) }
    }

    fn whole(&mut self, of: usize, size: u32) -> Input {
        let value = match self.types.sort(of) {
            Sort::Int => Value::Int(self.integer()),
            Sort::Float => Value::float(self.float()),
            Sort::Char => Value::Char(self.character()),
            Sort::Generated(values) => Value::Generated(self.random.u32(..values.len() as u32) as usize),
            Sort::Data(constructors) => {
                return self.string(of, constructors).unwrap_or_else(|| self.constructed(of, constructors, size));
            }
            &Sort::Function(result) => {
                let count = self.random.u32(1..=(1 + size / 2).min(16));
                let parts = (0..count).map(|_| self.value(result, size / count / 2)).collect();
                return Input { of, value: Value::Function, parts };
            }
        };
        Input::leaf(of, value)
    }

    /// The recursive fields share the size. Others get little of it if there will be many of them.
    fn constructed(&mut self, of: usize, constructors: &[Constructor], size: u32) -> Input {
        let types = self.types;
        let recursive =
            |place: usize| constructors[place].fields.iter().filter(|it| types.is_recursive(**it, of)).count();
        let all = |place: usize, holds: &dyn Fn(usize) -> bool| constructors[place].fields.iter().all(|it| holds(*it));
        let mut places: Vec<usize> =
            (0..constructors.len()).filter(|it| all(*it, &|it| types.has_values(it))).collect();
        let is_repeated = places.iter().any(|place| recursive(*place) > 0);
        if is_repeated {
            let ends = |place| all(place, &|field| types.leads_to_an_end(field, of));
            places.retain(|&place| if size == 0 { ends(place) } else { recursive(place) > 0 });
        }
        let place = places[self.random.u32(..places.len() as u32) as usize];
        let (mut left, mut sharing) = (size.saturating_sub(1), recursive(place));
        let mut field = |&field: &usize| {
            let share = if !types.is_recursive(field, of) {
                self.random.u32(..=if is_repeated { size.isqrt() + 1 } else { size })
            } else {
                sharing -= 1;
                let share = if sharing == 0 { left } else { self.random.u32(..=left) };
                left -= share;
                share
            };
            self.value(field, share)
        };
        Input {
            of,
            value: Value::Constructor(place),
            parts: constructors[place].fields.iter().map(&mut field).collect(),
        }
    }

    /// Now and then a string of the program, if that is the type.
    fn string(&mut self, of: usize, constructors: &[Constructor]) -> Option<Input> {
        let [_, Constructor { name, fields }] = constructors else { return None };
        let item = *fields.first().filter(|item| name == ":" && matches!(self.types.sort(**item), Sort::Char))?;
        let Literal::String(text) = self.literal()? else { return None };
        Some(text.chars().rfold(Input::leaf(of, Value::Constructor(0)), |rest, first| Input {
            of,
            value: Value::Constructor(1),
            parts: [Input::leaf(item, Value::Char(first)), rest].into(),
        }))
    }

    fn integer(&mut self) -> i64 {
        let Style { magnitude, is_signed, is_late, .. } = self.style;
        let known = match self.literal() {
            Some(&Literal::Int(value)) => Some(value).filter(|it| is_late || (*it as f64).abs() <= LARGEST_NUMBER),
            _ if !self.numbers.is_empty() && self.one_in(10) => {
                Some(self.numbers[self.random.u32(..self.numbers.len() as u32) as usize])
            }
            _ => None,
        };
        let value = match known {
            Some(value) if is_signed && self.one_in(4) => value.saturating_neg(),
            Some(value) if self.random.bool() => value,
            Some(value) => value.saturating_add(self.random.i64(-1..=1)),
            None => self.random.i64(if is_signed { -magnitude } else { 0 }..=magnitude),
        };
        self.numbers.push(value);
        value
    }

    fn float(&mut self) -> f64 {
        if let Some(&Literal::Float(value)) = self.literal() {
            return value;
        }
        let whole = self.integer() as f64;
        match self.random.u8(0..4) {
            0 => whole,
            1 => whole / 4.0,
            2 => whole / 10.0,
            _ => whole * self.random.f64(),
        }
    }

    fn character(&mut self) -> char {
        let among =
            |text: &str, random: &mut Rng| text.chars().nth(random.u32(..text.chars().count().max(1) as u32) as usize);
        let chosen = match self.literal() {
            Some(&Literal::Char(code)) => char::from_u32(code),
            Some(Literal::String(text)) => among(text, &mut self.random),
            _ if self.style.has_few_characters => among("abc ", &mut self.random),
            _ if self.one_in(10) => among("\n\t\r\0\u{e4}\u{df}\u{3bb}\u{20ac}\u{1f35b}", &mut self.random),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.random.char(' '..='~'))
    }

    fn literal(&mut self) -> Option<&'a Literal> {
        let is_taken = self.style.has_literals && !self.literals.is_empty() && self.random.bool();
        is_taken.then(|| &self.literals[self.random.u32(..self.literals.len() as u32) as usize])
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }
}
