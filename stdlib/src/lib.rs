//! The Curry libraries, checked and optimised.
