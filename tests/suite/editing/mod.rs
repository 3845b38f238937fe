//! The commands for editing, as a user runs them.
