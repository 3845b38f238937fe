//! The built-in operations of a Curry module: arithmetic on integers of any size, and comparison.
//!
//! An integer that the system names is a constant, so patterns match it like any other. Any other integer is a box in
//! the heap. A result is looked up among the constants first, so each integer has one form.

use crate::heap::{Heap, Node, constant};
use crate::system::{Meaning, Role, SymbolId, System};
use num_bigint::{BigInt, Sign};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Quot,
    Rem,
    Min,
    Max,
    Negate,
    Abs,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Decides all but two applications of one constructor, for which there are rules.
    Equal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Small(i64),
    /// Does not fit the other.
    Large(BigInt),
}

/// What an operation sees of an argument.
pub(crate) enum Operand {
    Integer(Integer),
    Constructor { symbol: SymbolId, is_constant: bool },
    Other,
}

pub(crate) enum Value {
    Integer(Integer),
    Truth(bool),
}

/// The symbols that results are made of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Results {
    /// `False` and `True`.
    pub truth: [SymbolId; 2],
    /// The header of the boxes.
    pub boxed: SymbolId,
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Integer {
        i64::try_from(&value).map_or(Integer::Large(value), Integer::Small)
    }
}

impl From<Integer> for BigInt {
    fn from(value: Integer) -> BigInt {
        match value {
            Integer::Small(value) => value.into(),
            Integer::Large(value) => value,
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Integer::Small(value) => value.fmt(formatter),
            Integer::Large(value) => value.fmt(formatter),
        }
    }
}

impl Operand {
    pub(crate) fn of_symbol(system: &System, symbol: SymbolId) -> Operand {
        let declared = system.symbol(symbol);
        match (&declared.meaning, declared.role) {
            (Meaning::Integer(value), _) => Operand::Integer(value.clone()),
            (Meaning::Plain, Role::Constructor) => Operand::Constructor { symbol, is_constant: declared.arity == 0 },
            _ => Operand::Other,
        }
    }

    fn of_node(system: &System, heap: &Heap, node: Node) -> Operand {
        let node = heap.current(node);
        unbox(heap, node).map_or_else(|| Operand::of_symbol(system, heap.symbol(node)), Operand::Integer)
    }
}

impl Operation {
    /// None if the call is stuck. An operation of one argument gets it twice.
    pub(crate) fn apply(self, first: Operand, last: Operand) -> Option<Value> {
        match (first, last) {
            (Operand::Integer(Integer::Small(first)), Operand::Integer(Integer::Small(last))) => {
                // Neither a product nor a quotient of two such numbers overflows the wider type.
                let narrow =
                    |wide: i128| i64::try_from(wide).map_or_else(|_| Integer::Large(wide.into()), Integer::Small);
                self.on_numbers(i128::from(first), i128::from(last), narrow)
            }
            (Operand::Integer(first), Operand::Integer(last)) => {
                self.on_numbers(BigInt::from(first), BigInt::from(last), Integer::from)
            }
            (Operand::Constructor { symbol, is_constant }, Operand::Constructor { symbol: other, .. }) => {
                (self == Operation::Equal && (is_constant || symbol != other)).then_some(Value::Truth(symbol == other))
            }
            _ => None,
        }
    }

    fn on_numbers<N>(self, first: N, last: N, integer: impl Fn(N) -> Integer) -> Option<Value>
    where
        N: num_integer::Integer + num_traits::Signed,
    {
        use Operation::*;
        let number = match self {
            Div | Mod | Quot | Rem if last.is_zero() => return None,
            Add => first + last,
            Subtract => first - last,
            Multiply => first * last,
            Div => first.div_floor(&last),
            Mod => first.mod_floor(&last),
            Quot => first / last,
            Rem => first % last,
            Min => first.min(last),
            Max => first.max(last),
            Negate => -first,
            Abs => first.abs(),
            Less => return Some(Value::Truth(first < last)),
            LessOrEqual => return Some(Value::Truth(first <= last)),
            Greater => return Some(Value::Truth(first > last)),
            GreaterOrEqual => return Some(Value::Truth(first >= last)),
            Equal => return Some(Value::Truth(first == last)),
        };
        Some(Value::Integer(integer(number)))
    }

    /// The result for these arguments, if there is one. It is made even where the heap has no room.
    pub(crate) fn compute(self, system: &System, heap: &mut Heap, arguments: &[Node]) -> Option<Node> {
        let (results, operand) = (system.results?, |node: &Node| Operand::of_node(system, heap, *node));
        Some(match self.apply(operand(arguments.first()?), operand(arguments.last()?))? {
            Value::Truth(truth) => constant(results.truth[usize::from(truth)], true),
            Value::Integer(value) => match (system.known_integer(&value), value) {
                (Some(symbol), _) => constant(symbol, true),
                (None, Integer::Small(value)) => heap.allocate_box(&[value as u32, (value >> 32) as u32]),
                (None, Integer::Large(value)) => {
                    let (sign, mut digits) = value.to_u32_digits();
                    digits.push(u32::from(sign == Sign::Minus));
                    heap.allocate_box(&digits)
                }
            },
        })
    }
}

/// A box holds the two halves of a small integer, or the digits of a large one and then its sign.
pub(crate) fn unbox(heap: &Heap, node: Node) -> Option<Integer> {
    Some(match *heap.contents(node)? {
        [low, high] => Integer::Small(i64::from(high as i32) << 32 | i64::from(low)),
        [ref digits @ .., sign] => {
            Integer::Large(BigInt::from_slice(if sign == 1 { Sign::Minus } else { Sign::Plus }, digits))
        }
        [] => return None,
    })
}
