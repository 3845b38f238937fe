//! The step-by-step graph machine of Curry.
