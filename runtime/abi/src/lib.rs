//! What Curry machine code and its runtime agree on.
