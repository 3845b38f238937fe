//! Lays compiled units out as an image.

use crate::emit::{Compiled, Target, Whole};
use crate::graph::Shape;
use crate::target;
use curry_abi::{Image, StackMap, descriptor};
use indexmap::IndexSet;

pub fn link(whole: Whole, compiled: Vec<Compiled>) -> Result<Image, String> {
    let Whole { flat, reach, options, .. } = whole;
    let (mut code, mut starts) = (vec![], vec![0; flat.units.len()]);
    for (&unit, piece) in reach.units.iter().zip(&compiled) {
        let alignment = if reach.safepoints[unit] { target::LOOP_ALIGNMENT } else { target::ALIGNMENT };
        code.resize(code.len().next_multiple_of(alignment), target::PADDING);
        starts[unit] = code.len();
        code.extend(&piece.code);
    }
    let mut descriptors = flat.tables.descriptors;
    if descriptors.len() > descriptor::LIMIT as usize {
        return Err(format!("the program has more than {} kinds of nodes", descriptor::LIMIT));
    }
    let data = Image::data_offset(code.len());
    let (mut stack_maps, mut frames) = (vec![], IndexSet::new());
    for (&unit, piece) in reach.units.iter().zip(compiled) {
        for reference in piece.references {
            let target = match reference.target {
                Target::Unit(callee) => starts[callee],
                Target::Data => data,
            };
            target::relocate(
                &mut code,
                reference.kind,
                starts[unit] + reference.offset,
                target as i64 + reference.addend,
            )?;
        }
        for (offset, words) in piece.stack_maps {
            stack_maps
                .push(StackMap { offset: starts[unit] as u32 + offset, frame: frames.insert_full(words).0 as u32 });
        }
        if let Shape::Thunk(index) | Shape::Closure(index) = flat.units[unit].shape {
            descriptors[index as usize].code = Some(starts[unit] as u32);
        }
    }
    let constant = |&unit: &usize| match flat.units[unit].shape {
        Shape::Thunk(index) => index,
        _ => unreachable!("a shared constant is a suspended call"),
    };
    Ok(Image {
        code,
        data: flat.tables.data,
        descriptors,
        stack_maps,
        frames: frames.into_iter().collect(),
        constants: flat.constants.iter().map(constant).collect(),
        names: flat.tables.names.into_iter().collect(),
        logical: flat.logical,
        has_unsafe_effects: flat.has_unsafe_effects,
        counts: options.counters,
    })
}
