//! The inputs that are a step smaller than one, the boldest first. Taking any of them again and again comes to an end.

use super::input::{Input, Value, characters};
use super::types::{Sort, Types};
use std::collections::BTreeMap;

type Inputs<'a> = Box<dyn Iterator<Item = Input> + 'a>;

/// First with fewer parts, then with smaller numbers and characters.
pub fn smaller<'a>(input: &'a Input, types: &'a Types) -> impl Iterator<Item = Input> + 'a {
    anywhere(input, types, fewer_parts).chain(equal_numbers(input)).chain(anywhere(input, types, smaller_leaves))
}

/// With one step taken in the input, or in a part of it.
fn anywhere<'a>(input: &'a Input, types: &'a Types, steps: fn(&Input, &Types) -> Vec<Input>) -> Inputs<'a> {
    let inside = input.parts.iter().enumerate().flat_map(move |(place, part)| {
        anywhere(part, types, steps).map(move |smaller| {
            let mut parts = input.parts.to_vec();
            parts[place] = smaller;
            Input { parts: parts.into(), ..*input }
        })
    });
    Box::new(steps(input, types).into_iter().chain(inside))
}

fn fewer_parts(input: &Input, types: &Types) -> Vec<Input> {
    match (input.value, types.sort(input.of)) {
        (Value::Constructor(own), Sort::Data(constructors)) => {
            let is_smaller =
                |place: &usize| constructors[*place].fields.is_empty() && (*place < own || !input.parts.is_empty());
            let constants = (0..constructors.len()).filter(is_smaller);
            let mut smaller: Vec<Input> =
                constants.map(|place| Input::leaf(input.of, Value::Constructor(place))).collect();
            add_nearest(input, input.of, types, &mut smaller);
            smaller
        }
        (Value::Function, _) if input.parts.len() > 1 => {
            let with = |parts: &[Input]| Input { parts: parts.into(), ..*input };
            let sizes = [1, 2, 3, input.parts.len() - 1].into_iter().filter(|size| *size < input.parts.len());
            sizes.flat_map(|size| input.parts.windows(size)).map(with).collect()
        }
        _ => vec![],
    }
}

/// The outermost values of a type inside an input: the tail of a list, or the subtrees of a tree.
fn add_nearest(input: &Input, of: usize, types: &Types, found: &mut Vec<Input>) {
    for part in input.parts.iter().filter(|part| types.is_recursive(part.of, of)) {
        if part.of == of { found.push(part.clone()) } else { add_nearest(part, of, types, found) }
    }
}

fn smaller_leaves(input: &Input, _: &Types) -> Vec<Input> {
    let values: Vec<Value> = match input.value {
        Value::Int(value) => towards_zero(value).map(Value::Int).collect(),
        Value::Generated(place) => towards_zero(place as i64).map(|place| Value::Generated(place as usize)).collect(),
        Value::Char(own) => {
            characters().take(3).collect::<String>().chars().take_while(|it| *it != own).map(Value::Char).collect()
        }
        Value::Float(bits) => simpler_floats(f64::from_bits(bits)).into_iter().map(Value::float).collect(),
        _ => vec![],
    };
    values.into_iter().map(|value| Input::leaf(input.of, value)).collect()
}

/// 0, the other sign, and then ever closer to the number, so that a threshold is found by halving.
fn towards_zero(value: i64) -> impl Iterator<Item = i64> {
    let distances = std::iter::successors(Some(value), |distance| Some(distance / 2)).take_while(|it| *it != 0);
    value.checked_neg().filter(|_| value < 0).into_iter().chain(distances.map(move |distance| value - distance))
}

/// Whole numbers, and the same with fewer digits.
fn simpler_floats(value: f64) -> Vec<f64> {
    if value.fract() == 0.0 {
        return towards_zero(value as i64).map(|whole| whole as f64).filter(|it| *it != value).collect();
    }
    let rounded = [1.0, 10.0, 100.0, 1000.0].map(|scale| (value * scale).round() / scale);
    [0.0, value.trunc()].into_iter().chain(rounded).take_while(|it| *it != value).collect()
}

/// A fault may need two numbers to be equal, so that neither can shrink alone.
fn equal_numbers(input: &Input) -> impl Iterator<Item = Input> {
    let (mut counts, mut pending) = (BTreeMap::new(), vec![input]);
    while let Some(next) = pending.pop() {
        if let Value::Int(value) = next.value {
            *counts.entry(value).or_insert(0) += 1;
        }
        pending.extend(next.parts.iter());
    }
    let repeated = counts.into_iter().filter(|(_, count)| *count > 1);
    repeated.flat_map(move |(old, _)| towards_zero(old).map(move |new| replaced(input, old, new)))
}

fn replaced(input: &Input, old: i64, new: i64) -> Input {
    let value = if input.value == Value::Int(old) { Value::Int(new) } else { input.value };
    Input { of: input.of, value, parts: input.parts.iter().map(|part| replaced(part, old, new)).collect() }
}
