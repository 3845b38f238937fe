//! The commands for packages, as a user runs them.
