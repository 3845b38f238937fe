//! Documentation of Curry modules as a static site.
