//! What the operands of an arithmetic primitive tell about it: whether it is harmless, and its value on literals.

use crate::tree::is_constant;
use curry_core::known::boolean;
use curry_core::{Comparison, Expression, FloatFunction, FloatOperation, IntOperation, Literal, Primitive};

/// Whether it has a value whenever these operands have one.
pub fn is_total(primitive: Primitive, operands: &[Expression]) -> bool {
    use IntOperation::*;
    match primitive {
        Primitive::Int(Div | Mod | Quot | Rem) => {
            matches!(&operands[1], Expression::Literal(divisor) if *divisor != Literal::Int(0))
        }
        _ => primitive.is_arithmetic() && !primitive.effects().raises,
    }
}

/// Whether it may be computed even if nobody needs it. A product of unknown integers may not: a loop that squares a
/// number that it never uses would run out of memory.
pub fn is_cheap(primitive: Primitive, operands: &[Expression]) -> bool {
    is_total(primitive, operands)
        && (primitive != Primitive::Int(IntOperation::Multiply) || operands.iter().any(is_constant))
}

/// The value of an arithmetic primitive on evaluated atoms, if it is a constant or one of them.
pub fn fold(primitive: Primitive, operands: &[Expression]) -> Option<Expression> {
    use Expression::Literal as Known;
    use Literal::{Char, Float, Int};
    let truth = |value| Some(Expression::Construct(boolean(value), vec![]));
    let literal = match (primitive, operands) {
        (Primitive::Int(operation), [Known(Int(left)), Known(Int(right))]) => Int(integer(operation, *left, *right)?),
        (Primitive::Int(IntOperation::Add | IntOperation::Subtract), [other, Known(Int(0))])
        | (Primitive::Int(IntOperation::Add), [Known(Int(0)), other])
        | (Primitive::Int(IntOperation::Multiply), [other, Known(Int(1))] | [Known(Int(1)), other]) => {
            return Some(other.clone());
        }
        (Primitive::Float(operation), [Known(Float(left)), Known(Float(right))]) => Float(match operation {
            FloatOperation::Add => left + right,
            FloatOperation::Subtract => left - right,
            FloatOperation::Multiply => left * right,
            FloatOperation::Divide => left / right,
            FloatOperation::Power => return None,
        }),
        // The other functions come from the C library of the machine that runs the program.
        (
            Primitive::FloatFunction(function @ (FloatFunction::Negate | FloatFunction::Abs | FloatFunction::Sqrt)),
            [Known(Float(value))],
        ) => Float(function.apply(*value)),
        (Primitive::CompareInt(test), [Known(Int(left)), Known(Int(right))]) => return truth(test.holds(left, right)),
        (Primitive::CompareChar(test), [Known(Char(left)), Known(Char(right))]) => {
            return truth(test.holds(left, right));
        }
        (Primitive::CompareFloat(test), [Known(Float(left)), Known(Float(right))]) => {
            return truth(test.holds(left, right));
        }
        (Primitive::IntToFloat, [Known(Int(value))]) => Float(*value as f64),
        (Primitive::CharToInt, [Known(Char(code))]) => Int((*code).into()),
        (Primitive::IntToChar, [Known(Int(code @ 0..=0x10FFFF))]) => Char(*code as u32),
        _ => return None,
    };
    Some(Known(literal))
}

/// None on overflow and on division by zero.
fn integer(operation: IntOperation, left: i64, right: i64) -> Option<i64> {
    let rounds_down = || left.checked_rem(right).map(|rest| rest != 0 && (rest < 0) != (right < 0));
    match operation {
        IntOperation::Add => left.checked_add(right),
        IntOperation::Subtract => left.checked_sub(right),
        IntOperation::Multiply => left.checked_mul(right),
        IntOperation::Quot => left.checked_div(right),
        IntOperation::Rem => left.checked_rem(right),
        IntOperation::Div => rounds_down().map(|down| left / right - i64::from(down)),
        IntOperation::Mod => rounds_down().map(|down| left % right + if down { right } else { 0 }),
    }
}

/// A set of the ways in which two integers or characters may be ordered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Orders([bool; 3]);

impl Orders {
    pub const ANY: Orders = Orders([true; 3]);

    /// Those in which the comparison has this result.
    pub fn of(comparison: Comparison, result: bool) -> Orders {
        Orders([-1, 0, 1].map(|left| comparison.holds(left, 0) == result))
    }

    pub fn reversed(self) -> Orders {
        Orders([self.0[2], self.0[1], self.0[0]])
    }

    pub fn and(self, other: Orders) -> Orders {
        Orders([0, 1, 2].map(|index| self.0[index] && other.0[index]))
    }

    /// How a number may compare with `to`, if it compares with `from` in one of these ways.
    pub fn moved(self, from: i64, to: i64) -> Orders {
        let [below, at, above] = self.0;
        match i128::from(to) - i128::from(from) {
            0 => self,
            distance @ 1.. => Orders([below || at || (above && distance > 1), above, above]),
            distance => Orders([below, below, above || at || (below && distance < -1)]),
        }
    }

    /// The result of the comparison, if it is the same in all of them.
    pub fn decide(self, comparison: Comparison) -> Option<bool> {
        [true, false].into_iter().find(|&result| self.and(Orders::of(comparison, result)) == self)
    }
}
