//! The native machine and its code generator: counters that guard their mechanisms, and their rare paths.

use crate::helper::{Project, golden};

pub struct Counted {
    pub output: String,
    messages: String,
}

impl Counted {
    pub fn of(source: &str, arguments: &str) -> Counted {
        let ran = Project::new(source).run(&format!("curry run Main.curry --stats {arguments}"));
        assert_eq!(ran.status, 0, "{}", ran.messages);
        Counted { output: ran.output, messages: ran.messages }
    }

    pub fn figure(&self, name: &str) -> u64 {
        let figure = self.messages.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        figure.unwrap_or_else(|| panic!("no {name} in {}", self.messages)).parse().unwrap()
    }

    fn all_steps(&self) -> u64 {
        self.figure("steps") + self.figure("shortcuts")
    }
}

const SHORTCUTTING: &str = include_str!("../../benches/harness/programs/Shortcutting.curry");
const MEGABYTE: u64 = 1 << 20;

/// The allocations at each level, less those for the input.
fn allocations(goal: &str, input: &str) -> [u64; 3] {
    ["-O0", "-O1", "-O2"].map(|level| {
        let [all, aside] = [goal, input].map(|goal| Counted::of(SHORTCUTTING, &format!("{level} -e '{goal}'")));
        assert_eq!(all.figure("shortcuts") == 0, level == "-O0", "{level}: {}", all.messages);
        all.figure("allocations").saturating_sub(aside.figure("allocations"))
    })
}

#[test]
fn shortcutting_saves_what_the_paper_saves_on_length() {
    let [plain, shortcut, optimised] = allocations("lengthOfBoth 10000", "input 10000");
    assert!(
        plain >= 20_000 && 20 * shortcut <= 16 * plain && 20 * optimised <= 12 * plain,
        "{plain} {shortcut} {optimised}"
    );
}

#[test]
fn shortcutting_saves_what_the_paper_saves_on_fib() {
    let [plain, shortcut, optimised] = allocations("fib 20", "fib 1");
    assert!(
        plain >= 20_000 && 24 * shortcut <= 22 * plain && 24 * optimised <= 10 * plain,
        "{plain} {shortcut} {optimised}"
    );
}

#[test]
fn rules_in_the_notation_of_the_paper() {
    let source = "
        size :: [a] -> Int
        size []       = 0
        size (_ : xs) = 1 + size xs

        first :: [a] -> a
        first (x : _) = x
    ";
    golden!(
        source,
        "curryc Main.curry -O0 --emit hn",
        "curryc Main.curry -O1 --emit hn",
        "curryc Main.curry --emit hn"
    );
}

#[test]
fn a_float_loop_has_float_instructions_and_builds_nothing() {
    let source = "
        go :: Int -> Float -> Float -> Float
        go n x y | n == 0 || x > 1.0e9 = x
                 | otherwise           = go (n - 1) (x + y) (y * 0.5 + 1.0)
    ";
    let counted = Counted::of(source, "-e 'go 100000 0.0 2.0'");
    assert_eq!(counted.output, "200000.0\n");
    assert!(counted.figure("allocations") < 100, "{}", counted.messages);
    let code = Project::new(source).run("curryc Main.curry --emit asm").output;
    assert!(code.contains("; Main.go") && code.contains("mulsd"), "{code}");
}

#[test]
fn counters_are_compiled_in_only_when_asked_for() {
    let project = Project::new("main = print (length [1 .. 10])");
    assert_eq!(project.run("curryc Main.curry -o plain && ./plain").messages, "");
    assert!(project.run("curryc Main.curry -o counting --stats && ./counting").messages.contains("allocations: "));
    assert!(!project.run("CURRY_FLAGS=--stats ./plain").messages.contains("allocations: "));
}

