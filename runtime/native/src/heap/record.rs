//! Records, in which the other parts of the machine keep their data in the heap.
//!
//! [`record!`] declares one with named and typed fields:
//!
//! ```text
//! record! {
//!     struct Waiter { continuation: Continuation, next: Option<Waiter>, level / set_level: Level }
//! }
//! let waiter = Waiter::new(heap, continuation, None, depth);
//! waiter.set_level(heap, waiter.level().next());
//! ```
//!
//! The heap does not know which type a record has. A view checks that it has got a record with enough fields, and each
//! field that it holds what its type says, so a mix-up is a panic and no stray access.

use super::{Fields, Head, Heap, Level, Slot, Value};
use curry_abi::word::{self, kind};

/// What a field of a record or of a runtime frame can hold.
pub trait Storable: Copy {
    fn to_value(self) -> Value;
    /// Panics if the value is not of this type.
    fn from_value(value: Value) -> Self;
}

impl Storable for Value {
    #[inline(always)]
    fn to_value(self) -> Value {
        self
    }

    #[inline(always)]
    fn from_value(value: Value) -> Value {
        value
    }
}

macro_rules! storable_numbers {
    ($($number:ty),*) => {$(
        /// It keeps 63 bits.
        impl Storable for $number {
            #[inline(always)]
            fn to_value(self) -> Value {
                Value::int(self as i64)
            }

            #[inline(always)]
            fn from_value(value: Value) -> $number {
                debug_assert!(value.is_small(), "a number is expected");
                value.to_int() as $number
            }
        }
    )*};
}

storable_numbers!(usize, u64, i64);

impl Storable for bool {
    #[inline(always)]
    fn to_value(self) -> Value {
        Value::int(self.into())
    }

    #[inline(always)]
    fn from_value(value: Value) -> bool {
        value == true.to_value()
    }
}

impl Storable for Level {
    #[inline(always)]
    fn to_value(self) -> Value {
        Level::to_value(self)
    }

    #[inline(always)]
    fn from_value(value: Value) -> Level {
        value.as_level().expect("a level is expected")
    }
}

/// For a type that is never [`Value::NONE`].
impl<T: Storable> Storable for Option<T> {
    #[inline(always)]
    fn to_value(self) -> Value {
        self.map_or(Value::NONE, T::to_value)
    }

    #[inline(always)]
    fn from_value(value: Value) -> Option<T> {
        value.is_some().then(|| T::from_value(value))
    }
}

/// A record with at least so many fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Record<const LEAST: usize = 0>(Value);

impl<const LEAST: usize> Record<LEAST> {
    #[inline(always)]
    pub fn new(heap: &mut Heap, fields: [Value; LEAST]) -> Self {
        // SAFETY: it gets as many values as its header says.
        Record(unsafe { heap.node(Head::sized(kind::RECORD, LEAST), word::OBJECT, &fields) })
    }

    /// With so many more fields. Their iterator must not allocate.
    pub fn extended(heap: &mut Heap, first: [Value; LEAST], count: usize, more: impl Iterator<Item = Value>) -> Self {
        let (size, mut fields) = (LEAST + count, first.into_iter().chain(more));
        // SAFETY: it gets as many values as its header says, before anyone gets it.
        unsafe {
            let record = heap.reserve(Head::sized(kind::RECORD, size), size, word::OBJECT);
            for index in 0..size {
                record.start().field(index).set(fields.next().expect("a record gets all its fields"));
            }
            Record(record)
        }
    }

    /// None if the value is no record, or too short.
    #[inline(always)]
    pub fn of(value: Value) -> Option<Self> {
        let head = value.head_if(word::OBJECT)?;
        if head == Head::sized(kind::RECORD, LEAST) {
            return Some(Record(value));
        }
        if LEAST > 0 {
            std::hint::cold_path();
        }
        (head.kind() == kind::RECORD && head.size() >= LEAST).then_some(Record(value))
    }

    #[inline(always)]
    fn start(self) -> Slot {
        Slot(self.0.word() - word::OBJECT)
    }

    /// The first `LEAST` fields.
    #[inline(always)]
    pub fn known(self) -> Fields {
        // SAFETY: the record has at least so many.
        unsafe { Fields::new(self.start().field(0), LEAST) }
    }

    /// The fields after those.
    #[inline(always)]
    pub fn further(self) -> Fields {
        // SAFETY: the record has as many fields as its header says, and at least `LEAST`.
        unsafe { Fields::new(self.start().field(LEAST), self.start().head().size() - LEAST) }
    }
}

impl Record {
    pub fn from_slice(heap: &mut Heap, fields: &[impl Storable]) -> Record {
        Record::extended(heap, [], fields.len(), fields.iter().map(|field| field.to_value()))
    }

    /// Its fields, if all are of one type.
    pub fn elements<T: Storable>(self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone {
        self.further().iter().map(T::from_value)
    }
}

impl<const LEAST: usize> Storable for Record<LEAST> {
    #[inline(always)]
    fn to_value(self) -> Value {
        self.0
    }

    #[inline(always)]
    fn from_value(value: Value) -> Self {
        Record::of(value).expect("a record is expected")
    }
}

/// Declares a view of a record. A field `name / setter: Type` can be changed.
macro_rules! record {
    ($(#[$about:meta])* $visibility:vis struct $name:ident {
        $($(#[$about_field:meta])* $field:ident $(/ $setter:ident)?: $type:ty),* $(,)?
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        $visibility struct $name($crate::heap::Record<{ [$(stringify!($field)),*].len() }>);

        #[allow(dead_code, non_camel_case_types, reason = "not every record needs all of this")]
        #[allow(clippy::too_many_arguments, reason = "there is one for each field")]
        const _: () = {
            use $crate::heap::{Heap, Record, Storable, Value};

            enum Index { $($field),* }

            impl $name {
                #[inline(always)]
                $visibility fn new(heap: &mut Heap, $($field: $type),*) -> Self {
                    Self(Record::new(heap, [$($field.to_value()),*]))
                }

                /// With so many more fields after the named ones.
                $visibility fn extended(
                    heap: &mut Heap,
                    $($field: $type,)*
                    (count, more): (usize, impl Iterator<Item = Value>),
                ) -> Self {
                    Self(Record::extended(heap, [$($field.to_value()),*], count, more))
                }

                $(
                    $(#[$about_field])*
                    #[inline(always)]
                    $visibility fn $field(self) -> $type {
                        Storable::from_value(self.0.known().get(Index::$field as usize))
                    }

                    $crate::heap::record!(@setter $visibility, $field, $type $(, $setter)?);
                )*
            }

            impl Storable for $name {
                #[inline(always)]
                fn to_value(self) -> Value {
                    self.0.to_value()
                }

                #[inline(always)]
                fn from_value(value: Value) -> Self {
                    Self(Storable::from_value(value))
                }
            }
        };
    };
    (@setter $visibility:vis, $field:ident, $type:ty) => {};
    (@setter $visibility:vis, $field:ident, $type:ty, $setter:ident) => {
        #[inline(always)]
        $visibility fn $setter(self, heap: &mut Heap, $field: $type) {
            self.0.known().set(heap, Index::$field as usize, $field.to_value());
        }
    };
}

pub(crate) use record;
