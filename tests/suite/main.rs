//! The tests that run the commands as a user does. All go through [`helper`].

mod checking;
mod command_line;
mod documents;
mod explanations;
mod generated;
mod graph_machine;
pub mod helper;
mod library;
mod library_interface;
mod lowering;
mod rewriting;
mod trace;
