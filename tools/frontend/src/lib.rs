//! Modules as FlatCurry and AbstractCurry, for the tools that read them.
