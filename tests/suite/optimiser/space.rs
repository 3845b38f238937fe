//! Records, constants and very large functions.

use crate::helper::Project;
use crate::optimiser::counters::{counter, counter_with, keeps};

const COMPLEX: &str = "
    data Complex = Complex { re :: Float, im :: Float }

    times :: Complex -> Complex -> Complex
    times a b = Complex (re a * re b - im a * im b) (re a * im b + im a * re b)

    spin :: Int -> [Complex] -> [Complex]
    spin n zs = if n == 0 || any (\\z -> re z > 2) zs then zs else spin (n - 1) (map (\\z -> times z (times z z)) zs)

    endless :: Int -> Complex
    endless n = if n < 0 then Complex 0 0 else endless (n + 1)
    ";

#[test]
fn fields_that_need_the_same_records_are_computed_at_once() {
    let source = format!("{COMPLEX}\n    main = map (truncate . im) (spin 1000 [Complex 0 1, Complex 1 0]) :: [Int]");
    let allocations = ["", "--disable-pass fields"].map(|flags| counter_with(flags, &source, "allocations", "[1,0]"));
    assert!(3 * allocations[0] < 2 * allocations[1], "{allocations:?} allocations");
}

#[test]
fn a_record_of_which_no_field_is_used_stays_lazy() {
    let product = "(map (\\n -> times (endless n) (endless 1)) [1 .. 9])";
    keeps(
        COMPLEX,
        &[
            (&format!("foldr seq 1 {product}"), "1", 0),
            (&format!("length [() | Complex _ _ <- {product}]"), "9", 0),
            (&format!("foldr (\\(Complex a _) b -> if null [b] then a else b) 0.5 {product}"), "0.5", 0),
        ],
    );
}

#[test]
fn a_stream_that_one_function_uses_is_let_go() {
    let source = "
        naturals, evens :: [Int]
        naturals = 0 : map (+ 1) naturals
        evens    = zipWith (+) naturals naturals

        main = foldl (+) 0 (take 1000000 (zipWith (-) (tail evens) evens))
        ";
    let bytes = [source, "main = 2000000"].map(|source| counter(source, "peak-bytes", "2000000"));
    assert!(bytes[0] < bytes[1] + 8_000_000, "{bytes:?} bytes");
}

#[test]
fn a_table_of_many_rules_is_cut_into_pieces() {
    let rows = String::from_iter((0..700).map(|n| format!("  \"n{n}\" -> {n} + extra\n")));
    let source = format!("code extra word = case word of\n{rows}  _ -> length (reverse word) * extra\n");
    let goal = "map (code 2) (words \"n0 n345 n699 n700 x\")";
    let listing = Project::new(&source).output(&format!("curryc Main.curry --emit core -e '{goal}'"));
    let longest = listing.split("\n\n").map(|function| function.lines().count()).max();
    assert!(listing.lines().count() > 2000 && longest < Some(1000), "{longest:?} lines in one function");
    keeps(&source, &[(goal, "[2,347,701,8,2]", 0)]);
}

#[test]
fn a_wide_block_makes_code_in_proportion_to_its_size() {
    let block = |size: usize| {
        let binding = |n: usize| format!("  x{n} = if x{} > 5 then x{} else x{0} + 1\n", n - 1, n / 2);
        format!("f x0 = x{size}\n where\n{}main = map f [1, 9]", String::from_iter((1..=size).map(binding)))
    };
    let guard = |size: usize| {
        let equations = String::from_iter((0..size).map(|n| format!("x{n} =:= x{} + 1 & ", n + 1)));
        let names = Vec::from_iter((0..=size).map(|n| format!("x{n}"))).join(", ");
        format!("main :: Int\nmain | {equations}x{size} =:= 0 = x0 where {names} free")
    };
    for source in [&block as &dyn Fn(usize) -> String, &guard] {
        let projects = [220, 440].map(|size| Project::new(&source(size)));
        let lines = projects.each_ref().map(|it| it.output("curryc Main.curry --emit asm -e main").lines().count());
        assert!(2 * lines[1] < 5 * lines[0], "{lines:?} lines of machine code");
        assert_eq!(projects[0].output("curry run Main.curry"), projects[0].output("curry run Main.curry -O0"));
    }
}

#[test]
fn a_product_that_does_not_change_is_computed_once() {
    let source = "
        above :: Int -> Int -> Int
        above big n = if n == 0 || big * big < 0 then n else above big (n - 1)

        main = (above $! 2 ^ 4000) 1000 + (above $! 3 ^ 4000) 1000
        ";
    let listing = Project::new(source).output("curryc Main.curry --emit core -e main");
    let is_loop = |function: &&str| function.starts_with("above") && function.matches("above").count() > 1;
    let products =
        listing.split("\n\n").filter(is_loop).filter(|it| it.contains("primIntLess")).map(|it| it.contains("Multiply"));
    assert_eq!(Vec::from_iter(products), [false], "{listing}");
    keeps(source, &[("main", "0", 0), ("above failed 0", "0", 0), ("above (1 ? 2) 0", "0", 0)]);
}
