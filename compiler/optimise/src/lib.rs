//! The whole-program optimiser of Curry Core.
