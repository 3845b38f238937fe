//! What the run of a property has shown.

mod events;
mod finding;

pub use finding::{Finding, Grade};
