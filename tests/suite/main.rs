//! The tests that run the commands as a user does. All go through [`helper`].

mod command_line;
pub mod helper;
