//! The subcommands of `curry`, and `curryc`.

pub mod build;
pub mod check;
pub mod describe;
pub mod editing;
pub mod packages;
pub mod rewrite;
pub mod run;
pub mod test;
pub mod trace;
