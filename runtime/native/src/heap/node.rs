//! Views of the nodes that are values: constructors, functions, floats and references.

use super::{Head, Heap, Level, Slot, Value};
use curry_abi::descriptor;
use curry_abi::word::{self, kind};

/// The fields of a node, all of which hold values.
#[derive(Clone, Copy)]
pub struct Fields {
    first: Slot,
    length: usize,
}

impl Fields {
    /// # Safety
    ///
    /// So many slots from the first on must be fields of a node, and hold values.
    #[inline(always)]
    pub(super) unsafe fn new(first: Slot, length: usize) -> Fields {
        Fields { first, length }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.length
    }

    #[inline(always)]
    fn slot(self, index: usize) -> Slot {
        assert!(index < self.length, "the node has no such field");
        self.first.after(index)
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        // SAFETY: it is one of the fields.
        unsafe { self.slot(index).get() }
    }

    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + Clone {
        (0..self.length).map(move |index| self.get(index))
    }

    /// The last, and the others.
    #[inline(always)]
    pub fn split_last(self) -> Option<(Value, Fields)> {
        let length = self.length.checked_sub(1)?;
        Some((self.get(length), Fields { length, ..self }))
    }

    /// Of a node that is not static.
    #[inline(always)]
    pub fn set(self, heap: &mut Heap, index: usize, value: Value) {
        assert!(!heap.program().is_static(self.first.0));
        // SAFETY: it is one of the fields, and in this worker's heap.
        unsafe { heap.store(self.slot(index), value) }
    }
}

/// A function value, with or without some of its arguments.
#[derive(Clone, Copy)]
pub struct Function {
    /// The node that its code takes.
    pub closure: Value,
    pub descriptor: u32,
    pub arity: usize,
    /// The arguments that it has already.
    pub given: Fields,
}

/// A mutable cell.
#[derive(Clone, Copy)]
pub struct Reference(Value);

/// In the place of a descriptor in the header of a reference.
const PRIVATE: u32 = 1;

impl Head {
    /// Whether it is a reference of which each alternative sees its own writes only.
    pub fn is_private_reference(self) -> bool {
        self.kind() == kind::REFERENCE && self.descriptor() == PRIVATE
    }
}

impl Value {
    #[inline(always)]
    pub fn is_object(self, kind: u8) -> bool {
        self.head_if(word::OBJECT).is_some_and(|head| head.kind() == kind)
    }

    /// The header, if it is a constructor with fields.
    #[inline(always)]
    pub fn data_header(self) -> Option<Head> {
        self.head_if(word::DATA)
    }

    /// The descriptor of a constructor, with or without fields.
    pub fn as_constructor(self) -> Option<u32> {
        self.data_header().map(Head::descriptor).or(self.as_nullary())
    }

    /// The head and the tail of a list that is not empty.
    #[inline(always)]
    pub fn as_cell(self) -> Option<[Value; 2]> {
        self.data_header().filter(|header| header.descriptor() == descriptor::CONS)?;
        // SAFETY: a cell has two fields.
        Some([0, 1].map(|index| unsafe { self.start().field(index).get() }))
    }

    pub fn as_float(self) -> Option<f64> {
        // SAFETY: a float has that one word.
        self.is_object(kind::FLOAT).then(|| f64::from_bits(unsafe { self.start().field(0).word() }))
    }

    #[inline(always)]
    pub fn as_function(self) -> Option<Function> {
        let head = self.head_if(word::OBJECT)?;
        // SAFETY: a partial application holds a closure and then its arguments.
        let (closure, given) = unsafe {
            match head.kind() {
                kind::PARTIAL => (self.start().field(0).get(), Fields::new(self.start().field(1), head.size() - 1)),
                _ => (self, Fields::new(self.start(), 0)),
            }
        };
        let head = closure.head_if(word::OBJECT).filter(|head| kind::is_function(head.kind()))?;
        Some(Function { closure, descriptor: head.descriptor(), arity: kind::arity(head.kind()), given })
    }

    #[inline(always)]
    pub fn as_reference(self) -> Option<Reference> {
        self.is_object(kind::REFERENCE).then_some(Reference(self))
    }
}

impl Reference {
    pub fn is_private(self) -> bool {
        self.0.head_if(word::OBJECT).is_some_and(Head::is_private_reference)
    }

    #[inline(always)]
    pub fn get(self) -> Value {
        // SAFETY: a reference has that one field.
        unsafe { self.0.start().field(0).get() }
    }

    #[inline(always)]
    pub fn set(self, heap: &mut Heap, value: Value) {
        // SAFETY: a reference has that one field, and is never static.
        unsafe { heap.store(self.0.start().field(0), value) }
    }
}

