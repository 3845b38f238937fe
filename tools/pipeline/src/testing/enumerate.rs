//! All inputs, smallest first.
//!
//! A number's size is its distance from 0, a constructor with fields adds one to theirs, and `failed` has size 1. The
//! values of a type at one size are made once, from smaller ones, and shared.

use super::input::{Input, Value, characters};
use super::types::{Sort, Types};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Few programs are meant for numbers or lengths far beyond this.
const LARGEST: usize = 100;

/// No more than `most` inputs. They are `partial` if they may hold `failed`.
pub fn enumerate(types: &Types, partial: bool, most: usize) -> impl Iterator<Item = Input> {
    let mut tables = Tables { types, partial, most, values: <_>::default(), tuples: <_>::default() };
    (0..=LARGEST + 1).flat_map(move |size| tables.values(types.arguments(), size).to_vec()).take(most)
}

struct Tables<'a> {
    types: &'a Types,
    partial: bool,
    /// No table is longer.
    most: usize,
    values: FxHashMap<(usize, usize), Rc<[Input]>>,
    tuples: FxHashMap<(Vec<usize>, usize), Rc<[Parts]>>,
}

type Parts = Rc<[Input]>;

impl Tables<'_> {
    fn values(&mut self, of: usize, size: usize) -> Rc<[Input]> {
        if let Some(known) = self.values.get(&(of, size)) {
            return known.clone();
        }
        let leaves = |values: Vec<Value>| values.into_iter().map(|value| Input::leaf(of, value)).collect();
        let number = size as f64;
        let mut values: Vec<Input> = match self.types.sort(of) {
            Sort::Int => leaves([size as i64, -(size as i64)].map(Value::Int).into()),
            Sort::Float if size < 2 => leaves([number, -number].map(Value::float).into()),
            Sort::Float => leaves([number, -number, 1.0 / number, -1.0 / number].map(Value::float).into()),
            Sort::Char => leaves(characters().nth(size).unwrap_or_default().chars().map(Value::Char).collect()),
            Sort::Generated(all) => {
                leaves((0..all.len()).filter(|place| all[*place].0 == size).map(Value::Generated).collect())
            }
            Sort::Data(constructors) => {
                let variant = |(place, fields): (usize, &[usize])| {
                    self.built(of, Value::Constructor(place), fields, size.checked_sub(usize::from(!fields.is_empty())))
                };
                constructors.iter().map(|it| &it.fields[..]).enumerate().flat_map(variant).collect()
            }
            &Sort::Function(result) => {
                let mut functions = self.built(of, Value::Function, &[result], Some(size));
                let others = self.built(of, Value::Function, &[result, result], size.checked_sub(1));
                functions.extend(others.into_iter().filter(|it| it.parts[0] != it.parts[1]));
                functions
            }
        };
        values.dedup();
        if self.partial && size == 1 && of != self.types.arguments() {
            values.push(Input::leaf(of, Value::Failed));
        }
        values.truncate(self.most);
        self.values.entry((of, size)).or_insert(values.into()).clone()
    }

    /// With all parts of these types whose sizes add up to this.
    fn built(&mut self, of: usize, value: Value, fields: &[usize], size: Option<usize>) -> Vec<Input> {
        let tuples = size.map(|size| self.tuples(fields, size)).unwrap_or_default();
        tuples.iter().map(|parts| Input { of, value, parts: parts.clone() }).collect()
    }

    fn tuples(&mut self, fields: &[usize], size: usize) -> Rc<[Parts]> {
        let Some((&first, others)) = fields.split_first() else {
            return if size == 0 { Rc::new([Rc::default()]) } else { Rc::default() };
        };
        let key = (fields.to_vec(), size);
        if let Some(known) = self.tuples.get(&key) {
            return known.clone();
        }
        let mut tuples: Vec<Parts> = vec![];
        for own in 0..=size {
            let rests = self.tuples(others, size - own);
            let heads = if rests.is_empty() { Rc::default() } else { self.values(first, own) };
            let pairs = heads.iter().flat_map(|head| rests.iter().map(move |rest| (head, rest)));
            let room = self.most - tuples.len();
            tuples.extend(pairs.take(room).map(|(head, rest)| [head].into_iter().chain(&**rest).cloned().collect()));
        }
        self.tuples.entry(key).or_insert(tuples.into()).clone()
    }
}
