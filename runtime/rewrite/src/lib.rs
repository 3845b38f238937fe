//! Curry modules as term rewriting systems, under five strategies.
