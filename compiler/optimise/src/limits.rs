//! Every limit of the optimiser. None bears on what a program means: past a limit, code stays as it is.
//!
//! *Nodes* count the subexpressions of Core. A *size* estimates machine code, and comes from `occurrence`.

pub mod schedule {
    /// A program with more nodes gets one round of fusion, two of strictness, and no `fields`, `filter` or `hoist`.
    pub const LARGE_PROGRAM: usize = 30_000;
    /// The most rounds of fusion, for programs of up to so many nodes.
    pub const FUSING_ROUNDS: [(usize, usize); 2] = [(4, 8_000), (2, LARGE_PROGRAM)];
    /// The most rounds of strictness after the first two.
    pub const UNPACKING_ROUNDS: usize = 2;
}

/// What one round may add to the program.
pub mod budget {
    /// The size that any program may grow by.
    pub const FIRST_GRANT: i64 = 10_000;
    /// The size of instances that each unit of size earns when it is read.
    pub const INSTANCES_PER_SIZE: i64 = 8;
    /// The size that must be read to earn one unit of growth. Later rounds pay more, since their growth multiplies.
    pub const FIRST_PRICE: i64 = 2;
    pub const LATER_PRICE: i64 = 16;
    /// The most times that a function is simplified in one round.
    pub const SIMPLIFICATIONS: usize = 4;
}

pub mod inlining {
    /// The size that may be inlined into any function in one go, and for each unit of its size before the first.
    pub const BASE_FUEL: i64 = 2000;
    pub const FUEL_PER_SIZE: i64 = 20;
    /// How deep unfoldings may nest.
    pub const DEPTH: u32 = 40;
    /// The largest function that moves to its only use.
    pub const MOVED_SIZE: u32 = 500;
    /// The size past which nothing more moves into a function.
    pub const HOST_SIZE: u32 = 1200;
    /// What a suspended expression or a closure adds to the size: each becomes a piece of code of its own.
    pub const NODE_SIZE: u32 = 4;
}

/// The size that is worth inlining: the first two always, and each other for something that inlining may remove.
pub mod allowance {
    pub const CALL: u32 = 6;
    pub const ARGUMENT: u32 = 2;
    pub const KNOWN_CALL: u32 = 60;
    pub const SUSPENDED_CALL: u32 = 30;
    pub const MATCH: u32 = 24;
    pub const CONSTANT: u32 = 4;
    pub const RESULT: u32 = 16;
}

pub mod binding {
    /// A value of at most this size is copied into the branches that use it once each, if there are at most so many.
    pub const COPIED_SIZE: i32 = 12;
    pub const COPIES: u32 = 4;
    /// How deep the fields of a named constructor are named too.
    pub const NAMED_DEPTH: u32 = 2;
    /// The most cheap bindings that move out of a suspension.
    pub const CHEAP_BINDINGS: usize = 12;
    /// The largest expression, apart from a call, that is computed again at each application of its value.
    pub const DEFERRED_NODES: usize = 80;
    /// How many of the latest computations, and of the patterns that a value has not matched, are remembered.
    pub const MEMORY: usize = 16;
}

pub mod join {
    /// An alternative or a join point of at most this size is copied to where it is reached.
    pub const COPIED_SIZE: i32 = 4;
    /// A case with more branches than this is not repeated for each unknown scrutinee.
    pub const REPEATED_BRANCHES: usize = 3;
}

pub mod choice {
    /// How many nodes are looked at to see whether a side fails, or may fail at once.
    pub const LOOKAHEAD: u32 = 48;
    /// The most choices that one may become.
    pub const COPIES: usize = 3;
}

pub mod unrolling {
    /// The most cells, and the largest size of all turns together.
    pub const CELLS: u32 = 6;
    pub const UNROLLED_SIZE: u32 = 64;
    /// Both are so many times larger where the elements may choose: a suspended choice costs far more than a cell.
    pub const WHILE_SEARCHING: u32 = 3;
}

