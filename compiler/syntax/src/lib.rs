//! The lexer and parser of Curry.
