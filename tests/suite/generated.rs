//! Programs of the sizes that generators write.

use crate::helper::Project;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[track_caller]
fn prints(source: String, expected: &str) {
    assert_eq!(Project::new(&source).output("curry run Main.curry").trim_end(), expected);
}

#[test]
fn a_list_of_100_000_elements() {
    let elements = joined(100_000, ",", |index| index.to_string());
    prints(format!("main :: Int\nmain = foldr (+) 0 [{elements}]"), "4999950000");
}

#[test]
fn a_function_of_10_000_rules() {
    let rules = lines(10_000, |index| format!("double {index} = {}", 2 * index));
    prints(format!("double :: Int -> Int\n{rules}main = map double [0, 77, 9999]"), "[0,154,19998]");
}

#[test]
fn a_case_of_2_000_guarded_strings() {
    let alternatives = lines(2_000, |index| format!("  \"key{index}\" | wanted -> {index}"));
    let function = format!("number :: Bool -> String -> Int\nnumber wanted key = case key of\n{alternatives}  _ -> -1");
    prints(
        format!("{function}\nmain = [number w k | w <- [True, False], k <- [\"key1999\", \"key\"]]"),
        "[1999,-1,-1,-1]",
    );
}

#[test]
fn a_do_block_of_5_000_lines() {
    let statement = |index: usize| match index % 2 {
        0 => format!("  let x{} = x{index} + 1", index + 1),
        _ => format!("  x{} <- return (x{index} + 1)", index + 1),
    };
    prints(
        format!("main :: IO ()\nmain = do\n  x0 <- return (length [])\n{}  print x5000", lines(5_000, statement)),
        "5000",
    );
}

#[test]
fn brackets_nested_2_000_deep() {
    prints(format!("main :: Int\nmain = {}0{}", "(1 + ".repeat(2_000), ")".repeat(2_000)), "2000");
}

#[test]
fn a_type_of_1_000_constructors() {
    let constructors = joined(1_000, " | ", |index| format!("C{index}"));
    let data = format!("data T = {constructors} deriving (Eq, Ord, Show, Read, Enum, Bounded)");
    prints(format!("{data}\nmain = (read \"C77\" == succ C76, C9 < C10, [C998 ..])"), "(True,True,[C998,C999])");
}
