//! Building nodes and taking them apart. Nothing here checks for room: the nursery is far longer than its limit.

use super::{Emitter, TRUSTED};
use crate::graph::{Atom, Class, Node, Shape, Variable};
use cranelift_codegen::ir::{InstBuilder, Value};
use curry_abi::context::Counter;
use curry_abi::word::{self, kind};

/// Where a field lies, from a pointer with this tag.
pub fn field_offset(position: usize, tag: u64) -> i32 {
    8 * (position as i32 + 1) - tag as i32
}

impl Emitter<'_> {
    pub(super) fn allocate<'n>(&mut self, nodes: impl Iterator<Item = (Variable, &'n Node)> + Clone) {
        let mut offsets = vec![];
        for (result, node) in nodes.clone() {
            let (offset, tag) = (self.reserve(node.fields.len()), self.tag(node));
            let pointer = self.cursor.ins().iadd_imm_s(self.state.heap, i64::from(offset) + tag as i64);
            self.define(result, pointer);
            offsets.push(offset);
        }
        for ((_, node), offset) in nodes.zip(offsets) {
            let header = self.header(node);
            self.cursor.ins().store(TRUSTED, header, self.state.heap, offset);
            for (position, field) in node.fields.iter().enumerate() {
                let field = self.word(*field);
                self.cursor.ins().store(TRUSTED, field, self.state.heap, offset + field_offset(position, 0));
            }
        }
    }

    pub(super) fn box_float(&mut self, float: Value) -> Value {
        let (offset, header) = (self.reserve(1), self.number(word::header(kind::FLOAT, 0)));
        self.cursor.ins().store(TRUSTED, header, self.state.heap, offset);
        self.cursor.ins().store(TRUSTED, float, self.state.heap, offset + 8);
        self.cursor.ins().iadd_imm_s(self.state.heap, i64::from(offset) + word::OBJECT as i64)
    }

    pub(super) fn unpack(&mut self, fields: &[Variable], node: Atom, is_needed: impl Fn(&Variable) -> bool) {
        let node = self.word(node);
        for (position, &field) in fields.iter().enumerate().filter(|(_, field)| is_needed(field)) {
            let value = self.load(node, field_offset(position, word::DATA));
            self.define(field, value);
        }
    }

    fn reserve(&mut self, fields: usize) -> i32 {
        self.count(Counter::Allocations);
        self.state.has_worked = true;
        let offset = self.state.allocated;
        self.state.allocated += field_offset(fields, 0);
        offset
    }

    fn tag(&self, node: &Node) -> u64 {
        match node.class {
            Class::Constructor(_) => word::DATA,
            Class::Code(unit) if matches!(self.whole.flat.units[unit].shape, Shape::Thunk(_)) => word::LAZY,
            Class::Variable => word::LAZY,
            Class::Code(_) | Class::Record => word::OBJECT,
        }
    }

    fn header(&mut self, node: &Node) -> Value {
        let header = match node.class {
            Class::Constructor(descriptor) => word::header(kind::CONSTRUCTOR, descriptor),
            Class::Record => word::sized_header(kind::RECORD, node.fields.len()),
            Class::Variable => {
                // A variable belongs to the search that makes it, whatever the stamp of the call that it is made in.
                let depth = self.depend_on_alternative();
                return self.cursor.ins().bor_imm_u(depth, i64::from(kind::VARIABLE));
            }
            Class::Code(unit) => match &self.whole.flat.units[unit] {
                unit @ crate::graph::Unit { shape: Shape::Closure(descriptor), .. } => {
                    word::header(kind::function(unit.parameters().len()), *descriptor)
                }
                crate::graph::Unit { shape: Shape::Thunk(descriptor), .. } => {
                    let header = word::header(kind::THUNK, *descriptor);
                    if self.whole.flat.logical {
                        let level = self.level();
                        return self.cursor.ins().bor_imm_u(level, header as i64);
                    }
                    header
                }
                _ => unreachable!("a function has no node"),
            },
        };
        self.number(header)
    }
}
