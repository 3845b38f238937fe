//! Runtime frames: what the runtime itself has to do with a result. As frames they are part of the continuation like any
//! other, so they are saved at a choice, parked, and sent to other workers.

use crate::heap::{Storable, Value};
use curry_abi::frame::RUNTIME_WORDS;

/// As a frame holds it: a number for the kind, and up to three values.
#[derive(Clone, Copy)]
pub struct Encoded(pub [Value; RUNTIME_WORDS]);

macro_rules! runtime_frames {
    ($($(#[$about:meta])* $name:ident $({ $($field:ident: $type:ty),* })?,)*) => {
        /// Each says what is done with the value that is returned to it, which is "it" below.
        #[derive(Clone, Copy)]
        pub enum RuntimeFrame {
            $($(#[$about])* $name $({ $($field: $type),* })?,)*
        }

        enum Kind {
            $($name,)*
        }

        impl RuntimeFrame {
            #[inline(always)]
            pub fn encode(self) -> Encoded {
                match self {
                    $(Self::$name $({ $($field),* })? => pad(Kind::$name, &[$($($field.to_value()),*)?]),)*
                }
            }
        }

        impl Encoded {
            #[inline(always)]
            pub fn decode(self) -> RuntimeFrame {
                let [kind, fields @ ..] = self.0;
                let mut fields = fields.into_iter();
                let mut next = || fields.next().unwrap_or(Value::NONE);
                $(if kind.to_int() == Kind::$name as i64 {
                    return RuntimeFrame::$name $({ $($field: Storable::from_value(next())),* })?;
                })*
                unreachable!("no runtime frame is of this kind")
            }
        }
    };
}

#[inline(always)]
fn pad(kind: Kind, fields: &[Value]) -> Encoded {
    let field = |index: usize| fields.get(index).copied().unwrap_or(Value::NONE);
    Encoded([Value::int(kind as i64), field(0), field(1), field(2)])
}

runtime_frames! {
    /// Returns this instead.
    Deliver { value: Value },
    /// Evaluates this instead.
    Evaluate { value: Value },
    Fail,
    /// Applies it to the arguments in this record.
    Apply { arguments: Value },
    /// It is part of a whole that is being normalised, with the parts that remain and the state of that.
    Normalise { whole: Value, rest: Value, state: i64 },

    /// It is one side of a unification, with the pairs that remain.
    UnifyLeft { right: Value, rest: Value },
    UnifyRight { left: Value, rest: Value },
    LazyUnifyLeft { right: Value, rest: Value },
    LazyUnifyRight { left: Value, rest: Value },
    /// It must be `True`, and then so must the other conjunct, which another thread takes up if this one waits.
    Both { right: Value },
    /// It must be `True`.
    Require,
    /// It must be `True`, and the thread ends. The frames below are its parent's, for an exception to pass.
    EndThread,
    /// Waits if it is a variable.
    Wait { cause: Cause },

    /// Narrows it to the patterns in this record, if it is a variable. Other alternatives may have taken some of them.
    Narrow { patterns: Value, taken: Option<usize> },
    /// Goes on with a choice among patterns.
    NarrowFrom { variable: Value, patterns: Value, index: usize },
    /// It is the head normal form of an alternative's value.
    Complete,
    /// It is the normal form of an alternative's value.
    Found,
    /// Goes back into the nested search that is lent, or paused in the loan. See [`crate::evaluator::borrowers`].
    Reenter { loan: Value, borrows: bool },

    /// Waits for work from another worker.
    Idle,
    /// It is the list of the values that a subtask has found.
    Answer,
    /// Adds the values that came from a subtask to those that the nested search has found.
    Report { report: Value },

    /// Evaluates the program's entry.
    Start,
    /// The program's action has ended.
    Finish,
    /// The action of a `catch` has ended. Once it has caught something in the real world, it has no world any more.
    Catch { handler: Value, world: Value },
    /// Does an effect that had to wait, given its number and a record of its arguments.
    Retry { effect: usize, arguments: Value },
}

/// What a thread waits in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// By the number of its name in the image.
    Operation(usize),
    Unnamed,
    /// For a call that it is evaluating itself.
    NeedsItself,
}

impl Storable for Cause {
    #[inline(always)]
    fn to_value(self) -> Value {
        match self {
            Cause::Operation(name) => name.to_value(),
            Cause::Unnamed => Value::int(-1),
            Cause::NeedsItself => Value::int(-2),
        }
    }

    #[inline(always)]
    fn from_value(value: Value) -> Cause {
        match value.to_int() {
            name @ 0.. if value.is_small() => Cause::Operation(name as usize),
            -2 => Cause::NeedsItself,
            _ => Cause::Unnamed,
        }
    }
}
