//! Finds, checks and links Curry modules.
