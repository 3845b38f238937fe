//! Packages: what is installed is found, the package manager, currypp, and the front end for other people's tools.

mod faults;
mod frontend;
mod installed;
mod manager;
mod preprocessor;
mod projects;
pub mod registry;
