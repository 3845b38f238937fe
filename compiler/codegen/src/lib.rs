//! Curry Core to H/N code and machine code.