pub mod specialising {
    /// The most closures within one shape.
    pub const CLOSURES: usize = 12;
    /// A constructor is taken apart only while the call has at most this many arguments.
    pub const ARGUMENTS: usize = 8;
    /// The most results of an argument that a consumer is moved to.
    pub const RESULTS: u32 = 4;
    /// A larger loop is not copied for a constructor.
    pub const LOOP_SIZE: u32 = 80;
    /// The longest chain of specialisations.
    pub const GENERATIONS: u32 = 14;
    /// The deepest dictionary that counts as known.
    pub const DICTIONARY_DEPTH: u32 = 8;
    /// How often a function may call itself at ever larger types before its dictionaries are passed at run time.
    pub const GROWING_CALLS: usize = 3;
    /// How many of the enclosing calls are searched for those.
    pub const ENCLOSING_CALLS: usize = 64;
    /// The most further arguments that a copy takes.
    pub const EXTRA_PARAMETERS: usize = 8;
    /// A larger lambda is not copied into a function of its own.
    pub const LAMBDA_NODES: usize = 1500;
    /// How many parameters one question about the fate of an argument may look at.
    pub const SEARCH_LIMIT: usize = 48;
}

pub mod fusion {
    /// The largest fused function, before it is simplified.
    pub const FUSED_SIZE: u32 = 400;
    pub const FUSED_PARAMETERS: usize = 12;
    /// The most functions that may take turns in producing one list.
    pub const FAMILY_LIMIT: usize = 8;
}

pub mod strict {
    /// The most variables in one demand.
    pub const NEEDS: usize = 24;
    /// A recursive group whose demands have not settled by then gets none.
    pub const ITERATIONS: usize = 10;
    /// The largest cheap expression that is evaluated without being needed.
    pub const EAGER_NODES: usize = 40;
    /// How many nodes at the start of a choice are searched for tests.
    pub const TESTS: usize = 24;
}

pub mod fields {
    /// The most nodes that are searched for the evaluation of a field, and that a product with its fields may have.
    pub const LOOKAHEAD: u32 = 300;
}

pub mod unpack {
    /// A function does not get more parameters than this.
    pub const PARAMETERS: usize = 8;
}

pub mod invert {
    /// The most steps of narrowing for one pattern, and how deep they may nest.
    pub const FUEL: u32 = 4000;
    pub const NESTING: u32 = 100;
    /// The most cells in a pattern, at any step.
    pub const CELLS: usize = 400;
    /// The most functions that one pattern becomes.
    pub const STATES: usize = 24;
    /// At this attempt, no match is tried that depends on the flow analysis.
    pub const ATTEMPTS: usize = 3;
}

pub mod append {
    /// The largest function that is changed or copied.
    pub const NODES: usize = 600;
}

pub mod hoist {
    /// A loop does not get more parameters than this.
    pub const PARAMETERS: usize = 8;
}

pub mod accumulate {
    /// The most functions that hand one accumulator to each other.
    pub const FAMILY: usize = 6;
}

pub mod component {
    /// The largest function that is copied.
    pub const NODES: usize = 200;
}

pub mod exit {
    /// The most nodes in a base case.
    pub const BASE_NODES: usize = 10;
    /// The most steps before the test.
    pub const STEPS: usize = 6;
    /// The most calls in one function that get a copy of it.
    pub const CALLS: usize = 4;
}

pub mod split {
    /// The largest callee, and the largest rest of its caller, that is copied; and the most copies.
    pub const NODES: usize = 100;
    pub const OUTCOMES: usize = 3;
}

pub mod filter {
    /// The largest function that is copied.
    pub const NODES: usize = 80;
    /// The most steps of tests in all its results together.
    pub const STEPS: u32 = 64;
    pub const PARAMETERS: usize = 12;
}

pub mod share {
    /// The largest expression that is moved or repeated.
    pub const NODES: usize = 120;
    /// The most steps that are repeated for one call.
    pub const REPEATED_STEPS: usize = 16;
}

pub mod wide {
    /// A block of bindings stays a graph if more variables than this are live at once.
    pub const LIVE_VARIABLES: usize = 48;
    /// A larger operand in it gets a name.
    pub const OPERAND_NODES: usize = 40;
}

pub mod outline {
    /// A larger function is cut into pieces of about the second size.
    pub const FUNCTION_NODES: usize = 2500;
    pub const PIECE_NODES: usize = 400;
    /// A branch stays if it is smaller, or has more variables.
    pub const SMALLEST_PIECE: usize = 12;
    pub const PARAMETERS: usize = 32;
}

pub mod merge {
    /// Longer chains of functions that look alike are left as they are.
    pub const REFINEMENTS: usize = 40;
}
