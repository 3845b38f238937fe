//! The commands for editing.

mod document;
mod format;
mod server;

use crate::ending::Ending;

#[derive(clap::Subcommand)]
pub enum Command {
    Fmt(format::Arguments),
    Doc(document::Arguments),
    Lsp(server::Arguments),
}

pub fn run(command: Command) -> Ending {
    match command {
        Command::Fmt(arguments) => format::format(arguments),
        Command::Doc(arguments) => document::document(arguments),
        Command::Lsp(arguments) => server::serve(arguments),
    }
}
