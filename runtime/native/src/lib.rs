//! The native machine of Curry: heap, search and loader.
