//! Name resolution and type checking of Curry.
