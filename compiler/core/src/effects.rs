//! What each primitive may do. Every analysis asks here, and the one match has no catch-all arm, so a new primitive
//! does not compile until its effects are stated.
//!
//! No primitive makes a choice of its own: those of its operands are all that it can meet.

use crate::{Capsule, IntOperation, Known, Matching, Primitive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    /// How many operands it starts by evaluating to head normal form, from left to right.
    pub strict: usize,
    /// `Rigid` if it waits for each of those that is an unbound variable.
    pub matching: Matching,
    pub uses: Uses,
    pub gives: Gives,
    pub fails: bool,
    pub raises: bool,
    /// It takes the world, and must happen once and in its turn.
    pub acts: bool,
    /// It may bind a variable to something that is not evaluated.
    pub binds_lazily: bool,
    /// It starts threads or a nested search, so the program needs the scheduler even if it never chooses.
    pub schedules: bool,
}

/// What a primitive does with its operands, beyond evaluating the strict ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uses {
    /// Nothing, and its result depends on them alone: it is arithmetic.
    Numbers,
    /// Nothing.
    Heads,
    /// It may evaluate any part of them.
    Parts,
    /// It may store them or apply them, so that they turn up anywhere.
    Escape,
}

/// The result of a primitive. Only [`Gives::NormalForm`] may be an unbound variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    Integer,
    /// `True`, if it does not fail.
    True,
    /// Any other value in which nothing is left to evaluate or to bind.
    Ground,
    /// A new constructor that may hold parts of the operands.
    Built,
    /// The normal form of its operand.
    NormalForm,
    /// Text that is read as it is needed, which may raise an error.
    Input,
    /// A constructor that may hold anything that has escaped.
    Stored,
    /// The lazy list or tree of what a nested search finds.
    Values(Capsule),
    /// It never returns.
    Nothing,
}

impl Primitive {
    pub fn effects(self) -> Effects {
        use IntOperation::{Add, Div, Mod, Multiply, Quot, Rem, Subtract};
        use Primitive::*;
        let harmless = |strict, uses, gives| Effects {
            strict,
            matching: if strict > 0 { Matching::Rigid } else { Matching::Flexible },
            uses,
            gives,
            fails: false,
            raises: false,
            acts: false,
            binds_lazily: false,
            schedules: false,
        };
        let inspecting =
            |strict, gives| Effects { matching: Matching::Flexible, ..harmless(strict, Uses::Parts, gives) };
        let constraint = |strict| Effects { fails: true, ..inspecting(strict, Gives::True) };
        let action = |strict, uses, gives| Effects { acts: true, raises: true, ..harmless(strict, uses, gives) };
        match self {
            Int(Add | Subtract | Multiply) => harmless(2, Uses::Numbers, Gives::Integer),
            Int(Div | Mod | Quot | Rem) => Effects { raises: true, ..harmless(2, Uses::Numbers, Gives::Integer) },
            Float(_) | CompareInt(_) | CompareChar(_) | CompareFloat(_) => harmless(2, Uses::Numbers, Gives::Ground),
            FloatFunction(_) | IntToFloat | IntToChar => harmless(1, Uses::Numbers, Gives::Ground),
            CharToInt => harmless(1, Uses::Numbers, Gives::Integer),
            FloatToInt => Effects { raises: true, ..harmless(1, Uses::Numbers, Gives::Integer) },
            Unify => constraint(2),
            LazyUnify => Effects { binds_lazily: true, ..constraint(0) },
            Both => Effects { schedules: true, ..constraint(0) },
            NormalForm => inspecting(1, Gives::NormalForm),
            GroundNormalForm => harmless(1, Uses::Parts, Gives::Ground),
            IsVariable => inspecting(1, Gives::Ground),
            NewArray => harmless(1, Uses::Heads, Gives::Built),
            // It never raises, but must not be moved before the test of its index.
            IndexArray => Effects { raises: true, ..harmless(2, Uses::Heads, Gives::Built) },
            Encapsulate(capsule) => Effects { schedules: true, ..inspecting(0, Gives::Values(capsule)) },
            Raise => Effects { raises: true, ..inspecting(0, Gives::Nothing) },
            Catch | NewReference | Globals => action(0, Uses::Escape, Gives::Stored),
            ReadReference | WriteReference => action(1, Uses::Escape, Gives::Stored),
            PutChar => action(2, Uses::Heads, Gives::Ground),
            Host { name, .. } if name == Known::Contents.text() => action(0, Uses::Heads, Gives::Input),
            Host { effect, .. } => Effects { acts: effect, ..action(0, Uses::Parts, Gives::Built) },
        }
    }

    pub fn is_effect(self) -> bool {
        self.effects().acts
    }

    /// Whether it is a function from numbers or characters to a number, a character or a truth value.
    pub fn is_arithmetic(self) -> bool {
        self.effects().uses == Uses::Numbers
    }
}
