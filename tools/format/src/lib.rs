//! The formatter of Curry source text.
