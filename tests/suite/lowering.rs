//! The translation to Core: trees, automata and their warnings, constraints, default rules, deriving and `STRATEGY`.

use crate::helper::{Project, golden};

fn run(goal: &str) -> String {
    format!("curry run Main.curry -e '{goal}'")
}

#[test]
fn definitional_trees() {
    let source = r#"
        data Nat = Z | S Nat

        leq Z     _     = True
        leq (S _) Z     = False
        leq (S m) (S n) = leq m n

        second True (_ : _) = 1 :: Int
        second _    []      = 2

        insert x ys       = x : ys
        insert x (y : ys) = y : insert x ys

        clamp :: Int -> Int
        clamp n | n < 0     = 0
                | otherwise = n

        both True True   = True
        both'default _ _ = False"#;
    golden!(source, "curryc Main.curry --emit trees");
}

#[test]
fn a_case_shares_its_states() {
    let source = r#"
        classify :: (Maybe Int, Int) -> String
        classify pair = case pair of
          (Just _, 0)         -> "zero"
          (_, m) | even m     -> "even"
          (Just n, _) | odd n -> "odd"
          _                   -> "rest""#;
    let goal = run("map classify [(Just 1, 0), (Nothing, 0), (Just 1, 2), (Just 1, 1), (Just 2, 1), (Nothing, 1)]");
    golden!(source, "curryc Main.curry --emit trees", goal);
}

#[test]
fn warnings_of_patterns() {
    let source = r#"
        {-# OPTIONS_FRONTEND -Wno-missing-signatures #-}
        newtype Name = Name String
        data Day = Mon | Tue | Wed | Thu | Fri | Sat | Sun

        pairs [] = []
        pairs (x : y : rest) = (x, y) : pairs rest

        greeting (Name "") (Just (_, 'a')) = 0

        weekend day = case day of Sun -> True

        size 0 = "none"
        size 1 = "one"
        size _ = "many"

        shadowed m = case m of { Just _ -> 1; Nothing -> 2; Just True -> 3 }

        -- No position is needed by all three rules, yet no two overlap.
        berry True  False _     = 1
        berry False _     True  = 2
        berry _     True  False = 3
        berry True  True  True  = 4
        berry False False False = 5

        guarded n = case n of { _ | n > 0 -> 1; _ -> 2 }"#;
    golden!(source, "curry check Main.curry");
}

#[test]
fn equality_as_a_constraint() {
    let source = "
        data Colour = Red | Green deriving (Eq, Show)
        data Rose a = Rose a [Rose a] deriving (Eq, Show)
        data Nested a = Flat a | Nest (Nested (a, a)) deriving (Eq, Show)

        data Parity = Parity Int deriving Show
        instance Eq Parity where Parity a == Parity b = even a == even b

        data Outer = Outer [Inner] deriving Eq
        data Inner = Inner (Maybe Outer) Parity deriving Eq

        same :: Eq a => a -> a -> Bool
        same x y | x == y = True";
    golden!(
        source,
        run("same x (Rose 1 [Rose 2 []]) && same y (Nest (Flat (1, 2))) where x, y free"),
        run("(solve $ x == 3 && 1.5 == y && z == x + 1) & c == Green where x, y, z, c free"),
        run("if x == 3 then x else failed where x free"),
        run(
            "(same (Rose (Parity 1) []) (Rose (Parity 3) []), same (Outer [Inner Nothing (Parity 0)]) (Outer [Inner Nothing (Parity 2)]))"
        ),
        run("if x == 3 then 1 else 2 where x free") + " --engine graph",
    );
}

#[test]
fn a_program_without_variables_unifies_nothing() {
    let unifies = |argument: &str| {
        let rules = "greet :: String -> Int\ngreet word | word == \"hello\" = 1";
        let project = Project::new(&format!("{rules}\nmain = getLine >>= \\line -> print (greet ({argument}))"));
        project.output("curryc Main.curry --emit core -e main").contains("primUnify")
    };
    assert!(!unifies("line"));
    assert!(unifies("_ : line"));
}

#[test]
fn default_rules_narrow_to_the_other_constructors() {
    let source = "
        data Colour = Red | Green | Blue deriving Show

        warm Red       = True
        warm'default _ = False

        bright Green | 1 < 2 && True = True
        bright'default _             = False";
    golden!(source, run("warm c where c free"), run("bright c where c free"));
}

#[test]
fn derived_instances_of_larger_types() {
    let source = "
        infixl 6 :+:
        infixr 7 :*:
        data Term = Zero | One | Neg Term | Term :+: Term | Term :*: Term | (:!) Term | Pair { (<+>), other :: Term }
          deriving (Eq, Ord, Show, Read)

        terms = [Zero, One, Neg Zero, Neg One, One :+: Zero, One :*: One, (:!) One, Pair Zero (Neg One)]

        deep = foldl (\\term _ -> Neg (term :+: One) :*: One) Zero [1 .. 40]";
    golden!(
        source,
        run("terms"),
        run(
            "and [compare x y == compare i j && (x == y) == (i == j) && (x <= y) == (i <= j) | let numbered = zip [0 ..] terms, (i, x) <- numbered, (j, y) <- numbered]"
        ),
        run("read (show (deep : terms)) == deep : terms"),
        run("One === x where x free"),
    );
}

#[test]
fn errors_name_their_place() {
    let source = r#"
        {-# OPTIONS_FRONTEND -Wnone #-}
        class Shape a where area :: a -> Int
        instance Shape Bool

        launch :: Int -> Int
        launch external

        positive :: Int -> Int
        positive n = if n > 0 then n else error "not positive"

        caught = (print $! positive 0) `catch` print"#;
    golden!(source, run("positive 0"), run("caught"), run("launch 1"), run("area True"));
}

#[test]
fn strategy_makes_arguments_eager() {
    let source = "
        import Pair

        {-# STRATEGY second (1 0 2) #-}
        second :: a -> b -> c -> c
        second _ _ z = z

        -- FILE Pair.curry
        {-# STRATEGY Pair (2) #-}
        data Pair = Pair { left, right :: Int }";
    golden!(
        source,
        run("second (0 ? 1) failed 2 ? second failed 1 3"),
        run(
            "right (Pair failed 1) ? left (Pair 2 failed) ? left (head (map (Pair 3) [failed])) ? left ((Pair 4 0) { right = failed })"
        ),
    );
}

#[test]
fn an_eager_accumulator_needs_constant_space() {
    let fold = "
        total :: Int -> [Int] -> Int
        total sum []       = sum
        total sum (n : ns) = total (sum + n) ns";
    let peak = |project: &Project, length: u64| {
        let ran = project.run(&format!("curry run Main.curry -O0 --stats -e 'total 0 [1 .. {length}]'"));
        assert_eq!(ran.output.trim().parse(), Ok(length * (length + 1) / 2));
        ran.messages.lines().find_map(|line| line.strip_prefix("peak-bytes: ")?.parse::<u64>().ok()).unwrap()
    };
    let eager = Project::new(&format!("{fold}\n        {{-# STRATEGY total (1 2 0) #-}}"));
    let small = peak(&eager, 200_000);
    assert!(peak(&eager, 2_000_000) <= small);
    assert!(peak(&Project::new(fold), 2_000_000) > 4 * small);
}
