//! The tests that run the commands as a user does. All go through [`helper`].

mod answers;
mod checking;
mod command_line;
mod conformance;
mod documents;
mod executables;
mod explanations;
mod faults;
mod generated;
mod graph_machine;
pub mod helper;
mod installation;
mod library;
mod library_interface;
mod lowering;
mod machine_faults;
mod memory_limit;
mod modules;
mod native_machine;
mod optimiser;
mod prompt;
mod properties;
mod rewriting;
mod source_files;
mod terminal;
mod trace;
mod workers;
