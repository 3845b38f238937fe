//! Generates searches without an end, in which a value is planted at a known depth. A seed always gives the same program.
//!
//! The other alternatives branch for ever, loop, recurse to the left, grow, wait, or fail. With the program comes a bound on
//! the work that the default search may take, which follows from how many alternatives are no deeper than the value.

use crate::program::{Expression, Function, Part, Program};
use crate::types::Type;

/// In the native machine's words of work: its first turn, and what it may spend for each alternative that is no deeper than
/// the value. A loop among those gets more than one visit, and the deep lane has its share.
const FIRST_TURN: u64 = 24 << 20;
const FOR_AN_ALTERNATIVE: u64 = 16_000;

/// The value lies behind at most so many choices of two.
const DEEPEST: u32 = 11;

/// Alternatives of type `Bool` without a value, over an `Int` called `s`. The preamble has their functions.
const BARREN: &[&str] = &[
    "failed",
    "spin s",
    "loop",
    "pile [s]",
    "sink s > 0",
    "leftward s",
    "bushy s",
    "solve (from s < 0)",
    "solve (head (filter (< 0) (iterate square (s + 2))) > 0)",
    "(const False $!! repeat s) &> failed",
    "(let { t = Node t s t } in _ =:= t) &> failed",
    "(repeat s =:= repeat s) &> failed",
    "(_ =:= iterate (+ 1) s) &> failed",
    "(_ + s > 0)",
    "length (allValues (from s)) < 0",
    "notEmpty (set1 bushy s)",
    "solve (length (reverse (word s)) < 0)",
];

/// Ways to ask for the value of `@`, which is `True`. The last two put it behind an alternative that never ends.
const CONTEXTS: &[&str] = &[
    "@",
    "@",
    "@",
    "head (allValues @)",
    "notEmpty (set1 (\\() -> @) ())",
    "valueOf True (set1 (\\() -> @) ())",
    "head (allValues (notEmpty (set1 (\\() -> @) ())))",
    "notEmpty (set1 (\\x -> x ? @) (failed :: Bool))",
    "notEmpty (set1 (\\x -> (x + 1 > (0 :: Int)) ? @) _)",
    "selectValue (set1 (\\x -> x) @)",
    "(let { x, y :: Bool; x, y free } in (y =:= (if x then True else failed) & x =:= @) &> y)",
    "notEmpty (set1 (\\x -> x ? @) (spin 0))",
    "notEmpty (set1 (\\x -> notEmpty (set1 (\\y -> y ? @) x)) (bushy 0))",
];

/// A search, and how many alternatives are no deeper than its value.
struct Search {
    goal: String,
    alternatives: u64,
}

struct Planter {
    random: fastrand::Rng,
    seed: u64,
    functions: Vec<Function>,
}

pub fn generate(seed: u64) -> Program {
    let mut planter = Planter { random: fastrand::Rng::with_seed(seed), seed, functions: vec![] };
    let kind = planter.random.u32(..10);
    let Search { goal, alternatives } = match kind {
        0..5 => planter.states(),
        5..8 => planter.terms(),
        8 => planter.generators(),
        _ => planter.deep_to_the_left(),
    };
    // Behind an alternative that never ends, neither lane comes to a deep value.
    let context = planter.one_of(if kind == 9 { &CONTEXTS[..CONTEXTS.len() - 2] } else { CONTEXTS });
    // Each search around it gives it part of its time, and has a first turn of its own. That may last three times as long
    // if it ends in a huge product, and an argument outside gets as much again.
    let searches = 1 + context.matches("set1").count() as u64 + context.matches("allValues").count() as u64;
    let most_work = (4 * FIRST_TURN + FOR_AN_ALTERNATIVE * alternatives) * searches;
    let goal = Expression::text(&Type::Bool, context.replace('@', &format!("({goal})")));
    Program { seed, functions: planter.functions, goal, is_ordered: false, most_work: Some(most_work) }
}

