//! The commands curry and curryc.
