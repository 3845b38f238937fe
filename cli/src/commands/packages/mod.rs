//! The commands for packages.

use crate::process::Ending;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Ending {
    match command {}
}
