//! Finds the properties of a module, and writes the program that tests one on the inputs that it is given.

mod conversions;
mod find;
mod program;

pub use find::Property;
pub use program::Test;
