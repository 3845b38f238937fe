//! The formatter, the language server and the documentation, as editors and browsers use them.

mod client;
mod corpus;
mod documenting;
mod editors;
mod fixes;
mod formatting;
mod protocol;
mod reading;
mod renaming;
mod revising;
mod typing;
