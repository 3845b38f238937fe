//! The table of passes. A pass is a function from the [`Subject`] to whether it may have changed anything.

use crate::calls::Calls;
use crate::subject::Subject;
use crate::tree::Functions;
use crate::{
    constants, decide, fields, invert, localise, merge, outline, recursion, share, signature, sink, strict, unpack,
};

/// What a pass that has changed something may have done to the call graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Graph {
    /// It adds no function and no call, so the old graph is still a safe answer.
    Kept,
    Changed,
}

struct Row {
    pass: Pass,
    name: &'static str,
    summary: &'static str,
    graph: Graph,
    run: fn(&mut Subject) -> bool,
}

macro_rules! passes {
    ($($pass:ident, $name:literal, $graph:ident, $run:expr, $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass {
            $(#[doc = $summary] $pass,)*
        }

        const TABLE: &[Row] =
            &[$(Row { pass: Pass::$pass, name: $name, summary: $summary, graph: Graph::$graph, run: $run },)*];
    };
}

// In the order of their first runs.
passes! {
    Ground, "ground", Kept, |it| it.assume_ground(),
        "makes `==` as a constraint the plain test, if the program has no free variables";
    Instantiate, "instantiate", Changed, |it| it.instantiate(),
        "reads what the entry reaches; lifts local functions, inlines, and specialises to dictionaries";
    Invert, "invert", Changed, |it| it.change(invert::invert_patterns),
        "compiles functional patterns to matches";
    Decide, "decide", Changed, |it| it.change(|functions, calls, _| decide::decide_sets(functions, calls)),
        "replaces a set function that only tests, as that of a default rule does, by its tests";
    Append, "append", Changed, |it| it.change(recursion::pass_rests),
        "passes the rest of a list into a recursion under `++`";
    Arity, "arity", Changed, |it| it.raise_arities(),
        "gives more parameters to functions that return functions";
    UnpackJoins, "unpack-joins", Kept, |it| always(unpack::unpack_joins, it),
        "passes a product to a join point as its fields";
    Fuse, "fuse", Changed, |it| it.fuse(),
        "simplifies, specialises to closures, and fuses the producers of lists with their consumers";
    Fields, "fields", Kept, |it| it.change_from_entry(fields::evaluate_common_needs),
        "evaluates what all fields of a product need when it is built, if some field is always used";
    Unpack, "unpack", Kept, |it| it.change(|functions, calls, _| unpack::unpack_parameters(functions, calls)),
        "passes a product to a function as its fields";
    Simplify, "simplify", Changed, |it| it.simplify(false),
        "inlines and reduces; makes the tests of overlapping rules before their choice";
    Split, "split", Changed, |it| it.change(|functions, calls, _| recursion::split_before_suspensions(functions, calls)),
        "makes a function's first match before a choice is suspended for it";
    Wrap, "wrap", Changed, |it| it.change(signature::wrap_escaping_loops),
        "gives a loop a second name where it is a value, so that all its calls are known";
    Trim, "trim", Changed, |it| signature::trim(it.functions()),
        "drops the parameters that are dead or constant";
    Sink, "sink", Kept, |it| always(sink::sink, it),
        "moves each `let` to the branch that uses it";
    Strict, "strict", Kept, |it| always_with_calls(strict::evaluate_early, it),
        "evaluates early what is needed before anything can be noticed";
    Close, "close", Changed, |it| it.simplify(true),
        "simplifies, and specialises the function values that remain";
    Filter, "filter", Changed, |it| it.change(recursion::filter_choices),
        "moves the tests on a generated value into the function that chooses it";
    Hoist, "hoist", Changed, |it| it.change(recursion::hoist_invariants),
        "computes before a loop the products and quotients that are the same in each turn";
    Accumulate, "accumulate", Changed, |it| it.change(recursion::accumulate),
        "turns a sum or product of recursive results into a loop";
    Component, "component", Changed, |it| it.change(|functions, _, names| recursion::evaluate_components(functions, names)),
        "evaluates the component of a result that the caller needs at once";
    BaseCase, "base-case", Kept, |it| always(recursion::test_before_calls, it),
        "tests for the base case of a recursion before the call";
    Peek, "peek", Kept, |it| always(recursion::match_before_calls, it),
        "makes a callee's first match before the call, where that is the last side of a choice";
    Share, "share", Kept, |it| always_with_calls(share::share, it),
        "suspends deterministic calls before a choice, so that its alternatives share them";
    Localise, "localise", Changed, |it| it.change_from_entry(localise::localise_constants),
        "makes a constant a `let` in the one function that uses it, so that its value is not kept";
    Outline, "outline", Changed, |it| it.change(|functions, _, names| outline::outline_branches(functions, names)),
        "cuts very large functions into pieces";
    Merge, "merge", Changed, |it| merge::merge(it.functions()),
        "merges equal functions";
    Constants, "constants", Kept, |it| it.change_from_entry(constants::mark_shared),
        "marks the constants that are evaluated once for the whole run";
}

/// Runs a pass that does not tell whether it has changed anything.
fn always(pass: fn(&mut Functions), subject: &mut Subject) -> bool {
    pass(subject.functions());
    true
}

fn always_with_calls(pass: impl FnOnce(&mut Functions, &Calls), subject: &mut Subject) -> bool {
    subject.change(|functions, calls, _| pass(functions, calls));
    true
}

impl Pass {
    pub fn all() -> impl Iterator<Item = Pass> {
        TABLE.iter().map(|row| row.pass)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    /// Whether the other passes cannot do without it.
    pub fn is_required(self) -> bool {
        self == Pass::Instantiate
    }

    /// Whether it may have changed anything.
    pub(crate) fn apply(self, subject: &mut Subject) -> bool {
        let changed = (self.row().run)(subject);
        if changed && self.row().graph == Graph::Changed {
            subject.forget_calls();
        }
        changed
    }

    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}
