//! Maps an image into memory, and answers questions about its nodes and frames.

use crate::platform::{self, Mapping};
use crate::value::{Head, Slot, Value, clone, frame};
use curry_abi::word::{self, kind};
use curry_abi::{Image, Notation, descriptor};
use curry_host::{ConstructorInfo, Operation};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// A loaded image, which all workers share.
pub struct Program<'a> {
    pub image: &'a Image,
    mapping: Mapping,
    /// By descriptor.
    pub codes: Vec<u64>,
    pub shapes: Vec<Shape>,
    /// By name.
    pub operations: Vec<Option<Operation>>,
    /// For every four bytes of code, the frame of the call that returns there, counted from 1; 0 if it holds no value.
    sites: Vec<u32>,
    constructors: OnceLock<Constructors>,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Shape {
    pub fields: u32,
    /// See `Descriptor::selects`; [`Shape::NO_SELECTOR`] for none.
    pub selects: u32,
}

impl Shape {
    pub const NO_SELECTOR: u32 = u32::MAX;
}

/// The constructors as the host knows them, by descriptor.
type Constructors = FxHashMap<u32, Arc<ConstructorInfo>>;

/// The words of a job's frame.
pub const JOB_WORDS: usize = 4;

impl<'a> Program<'a> {
    /// None if there is no memory for it. No page is ever both writable and executable.
    pub fn load(image: &'a Image, suspensions: &[u64]) -> Option<Program<'a>> {
        let data_offset = Image::data_offset(image.code.len());
        let mut mapping = Mapping::new(data_offset + 8 * image.data.len() + 8)?;
        mapping.bytes_mut()[..image.code.len()].copy_from_slice(&image.code);
        let start = mapping.start();
        let descriptors = image.descriptors.iter();
        let mut codes: Vec<_> = descriptors.clone().map(|it| it.code.map_or(0, |at| start + u64::from(at))).collect();
        let first = descriptor::Suspension::ALL[0].descriptor() as usize;
        codes[first..first + suspensions.len()].copy_from_slice(suspensions);
        let shape =
            |it: &curry_abi::Descriptor| Shape { fields: it.fields, selects: it.selects.unwrap_or(Shape::NO_SELECTOR) };
        let mut sites = vec![0; image.code.len() / 4 + 1];
        image.stack_maps.iter().for_each(|site| sites[site.offset as usize / 4] = site.frame + 1);
        let program = Program {
            image,
            mapping,
            codes,
            shapes: descriptors.map(shape).collect(),
            operations: image.names.iter().map(|name| Operation::named(name)).collect(),
            sites,
            constructors: OnceLock::new(),
        };
        let data = Slot(start + data_offset as u64);
        image.data.iter().enumerate().for_each(|(index, &word)| data.after(index).set(Value(word)));
        program.scan_nodes(data, data.after(image.data.len()), |slot| {
            if slot.get().is_pointer() {
                slot.set(Value(slot.get().0 + data.0));
            }
        });
        let is_protected = program.mapping.make_executable(0..data_offset)
            && program.mapping.make_read_only(data_offset..program.mapping.length());
        is_protected.then_some(program)
    }

    #[inline(always)]
    pub fn is_static(&self, address: u64) -> bool {
        address.wrapping_sub(self.mapping.start()) < self.mapping.length() as u64
    }

    #[inline(always)]
    pub fn shape(&self, head: Head) -> Shape {
        self.shapes[head.descriptor() as usize]
    }

    /// The words after this header. For a clone it is the header in its record that counts.
    #[inline(always)]
    pub fn size(&self, head: Head) -> usize {
        match head.kind() {
            kind::THUNK | kind::CONSTRUCTOR | kind::FUNCTION.. => self.shape(head).fields as usize,
            kind::BLACKHOLE | kind::VARIABLE => 0,
            kind::WATCHED | kind::PENDING | kind::FLOAT | kind::REFERENCE => 1,
            kind::CLONE_RECORD => clone::FIELDS,
            kind::BIG | kind::PARTIAL | kind::RECORD | kind::FRAME => head.size(),
            other => unreachable!("a node of kind {other:#x} has no size"),
        }
    }

    /// Visits the values in the node at `start`, whose header this is, and gives the end of the node.
    #[inline(always)]
    pub fn scan(&self, start: Slot, head: Head, mut visit: impl FnMut(Slot)) -> Slot {
        let (fields, size) = (start.after(1), self.size(head));
        let values = match head.kind() {
            kind::FLOAT | kind::BIG => 0,
            kind::CLONE_RECORD => clone::HEAD,
            kind::FRAME => {
                self.scan_frame(fields.after(frame::ADDRESS).get().0, fields.after(frame::BODY), &mut visit);
                frame::ADDRESS
            }
            _ => size,
        };
        (0..values).for_each(|index| visit(fields.after(index)));
        fields.after(size)
    }

    /// Visits the values in a run of nodes, none of which is a clone or has been updated.
    pub fn scan_nodes(&self, mut start: Slot, end: Slot, mut visit: impl FnMut(Slot)) {
        while start < end {
            start = self.scan(start, Head(start.get().0), &mut visit);
        }
    }

    /// Visits the values in the frame that goes on at this address.
    #[inline]
    pub fn scan_frame(&self, address: u64, body: Slot, visit: &mut impl FnMut(Slot)) {
        if self.is_static(address) {
            if let Some(index) = self.sites[(address - self.mapping.start()) as usize / 4].checked_sub(1) {
                self.image.frames[index as usize].iter().for_each(|&word| visit(body.after(word as usize)));
            }
        } else if address == platform::addresses().job {
            (1..JOB_WORDS).for_each(|index| visit(body.after(index)));
        } else {
            visit(body.after(1));
        }
    }

    pub fn constructors(&self) -> &Constructors {
        self.constructors.get_or_init(|| {
            let mut known = Constructors::default();
            for (index, descriptor) in self.image.descriptors.iter().enumerate() {
                let Some(curry_abi::Constructor { name, tag, notation, .. }) = descriptor.constructor.clone() else {
                    continue;
                };
                let notation = match notation {
                    Notation::Prefix => curry_host::Notation::Prefix,
                    Notation::Infix(precedence) => curry_host::Notation::Infix(precedence),
                    Notation::Record(labels) => curry_host::Notation::Record(labels),
                };
                let info = Arc::new(ConstructorInfo { name, tag, arity: descriptor.fields, notation });
                known.insert(index as u32, info);
            }
            known
        })
    }

    /// The descriptor of a constructor, with or without fields.
    pub fn constructor_of(&self, value: Value) -> Option<u32> {
        let is_nullary = value.0 as u8 == word::IMMEDIATE as u8;
        if value.is_data() { Some(value.head().descriptor()) } else { is_nullary.then(|| value.payload()) }
    }

    /// The descriptors of all constructors of the type that this one belongs to.
    pub fn siblings(&self, descriptor: u32) -> std::ops::Range<u32> {
        let constructor = self.image.descriptors[descriptor as usize].constructor.as_ref();
        constructor.map_or(0..0, |it| descriptor - it.tag..descriptor - it.tag + it.siblings)
    }
}
