//! The commands for editing.

use crate::process::Ending;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Ending {
    match command {}
}
