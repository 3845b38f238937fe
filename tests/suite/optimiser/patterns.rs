//! Functional patterns as matches, and the choices around a test.

use crate::helper::{Project, quoted};
use crate::optimiser::counters::{counter, counter_with, keeps};

const PATTERNS: &str = "
    data Tree = Leaf Int | Node Tree Tree deriving Show
    data Turn = L | R deriving Show

    final (_ ++ [x])                        = x
    halves (xs ++ x : ys)                   = (xs, x, ys)
    find key (_ ++ [(key, value)] ++ _)     = value
    twin (_ ++ [x] ++ _ ++ [x] ++ _)        = x
    stem (word ++ \"ing\")                  = word
    mirrored (reverse xs)                   = xs
    same (double x)                         = x
    both (double (0 ? 1))                   = True
    named (_ ++ whole@[_, 2])               = whole
    leaf (graft tree path (Leaf n))         = (path, n, graft tree path (Leaf 0))
    counted (replicate 2 x)                 = x

    double x = (x, x)

    graft _          []      x = x
    graft (Node l r) (L : p) x = Node (graft l p x) r
    graft (Node l r) (R : p) x = Node l (graft r p x)
    ";

#[test]
fn a_compiled_pattern_keeps_its_values_their_order_and_its_laziness() {
    keeps(
        PATTERNS,
        &[
            ("final [failed, 2]", "2", 0),
            ("final ([1] ? [2, 3] ? [4])", "1 4 3", 0),
            ("halves \"ab\"", "(\"\",'a',\"b\") (\"a\",'b',\"\")", 0),
            ("find 1 [(1, 'a'), (2, failed), (0 ? 1, 'c')]", "'a' 'c'", 0),
            ("twin [1, 2, 2, 1]", "1 2", 0),
            ("stem \"singing\"", "\"sing\"", 0),
            ("(same (1, 1 ? 2), both (0, 1 ? 0))", "(1,True)", 0),
            ("named [0, 1, 2]", "[1,2]", 0),
            ("counted \"aa\"", "'a'", 0),
            ("leaf (Node (Leaf 1) (Leaf 2))", "([L],1,Node (Leaf 0) (Leaf 2)) ([R],2,Node (Leaf 1) (Leaf 0))", 0),
            ("let x free in twin [x, True]", "True", 0),
        ],
    );
}

#[test]
fn a_pattern_is_narrowed_at_run_time_only_if_it_must_be() {
    let project = Project::new(PATTERNS);
    let narrows =
        |goal| project.output(&format!("curryc Main.curry --emit core -e {}", quoted(goal))).contains("primLazyUnify");
    for goal in ["halves [1]", "find 1 [(1, 2)]", "twin [1]", "stem \"\"", "leaf (Leaf 1)", "final [_, True]"] {
        assert!(!narrows(goal), "{goal}");
    }
    assert!(narrows("mirrored [1]"));
    // The first field waits for what the second binds.
    let threads = "same (let x free in (if x then 1 else 2, x =:= True &> 1))";
    assert!(narrows(threads));
    keeps(PATTERNS, &[("let x free in stem ['a', if x then 'i' else 'o', 'n', x =:= True &> 'g']", "\"a\"", 0)]);
}

#[test]
fn a_pattern_with_one_solution_leaves_no_choice() {
    let source = "
        final (_ ++ [x]) = x
        main = length (filter (\\text -> final text == '7') (map show [1 .. 1000]))
        ";
    assert_eq!(counter(source, "choices", "100"), 0);
}

#[test]
fn the_last_value_of_a_generator_leaves_no_choice() {
    let source = "
        member :: [a] -> a
        member (x : _)  = x
        member (_ : xs) = member xs

        main = foldr (+) 0 (map member (map (: []) [1 .. 1000]))
        ";
    assert_eq!(counter(source, "choices", "500500"), 0);
}

#[test]
fn a_choice_that_a_test_needs_is_not_suspended() {
    let source = "
        walk :: Int -> Int -> [Int] -> Int
        walk n here seen | n == 0              = here
                         | next `notElem` seen = walk (n - 1) next (here : seen)
         where next = here + (1 ? -1 ? 100 ? -100)

        main = solve (walk 6 0 [] == 6)
        ";
    let clones = ["", "--disable-pass split"].map(|flags| counter_with(flags, source, "clones", "True"));
    assert!(2 * clones[0] < clones[1], "{clones:?} clones");
}

#[test]
fn a_component_of_any_product_is_handed_on_in_a_loop() {
    let source = "
        pick :: [a] -> ([a], a, [a])
        pick (x : xs) = ([], x, xs) ? (x : before, y, after) where (before, y, after) = pick xs

        main | y == 200 = length (before ++ after) where (before, y, after) = pick [1 .. 300]
        ";
    let allocations = counter(source, "allocations", "299");
    assert!(allocations < 5000, "{allocations} allocations");
    keeps(source, &[("case pick [1 .. 3] of (a, y, b) | y > 1 -> (a, y, b)", "([1],2,[3]) ([1,2],3,[])", 0)]);
}

#[test]
fn alternatives_share_a_filtered_list() {
    let source = "
        main | digit `notElem` [n | n <- [1 .. 20000], n `mod` 5000 == 0] && digit == 50 = True
         where digit = anyOf [1 .. 50]
        ";
    let matches = counter(source, "matches", "True");
    assert!(matches < 100_000, "{matches} matches");
}

const DEFAULTS: &str = "
    {-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}

    kind :: Int -> [Int] -> Char
    kind n _        | n `mod` 3 == 0 = 'a'
    kind n (_ : ms) | n `elem` ms    = 'b'
    kind'default _ _                 = 'c'

    first :: [Int] -> Char
    first ns | head ns > 0 = 'a'
    first'default _        = 'c'

    sign :: Bool -> Int -> Char
    sign True n | n > 0 = 'p'
    sign'default _ _    = 'c'

    main = length (filter (== 'c') [sign True (n `mod` 4) | n <- [1 .. 1000]])
    ";

#[test]
fn a_default_rule_beside_plain_guards_starts_no_search() {
    assert_eq!(counter(DEFAULTS, "choices", "250"), 0);
    keeps(
        DEFAULTS,
        &[
            ("sign True (0 ? 1)", "'p' 'c'", 0),
            ("sign True failed", "", 2),
            ("sign False failed", "'c'", 0),
            ("sign b 0 where b free", "{b=True} 'c' {b=False} 'c'", 0),
            ("map (`kind` [1, 2]) [1, 2, 3]", "\"cba\"", 0),
            ("map first [[], [0], [1]]", "\"cca\"", 0),
        ],
    );
}