#[test]
fn long_loops_and_streams_take_constant_space() {
    let source = "
        import Data.IORef

        count :: Int -> [a] -> Int
        count n []       = n
        count n (_ : xs) = (count $! n + 1) xs

        halves :: [Int] -> Int
        halves xs = let (low, high) = span (< 2000000) xs in count 0 low + head high

        searching :: Int -> IO ()
        searching n | n == 0    = putStrLn \"done\"
                    | otherwise = (newIORef $! solve (anyOf [1 .. 3] == 2)) >> searching (n - 1)
    ";
    for (goal, result) in [
        ("-O0 -e 'count 0 [1 .. 3000000]'", "3000000"),
        ("-e 'count 0 (filter even [1 .. 30000000])'", "15000000"),
        ("-O1 -e 'halves [1 ..]'", "3999999"),
        ("-e 'searching 300000'", "done"),
    ] {
        let counted = Counted::of(source, goal);
        assert_eq!(counted.output.trim(), result);
        assert!(counted.figure("peak-bytes") < 40 * MEGABYTE, "{goal}: {}", counted.messages);
    }
}

#[test]
fn big_integers_are_collected_while_a_recursion_returns() {
    let source = "
        sums :: Int -> Int
        sums n = if n == 0 then 2 ^ 100000 else let s = sums (n - 1) in s - s `mod` 2 + 2
    ";
    let counted = Counted::of(source, "-e 'sums 3000 - 2 ^ 100000'");
    assert_eq!(counted.output, "6000\n");
    assert!(counted.figure("collections") > 20, "{}", counted.messages);
}

#[test]
fn loops_leave_their_small_version_at_the_border() {
    let source = "
        up, down :: Int -> Int -> [Int]
        up   k n = if k == 0 then [] else if n < 0 then [] else n : up (k - 1) (n + 1)
        down k n = if k == 0 then [] else if n > 0 then [] else n `div` 3 : down (k - 1) (n - 1)

        squares :: Int -> Int -> Int
        squares k n = if k <= 0 then n `mod` 1000000007 else squares (k - 1) (n * n + k)
    ";
    let goal = "(up 3 (2 ^ 62 - 2), down 3 (1 - 2 ^ 62), squares 9 3)";
    golden!(
        source,
        format!("curry run Main.curry -e '{goal}'"),
        format!("curry run Main.curry --engine graph -e '{goal}'")
    );
}

#[test]
fn a_side_that_fails_its_first_tests_makes_no_choice() {
    let source = "
        needle :: Int -> Int -> Int
        needle i n | i `mod` n == 0 = i
        needle i n | i < n          = needle (i + 1) n
    ";
    let counted = Counted::of(source, "-e 'needle 1 100000'");
    assert_eq!(counted.output, "100000\n");
    assert!(counted.figure("choices") < 10, "{}", counted.messages);
}

const COUNT: &str = "
    count :: Int -> Int
    count n = go 0 [1 .. n]
     where go k []       = k
           go k (x : xs) = (go $! k + x `mod` 2) xs
";

/// The computation takes many turns, and every alternative needs it.
#[test]
fn parked_alternatives_share_an_evaluation() {
    let project = Project::new(COUNT);
    let run = |goal: &str| {
        let ran = project.run(&format!("CURRY_STRESS=20000,20000 curry run Main.curry -O1 -j 1 --stats -e '{goal}'"));
        Counted { output: ran.output, messages: ran.messages }
    };
    let alone = run("count 20000").all_steps();
    let shared = run("let c = count 20000 in anyOf [1 .. 20] + c == 10020 &> c");
    assert_eq!(shared.output, "10000\n");
    assert!(shared.figure("parkings") > 20 && shared.all_steps() < 2 * alone, "{}", shared.messages);
    let twice = run("let { k = 20000 ? 20002; c = count k } in k `seq` anyOf [1 .. 20] + c == 10021 &> c");
    assert_eq!(twice.output, "10001\n");
    assert!(twice.all_steps() < 3 * alone, "{}", twice.messages);
}

#[test]
fn a_program_without_a_choice_gives_no_work_away() {
    let counted = Counted::of(COUNT, "-j 4 -e 'count 30000000'");
    assert_eq!((counted.output.as_str(), counted.figure("steals"), counted.figure("parkings")), ("15000000\n", 0, 0));
}