impl Heap<'_> {
    /// If it is a constructor with fields.
    #[inline(always)]
    pub fn fields(&self, value: Value) -> Option<Fields> {
        let arity = self.arity(value.data_header()?.descriptor());
        // SAFETY: a constructor has as many fields as its descriptor says.
        Some(unsafe { Fields::new(Slot(value.word() - word::DATA).field(0), arity) })
    }

    /// The same, unless it is static. Then it holds no lazy node, however far down.
    #[inline(always)]
    pub fn fields_unless_static(&self, value: Value) -> Option<Fields> {
        if self.program().is_static(value.word()) { None } else { self.fields(value) }
    }

    /// If both are the same constructor, and that has fields.
    #[inline(always)]
    pub fn fields_of_both(&self, left: Value, right: Value) -> Option<[Fields; 2]> {
        let header = left.data_header()?;
        if right.data_header()? != header {
            return None;
        }
        let arity = self.arity(header.descriptor());
        // SAFETY: a constructor has as many fields as its descriptor says.
        Some([left, right].map(|value| unsafe { Fields::new(Slot(value.word() - word::DATA).field(0), arity) }))
    }

    /// Of a constructor that has fields.
    #[inline(always)]
    pub fn constructor(&mut self, descriptor: u32, fields: &[Value]) -> Value {
        assert_eq!(fields.len(), self.arity(descriptor));
        // SAFETY: it gets the fields that its descriptor has.
        unsafe { self.node(Head::new(kind::CONSTRUCTOR, descriptor, Level::ZERO), word::DATA, fields) }
    }

    #[inline(always)]
    pub fn cell(&mut self, head: Value, tail: Value) -> Value {
        // SAFETY: a cell has two fields.
        unsafe { self.node(Head::new(kind::CONSTRUCTOR, descriptor::CONS, Level::ZERO), word::DATA, &[head, tail]) }
    }

    /// A constructor with what `field` makes of each index. That may allocate.
    #[inline(always)]
    pub fn constructor_with(&mut self, descriptor: u32, mut field: impl FnMut(&mut Self, usize) -> Value) -> Value {
        let arity = self.arity(descriptor);
        if arity == 0 {
            return Value::nullary(descriptor);
        }
        // SAFETY: each field is written before anyone gets the node.
        unsafe {
            let node = self.reserve(Head::new(kind::CONSTRUCTOR, descriptor, Level::ZERO), arity, word::DATA);
            (0..arity).for_each(|index| node.start().field(index).set(field(self, index)));
            node
        }
    }

    /// Of a constructor with fields; also gives those of the copy.
    pub fn shallow_copy(&mut self, original: Value) -> (Value, Fields) {
        let (header, fields) = original.data_header().zip(self.fields(original)).expect("it has fields");
        let copy = self.constructor_with(header.descriptor(), |_, index| fields.get(index));
        (copy, Fields { first: copy.start().field(0), ..fields })
    }

    pub fn float(&mut self, number: f64) -> Value {
        // SAFETY: a float has that one word, which the collector does not follow.
        unsafe {
            let node = self.reserve(Head::new(kind::FLOAT, 0, Level::ZERO), 1, word::OBJECT);
            node.start().field(0).set_word(number.to_bits());
            node
        }
    }

    /// A closure with fewer arguments than it takes.
    pub fn partial(&mut self, closure: Value, arguments: &[Value]) -> Value {
        let size = 1 + arguments.len();
        // SAFETY: it gets as many values as its header says.
        unsafe {
            let node = self.reserve(Head::sized(kind::PARTIAL, size), size, word::OBJECT);
            node.start().field(0).set(closure);
            arguments.iter().enumerate().for_each(|(index, &argument)| node.start().field(1 + index).set(argument));
            node
        }
    }

    /// With a level, a private one that was made there.
    pub fn reference(&mut self, value: Value, private_at: Option<Level>) -> Value {
        let descriptor = if private_at.is_some() { PRIVATE } else { 0 };
        // SAFETY: a reference has one field.
        unsafe {
            self.node(Head::new(kind::REFERENCE, descriptor, private_at.unwrap_or_default()), word::OBJECT, &[value])
        }
    }
}

/// A list that grows at its end.
#[derive(Clone, Copy)]
pub struct ListBuilder {
    first: Value,
    /// A cell that was made here, unless the list is empty.
    last: Value,
}

impl ListBuilder {
    pub const EMPTY: ListBuilder = ListBuilder { first: Value::NIL, last: Value::NIL };

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.first == Value::NIL
    }

    #[inline(always)]
    pub fn push(&mut self, heap: &mut Heap, element: Value) {
        let cell = heap.cell(element, Value::NIL);
        *self = ListBuilder { first: self.followed_by(heap, cell), last: cell };
    }

    /// Takes off the first element, if it is such a one.
    pub fn pop_if(&mut self, is_wanted: impl Fn(Value) -> bool) -> Option<Value> {
        let [element, rest] = self.first.as_cell().filter(|&[element, _]| is_wanted(element))?;
        *self = if self.first == self.last { ListBuilder::EMPTY } else { ListBuilder { first: rest, ..*self } };
        Some(element)
    }

    #[inline(always)]
    pub fn followed_by(self, heap: &mut Heap, tail: Value) -> Value {
        if self.is_empty() {
            return tail;
        }
        // SAFETY: the last cell has a tail, and is not static.
        unsafe { heap.store(self.last.start().field(1), tail) };
        self.first
    }

    pub fn visit(&mut self, visitor: &mut impl super::Visitor) {
        visitor.value(&mut self.first);
        visitor.value(&mut self.last);
    }
}
