//! Golden, property and end-to-end tests.