#[test]
fn values_that_need_themselves() {
    golden!(
        "",
        "curry run -e 'let x = x + 1 in x'",
        "curry run -e 'let x = x + 1 in x ? 7' -n 1",
        "curry run -e 'let ones = 1 : ones in (ones =:= ones &> 1) ? 2' -n 1",
        "curry run -e 'let ones = 1 : ones in (const 1 $!! ones) ? 2' -n 1",
    );
}

#[test]
fn many_arguments_and_curried_calls() {
    let source = "
        wide :: Int -> Int -> Int -> Int -> Int -> Int -> Int -> Float -> [Int]
        wide n a b c d e f x = if n == 0 then [a, b, c, d, e, f, round x] else wide (n - 1) b c d e f a (x + 1.0)

        main = map (\\g -> g 5 6 0.0) (map (\\g -> g 2 3 4) [wide 7 1, wide 8 1 ? \\b c d e f _ -> [b, c, d, e, f]])
    ";
    golden!(source, "curry run Main.curry -O0", "curry run Main.curry");
}

#[test]
fn a_function_leaves_a_search_with_a_paused_one_inside() {
    let source = "
        import Control.Search.SetFunctions
        import Control.Search.Unsafe

        lists :: [Int -> Int]
        lists = allValues (let c = 5 ? 6; s = allValues (1 ? c ? c + 10) in c `seq` head s `seq` \\y -> s !! y)

        sets :: [() -> [Int]]
        sets = allValues (let c = 5 ? 6
                              s = set1 (\\z -> let d = 1 ? 2 in 0 ? d ? z + d) c
                          in c `seq` notEmpty s `seq` \\() -> sortValues s)
    ";
    let project = Project::new(source);
    for level in ["-O0", "-O2"] {
        let ran = project.run(&format!("curry run Main.curry {level} -e '(map ($ 2) lists, map ($ ()) sets)'"));
        assert_eq!(ran.output, "([15,16],[[0,1,2,6,7],[0,1,2,7,8]])\n", "{level}: {}", ran.messages);
    }
}

/// The collector must not do the work of `fst` while an alternative is in the middle of it.
#[test]
fn a_selector_under_evaluation_is_left_alone() {
    let source = "
        pick :: Int -> Int
        pick _ = let x = 0 ? 0 in x
        pick p = let b free in b == (True ? True) &> fst (p, p)

        join :: Int -> Int
        join p = let { x, y, z :: Int; x, y, z free; t = 0 + x } in (y =:= t + 0 & z =:= pick t & x =:= p) &> 0
    ";
    let project = Project::new(source);
    for nursery in [40, 90, 602] {
        let ran = project.run(&format!("CURRY_STRESS={nursery},53 curry run Main.curry -O0 -j 1 -e 'join (pick 0)'"));
        assert_eq!(ran.output, "0\n".repeat(16), "{nursery}: {}", ran.messages);
    }
}

const PERMUTATIONS: &str = "
    insert :: a -> [a] -> [a]
    insert x ys       = x : ys
    insert x (y : ys) = y : insert x ys

    perm :: [a] -> [a]
    perm []       = []
    perm (x : xs) = insert x (perm xs)

    sorted :: [Int] -> Bool
    sorted (x : y : ys) = x <= y && sorted (y : ys)
    sorted [_]          = True
";

/// Each alternative copies back the frames of `insert`, and at -O1 clones as many nodes.
#[test]
fn a_list_with_one_consumer_is_not_cloned() {
    let goal = "-e 'let ys = perm [12, 11 .. 1] in sorted ys &> ys'";
    let [plain, optimised] = ["-O1", "-O2"].map(|level| Counted::of(PERMUTATIONS, &format!("{level} -j 1 {goal}")));
    assert_eq!([&plain.output, &optimised.output], ["[1,2,3,4,5,6,7,8,9,10,11,12]\n"; 2]);
    let frames = optimised.figure("allocations") / 2;
    assert!(optimised.figure("clones") < frames + 5 * optimised.figure("choices"), "{}", optimised.messages);
    assert!(plain.figure("clones") > 2 * frames, "{}", plain.messages);
}

