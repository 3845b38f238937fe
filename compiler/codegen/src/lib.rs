//! Core to H/N code, and H/N code to an image of machine code.
//!
//! `flatten` makes every evaluation and every node explicit, `facts` finds what is always evaluated and `ownership` what
//! needs no update, `emit` writes Cranelift's IR for each unit, and `link` lays the compiled units out.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod emit;
mod facts;
mod flatten;
mod graph;
mod link;
mod liveness;
mod ownership;
mod reach;
mod rules;
mod speculation;
mod tables;
mod target;
mod versions;

pub use rules::rules;

use curry_abi::Image;
use curry_core::{Level, Program, Symbol};
use emit::{Compiled, Whole};
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub level: Level,
    /// Count steps, shortcuts, allocations and matches.
    pub counters: bool,
}

/// Below this many units, starting threads costs more than it saves.
const WORTH_THREADS: usize = 24;

/// Compiles a program, or says which limit it exceeds.
pub fn compile(program: &Program, options: Options) -> Result<Image, String> {
    let whole = Whole::new(program, options);
    let compiled = compile_units(&whole, &whole.reach.units, false)?;
    link::link(whole, compiled)
}

/// The machine code of the functions that `wanted` names, with their suspended calls and lambdas.
pub fn assembly(program: &Program, options: Options, wanted: impl Fn(Symbol) -> bool) -> Result<String, String> {
    let whole = Whole::new(program, options);
    let units: Vec<_> = whole.reach.units.iter().copied().filter(|&unit| wanted(whole.flat.units[unit].name)).collect();
    let listings = units.iter().zip(compile_units(&whole, &units, true)?).map(|(&index, compiled)| {
        let unit = &whole.flat.units[index];
        let role = match unit.shape {
            graph::Shape::Function => "",
            graph::Shape::Thunk(_) => ", a suspended call",
            graph::Shape::Closure(_) => ", a function value",
        };
        format!("; {}{role} (unit {index})\n{}\n", unit.name, compiled.listing)
    });
    Ok(listings.collect())
}

fn compile_units(whole: &Whole, units: &[graph::UnitIndex], listing: bool) -> Result<Vec<Compiled>, String> {
    let target = target::host()?;
    let compile = |context: &mut _, &unit: &_| emit::compile(whole, &*target, context, unit, listing);
    if units.len() < WORTH_THREADS {
        let mut context = cranelift_codegen::Context::new();
        return units.iter().map(|unit| compile(&mut context, unit)).collect();
    }
    units.par_iter().with_min_len(4).map_init(cranelift_codegen::Context::new, compile).collect()
}
