//! A loaded image: its code, its static nodes, and the layouts of its nodes and frames.

use super::{Head, Slot, Value};
use crate::platform::{Mapping, landing};
use curry_abi::descriptor::Suspension;
use curry_abi::frame::{self, saved};
use curry_abi::word::{clone, kind};
use curry_abi::{Descriptor, Image};

/// All workers share it.
pub struct Program<'a> {
    image: &'a Image,
    mapping: Mapping,
    /// By descriptor.
    codes: Vec<u64>,
    shapes: Vec<Shape>,
    /// For every four bytes of code, the stack map of the call that returns there, counted from 1; 0 if there is none.
    stack_maps: Vec<u32>,
}

/// The stubs read its first half.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Shape {
    pub fields: u32,
    /// See `Descriptor::selects`; [`Shape::NO_SELECTOR`] for none.
    pub selects: u32,
}

impl Shape {
    pub const NO_SELECTOR: u32 = u32::MAX;

    fn of(descriptor: &Descriptor) -> Shape {
        Shape { fields: descriptor.fields, selects: descriptor.selects.unwrap_or(Shape::NO_SELECTOR) }
    }
}

impl<'a> Program<'a> {
    /// With the code of the runtime's suspended calls. None if there is no memory for it. No page is ever both writable and
    /// executable.
    ///
    /// # Safety
    ///
    /// The image must be as the code generator made it.
    pub unsafe fn load(image: &'a Image, suspensions: [u64; Suspension::ALL.len()]) -> Option<Program<'a>> {
        let data_offset = Image::data_offset(image.code.len());
        let mapping = Mapping::with_contents(data_offset + 8 * image.data.len() + 8, &image.code)?;
        let start = mapping.start();
        let address = |descriptor: &Descriptor| descriptor.code.map_or(0, |offset| start + u64::from(offset));
        let mut codes: Vec<_> = image.descriptors.iter().map(address).collect();
        for (suspension, code) in Suspension::ALL.into_iter().zip(suspensions) {
            codes[suspension.descriptor() as usize] = code;
        }
        let mut stack_maps = vec![0; image.code.len() / 4 + 1];
        image.stack_maps.iter().for_each(|map| stack_maps[map.offset as usize / 4] = map.frame + 1);
        let shapes = image.descriptors.iter().map(Shape::of).collect();
        let program = Program { image, mapping, codes, shapes, stack_maps };

        let data = Slot(start + data_offset as u64);
        // SAFETY: the mapping has room for the data, which is a run of nodes whose pointers count from the first.
        unsafe {
            image.data.iter().enumerate().for_each(|(index, &word)| data.after(index).set_word(word));
            program.scan_nodes(data..data.after(image.data.len()), |slot| {
                if slot.get().is_pointer() {
                    slot.set_word(slot.word() + data.0);
                }
            });
        }
        let is_protected = program.mapping.make_executable(0..data_offset)
            && program.mapping.make_read_only(data_offset..program.mapping.length());
        is_protected.then_some(program)
    }

    pub fn image(&self) -> &'a Image {
        self.image
    }

    /// Whether the address is in the program's code or data.
    #[inline(always)]
    pub fn is_static(&self, address: u64) -> bool {
        address.wrapping_sub(self.mapping.start()) < self.mapping.length() as u64
    }

    /// The addresses of the code of functions and suspended calls, by descriptor.
    pub fn codes(&self) -> &[u64] {
        &self.codes
    }

    /// The descriptors of all constructors of the type that this one belongs to.
    pub fn siblings(&self, descriptor: u32) -> std::ops::Range<u32> {
        let Some(constructor) = &self.image.descriptors[descriptor as usize].constructor else { return 0..0 };
        let first = descriptor - constructor.tag;
        first..first + constructor.siblings
    }

    pub(super) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    #[inline(always)]
    pub(super) fn shape(&self, head: Head) -> Shape {
        self.shapes[head.descriptor() as usize]
    }

    /// The words after this header. For a clone it is the header in its record that counts.
    #[inline(always)]
    pub(super) fn size(&self, head: Head) -> usize {
        match head.kind() {
            kind::THUNK | kind::CONSTRUCTOR | kind::FUNCTION.. => self.shape(head).fields as usize,
            kind::BLACKHOLE | kind::VARIABLE => 0,
            kind::WATCHED | kind::PENDING | kind::FLOAT | kind::REFERENCE => 1,
            kind::CLONE_RECORD => clone::FIELDS,
            kind::BIG | kind::PARTIAL | kind::RECORD | kind::FRAME => head.size(),
            other => unreachable!("a node of kind {other:#x} has no size"),
        }
    }

    /// Visits the slots with values in a node, and gives its end.
    ///
    /// # Safety
    ///
    /// A node with this header must lie at `start`.
    #[inline(always)]
    pub(super) unsafe fn scan(&self, start: Slot, head: Head, mut visit: impl FnMut(Slot)) -> Slot {
        let size = self.size(head);
        let values = match head.kind() {
            kind::FLOAT | kind::BIG => 0,
            kind::CLONE_RECORD => clone::HEAD,
            kind::FRAME => {
                // SAFETY: a saved frame has that field.
                let address = unsafe { start.field(saved::ADDRESS).word() };
                self.scan_frame(address, start.field(saved::BODY), &mut visit);
                saved::ADDRESS
            }
            _ => size,
        };
        (0..values).for_each(|index| visit(start.field(index)));
        start.field(size)
    }

    /// The same for several.
    ///
    /// # Safety
    ///
    /// The range must be a run of nodes, none of which is a clone or has been updated.
    pub(super) unsafe fn scan_nodes(&self, nodes: std::ops::Range<Slot>, mut visit: impl FnMut(Slot)) {
        let mut node = nodes.start;
        while node < nodes.end {
            // SAFETY: each node starts where the one before ends.
            node = unsafe { self.scan(node, node.head(), &mut visit) };
        }
    }

    /// Visits the slots with values in the frame that goes on at this address.
    #[inline]
    pub fn scan_frame(&self, address: u64, body: Slot, visit: &mut impl FnMut(Slot)) {
        if self.is_static(address) {
            if let Some(index) = self.stack_maps[(address - self.mapping.start()) as usize / 4].checked_sub(1) {
                self.image.frames[index as usize].iter().for_each(|&word| visit(body.after(word as usize)));
            }
        } else if address == landing::runtime_frame() {
            // The first word says which it is.
            (1..frame::RUNTIME_WORDS).for_each(|index| visit(body.after(index)));
        } else {
            visit(body.after(frame::UPDATE_NODE));
        }
    }

    /// Whether a value is a pointer into a worker's heap.
    #[inline(always)]
    pub(super) fn is_dynamic(&self, value: Value) -> bool {
        value.is_pointer() && !self.is_static(value.word())
    }
}

/// Runs a test on a heap whose program has nothing but the runtime's own descriptors.
#[cfg(test)]
pub(super) fn with_test_heap(test: impl FnOnce(&mut super::Heap)) {
    let count = Suspension::LazyUnify.descriptor() as usize + 1;
    let image =
        Image { descriptors: vec![Descriptor { fields: 2, ..Descriptor::default() }; count], ..Image::default() };
    // SAFETY: the image has no code and no data, and no value leaves the test.
    unsafe {
        let program = Program::load(&image, [0; Suspension::ALL.len()]).unwrap();
        test(&mut super::Heap::new(&program, 1 << 28, 1 << 28, None).unwrap());
    }
}