impl Planter {
    fn one_of<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.random.usize(..all.len())]
    }

    fn name(&self, number: usize) -> String {
        format!("f{}_{number}", self.seed)
    }

    fn define(&mut self, name: String, signature: &str, rules: impl IntoIterator<Item = String>) {
        let rules = rules.into_iter().map(|rule| vec![Part::Text(rule)]).collect();
        self.functions.push(Function { name, signature: signature.into(), rules });
    }

    /// The depth of one of so many alternatives, in choices of two.
    fn depth(index: usize, count: usize) -> u32 {
        (index + 1).min(count - 1) as u32
    }

    /// Functions that call each other with a number, which records the path so far. One path leads to the value.
    fn states(&mut self) -> Search {
        let count = self.random.usize(1..=3);
        let mut branches = |_| {
            let mut all: Vec<_> = (0..self.random.usize(2..=4))
                .map(|index| (index == 0 || self.random.u32(..5) < 3).then(|| self.random.usize(..count)))
                .collect();
            self.random.shuffle(&mut all);
            all
        };
        let graph: Vec<Vec<Option<usize>>> = (0..count).map(&mut branches).collect();
        let (mut at, mut state, mut depth, wanted) = (0, 1u64, 0, self.random.u32(3..=DEEPEST - 3));
        while depth < wanted {
            let calls: Vec<_> = graph[at].iter().enumerate().filter_map(|(index, to)| Some((index, (*to)?))).collect();
            let (index, callee) = self.one_of(&calls);
            depth += Self::depth(index, graph[at].len());
            (at, state) = (callee, 5 * state + index as u64);
        }
        // What the value takes after its last choice. Each loop that is no deeper gets as much.
        let rounds = if depth <= 5 { self.one_of(&[0, 300, 2_000]) } else { self.one_of(&[0, 0, 100]) };
        for (number, branches) in graph.iter().enumerate() {
            let mut side = |(index, callee): (usize, &Option<usize>)| match *callee {
                Some(callee) => {
                    let context = self.one_of(&["@", "@", "(@) && True", "not (not (@))"]);
                    context.replace('@', &format!("{} $! after s {index}", self.name(callee)))
                }
                None => self.one_of(BARREN).to_owned(),
            };
            let sides: Vec<_> = branches.iter().enumerate().map(&mut side).collect();
            let (name, chooser) = (self.name(number), self.name(count + number));
            let found = format!("countdown {rounds} == 0");
            self.define(name, "Int -> Bool", [format!("s = if s == {state} then {found} else {chooser} s")]);
            self.choose_among(chooser, &sides);
        }
        Search { goal: format!("{} 1", self.name(0)), alternatives: (2 << depth) * (1 + rounds / 50) }
    }

    /// Defines a function of `s` that chooses among expressions, in one of the ways that a program can.
    fn choose_among(&mut self, name: String, sides: &[String]) {
        let bracketed: Vec<_> = sides.iter().map(|side| format!("({side})")).collect();
        let rules = match (self.random.u32(..4), &bracketed[..]) {
            (0, [no, yes]) => vec![format!("s = fcase _ of {{ False -> {no}; True -> {yes} }}")],
            (0, [red, green, blue]) => {
                vec![format!("s = fcase _ of {{ Red -> {red}; Green -> {green}; Blue -> {blue} }}")]
            }
            (1, _) => vec![format!("s = foldr1 (?) [{}]", bracketed.join(", "))],
            (2, _) => vec![format!("s = {}", bracketed.join(" ? "))],
            _ => sides.iter().map(|side| format!("s = {side}")).collect(),
        };
        self.define(name, "Int -> Bool", rules);
    }

    /// Generates trees, or narrows one, and tests each only when it is complete.
    fn terms(&mut self) -> Search {
        let (name, narrows) = (self.name(0), self.random.bool());
        let mut shapes = vec![("Tip", 0), ("Stem", 1), ("Fork", 2)];
        if !narrows {
            shapes.remove(self.random.usize(1..=2));
            shapes.extend(self.random.bool().then_some(("Twig", 1)));
            self.random.shuffle(&mut shapes);
            let rules = shapes.iter().map(|&(shape, fields)| format!("= {shape}{}", format!(" {name}").repeat(fields)));
            self.define(name.clone(), "Plant", rules.collect::<Vec<_>>());
        } else {
            // As the preamble declares them.
            shapes = vec![("Fork", 2), ("Stem", 1), ("Twig", 1), ("Tip", 0)];
        }
        let (term, depth) = loop {
            let mut depth = 0;
            let term = self.term(&shapes, &mut depth);
            if (3..=DEEPEST).contains(&depth) {
                break (term, depth);
            }
        };
        let source = if narrows { "p free".to_owned() } else { format!("p = {name}") };
        let test = self.one_of(&["solve (reverse (spell p) == reverse (spell @))", "girth p > 0 &> p =:= @"]);
        Search {
            goal: format!("let {{ p :: Plant; {source} }} in {}", test.replace('@', &term)),
            alternatives: 2 << depth,
        }
    }

    fn term(&mut self, shapes: &[(&str, usize)], depth: &mut u32) -> String {
        let index = match *depth > DEEPEST {
            true => shapes.iter().position(|&(_, fields)| fields == 0).expect("a tip is among the shapes"),
            false => self.random.usize(..shapes.len()),
        };
        *depth += Self::depth(index, shapes.len());
        let (shape, fields) = shapes[index];
        format!("({shape}{})", (0..fields).map(|_| format!(" {}", self.term(shapes, depth))).collect::<String>())
    }

    /// Unbounded generators, one inside the other. The optimiser makes a loop of the innermost.
    fn generators(&mut self) -> Search {
        let [a, b, c] = [(); 3].map(|()| self.random.u64(..12));
        let goal = format!(
            "let {{ a = from 0; b = from 0; c = from 0 }} in solve (a + 100 * b + 10000 * c == {})",
            a + 100 * b + 10000 * c
        );
        Search { goal, alternatives: (a + b + c + 4).pow(3) / 3 }
    }

    /// The value is among the first leaves of a tree that is too large to search.
    fn deep_to_the_left(&mut self) -> Search {
        let (height, leaf) = (self.random.u32(40..200), self.random.u64(..1 << self.random.clone().u32(4..16)));
        let goal =
            format!("solve (foldl (\\n bit -> 2 * n + bit) 0 (bits {height}) == {leaf}) ? {}", self.one_of(BARREN));
        Search { goal: format!("let {{ s = 1 :: Int }} in {goal}"), alternatives: leaf / 4 }
    }
}