#[test]
fn a_list_with_two_consumers_keeps_its_choices() {
    let goal = "let ys = perm [1 .. length (show 1000)] in (sorted ys, sorted (insert 0 ys))";
    let output = Project::new(PERMUTATIONS).output(&format!("curry run Main.curry -e '{goal}' | sort | uniq -c"));
    let reference = format!("curry run Main.curry --engine graph -e '{goal}' | sort | uniq -c");
    assert_eq!(output, Project::new(PERMUTATIONS).output(&reference));
    assert!(output.contains("1 (True,True)") && !output.contains("(False,True)"), "{output}");
}

#[test]
fn choices_nested_to_the_left_take_linear_time() {
    let counted = Counted::of("main = foldl1 (?) [1 .. 1000 * length (show 12345)]", "-j 1");
    assert_eq!(counted.output.lines().count(), 5000);
    assert!(counted.figure("clones") < 10 * 5000, "{}", counted.messages);
}

#[test]
fn a_variable_is_evaluated_again_after_a_functional_pattern_has_bound_it() {
    let source = "
        late :: Int -> Int
        late n = x `seq` (x =:<= (if n > 0 then failed else n) &> (x `seq` 1)) where x free
    ";
    for level in ["-O0", "-O2"] {
        assert_eq!(Counted::of(source, &format!("{level} -e 'late 1 ? late 0 + 1'")).output, "2\n");
    }
}

/// The search outlasts several turns, each of which ends under the choice of a narrowing.
#[test]
fn narrowing_along_a_stream_takes_constant_space() {
    let source = "
        lastOf :: [Int] -> Int
        lastOf xs | ys ++ [x] =:= xs = x where x, ys free
    ";
    // In the second, the clones are kept until the wide lane has seen to the other alternative.
    for (goal, megabytes) in [("lastOf [1 .. 2500000]", 8), ("lastOf [1 .. 2500000] ? lastOf []", 24)] {
        let counted = Counted::of(source, &format!("-j 1 -e '{goal}'"));
        assert_eq!(counted.output, "2500000\n");
        assert!(counted.figure("peak-bytes") < megabytes * MEGABYTE, "{}", counted.messages);
    }
}

#[test]
fn a_tree_that_is_consumed_as_it_grows_is_not_kept_by_its_dead_nodes() {
    let source = "
        data Rose = Rose Int [Rose]

        grow :: Int -> Rose
        grow n = Rose n (map grow [0 .. n - 1])

        size :: Rose -> Int
        size (Rose n below) = foldr (\\tree total -> total + size tree) n below
    ";
    let counted = Counted::of(source, "-O1 -e 'size (grow 20)'");
    assert_eq!(counted.output, "1048575\n");
    assert!(counted.figure("peak-bytes") < 8 * MEGABYTE, "{}", counted.messages);
}

/// The collector puts the number in the place of its call, in frames that it has seen before.
#[test]
fn a_deep_frame_may_come_to_hold_a_younger_node() {
    let source = "
        down :: Int -> Int -> Int -> Int
        down n wait x | n == 0    = spin wait `seq` x `seq` spin 3000
                      | otherwise = down (n - 1) wait x - x

        spin :: Int -> Int
        spin n = if n == 0 then 0 else spin (n - 1)

        main = foldr (+) 0 [down 300 wait (2 ^ 70 + wait) + 300 * (2 ^ 70 + wait) | wait <- [0, 100 .. 6000]]
    ";
    let ran = Project::new(source).run("CURRY_STRESS=5000,5000 curry run Main.curry -O1");
    assert_eq!(ran.output, "0\n", "{}", ran.messages);
}

#[test]
fn a_paused_narrowing_repeats_no_value_when_its_variable_is_bound_outside() {
    let source = "
        import Control.Search.Unsafe

        number :: Ordering -> Int
        number LT = 1
        number EQ = 2
        number GT = 3

        later :: Ordering -> [Int]
        later value = let s = allValues (number x) in head s `seq` x =:= value &> s where x free
    ";
    assert_eq!(Counted::of(source, "-e 'map later [LT, EQ, GT]'").output, "[[1],[1,2],[1,3]]\n");
}
