//! The order of the passes.
//!
//! First the program is made first-order, as far as that goes: dictionaries, further arguments and closures select
//! copies of functions, and lists between them are fused away. Only then can strictness see what a call needs. It runs
//! twice, with the recursions reshaped in between, and again while that uncovers products to unpack.

use crate::Pass::{self, *};
use crate::driver::{Driver, Halt};
use crate::limits::schedule::{FUSING_ROUNDS, LARGE_PROGRAM, UNPACKING_ROUNDS};

type Progress<T = ()> = Result<T, Halt>;

pub fn schedule(driver: &mut Driver) -> Progress {
    run_all(driver, &[Ground, Instantiate])?;
    let is_large = driver.nodes() > LARGE_PROGRAM;
    if is_large {
        driver.run(Merge)?;
    }
    run_all(driver, &[Invert, Decide, Append])?;
    make_first_order(driver, is_large)?;

    if !is_large {
        driver.run(Fields)?;
    }
    unpack(driver, is_large)?;
    driver.run(Split)?;
    make_strict(driver)?;

    unpack(driver, is_large)?;
    if !is_large && driver.run(Filter)? {
        run_all(driver, &[UnpackJoins, Simplify])?;
    }
    if !is_large {
        driver.run(Hoist)?;
    }
    if driver.has_choices() {
        run_all(driver, &[Sink, Split])?;
    }
    run_all(driver, &[Accumulate, Component, BaseCase, Peek])?;
    make_strict(driver)?;

    for _ in 0..UNPACKING_ROUNDS {
        if is_large || !unpack(driver, is_large)? {
            break;
        }
        make_strict(driver)?;
    }
    run_all(driver, &[Sink, Share, Localise, Outline, Merge, Constants])
}

fn make_first_order(driver: &mut Driver, is_large: bool) -> Progress {
    let nodes = driver.nodes();
    let affordable = FUSING_ROUNDS.into_iter().find(|&(_, most_nodes)| !is_large && nodes <= most_nodes);
    for _ in 0..affordable.map_or(1, |(rounds, _)| rounds) {
        let raised = driver.run(Arity)?;
        driver.run(UnpackJoins)?;
        let specialised = driver.run(Fuse)? && driver.has_specialised();
        if !raised && !specialised {
            break;
        }
    }
    Ok(())
}

/// Whether it found a product to unpack.
fn unpack(driver: &mut Driver, is_large: bool) -> Progress<bool> {
    let unpacked = driver.run(Unpack)?;
    if unpacked && !is_large {
        run_all(driver, &[UnpackJoins, Simplify])?;
    }
    Ok(unpacked)
}

fn make_strict(driver: &mut Driver) -> Progress {
    run_all(driver, &[Wrap, Trim, Sink, Strict, UnpackJoins, Close])
}

fn run_all(driver: &mut Driver, passes: &[Pass]) -> Progress {
    passes.iter().try_for_each(|&pass| driver.run(pass).map(drop))
}
