//! The library's properties, which are written in Curry, and its behaviour at the edges of the process.

use crate::helper::{Project, checkout, golden};
use std::fs;

fn properties_hold(module: &str) {
    let file = format!("{module}.curry");
    let source = fs::read_to_string(checkout().join("tests/library").join(&file)).unwrap();
    let project = Project::new("");
    project.write(&file, &source);
    let count = source.lines().filter(|line| line.ends_with(" Prop") || line.ends_with(":: PropIO")).count();
    let output = project.output(&format!("curry test {file} --random 300"));
    assert!(output.ends_with(&format!("\n{count} passed, 0 failed\n")), "{output}");
}

#[test]
fn lists() {
    properties_hold("Lists");
}

#[test]
fn numbers() {
    properties_hold("Numbers");
}

#[test]
fn search() {
    properties_hold("Search");
}

#[test]
fn effects() {
    properties_hold("Effects");
}

#[test]
fn containers() {
    properties_hold("Containers");
}

#[test]
fn batteries() {
    properties_hold("Batteries");
}

#[test]
fn bytes_that_are_no_text_pass_through() {
    let project =
        Project::new("import System.IO\nmain = getContents >>= writeFile \"copy\" >> readFile \"copy\" >>= putStr");
    let bytes = [b"caf\xE9 \xF0\x9F \xFF\xC0\x80 ".as_slice(), "é→😀".as_bytes()].concat().repeat(1000);
    project.write("input", &bytes);
    project.output("curry run Main.curry < input > output");
    assert_eq!(fs::read(project.path("output")).unwrap(), bytes);
}

#[test]
fn errors_of_the_system() {
    golden!(
        "
        import System.Directory
        import System.IO
        import System.Process
        ",
        r#"curry run Main.curry -e 'readFile "missing"'"#,
        "curry run Main.curry -e getLine",
        r#"curry run Main.curry -e 'hClose stdout >> putStrLn "late"'"#,
        r#"curry run Main.curry -e 'createDirectory "twice" >> createDirectory "twice"'"#,
        r#"curry run Main.curry -e 'putStr "kept" >> exitWith 3 `catch` \_ -> putStr "caught"'"#,
        r#"curry run Main.curry -e 'putStr "a" >> hPutStr stderr "b" >> system "printf c" >> putStr "d"' 2>&1"#,
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_can_be_caught() {
    golden!("", r#"curry run -e 'writeFile "/dev/full" "lost" `catch` print'"#,);
}

#[test]
fn lazy_input_fits_in_less_memory_than_its_text() {
    let project = Project::new("import System.IO\nmain = getContents >>= mapM_ (print . length) . lines");
    // As a list, either line would take over 70 MB.
    project.write("input", format!("{}\n", "x".repeat(3_000_000)).repeat(2));
    assert_eq!(project.output("curry run Main.curry --max-memory 48M < input"), "3000000\n3000000\n");
}

#[test]
fn a_term_is_read_only_at_its_type() {
    let source = r#"
        import ReadShowTerm
        import System.IO.Unsafe

        data Shape = Dot | Wrap Shape | Shape :.: Shape | Box { sides :: [Float], mark :: (Char, Int, ()) }
        newtype Age = Age Int

        shape :: String -> [(Shape, String)]
        shape = readsUnqualifiedTerm ["Main"]

        wrapper text = map fst (readsAnyUnqualifiedTerm [] text)

        anything :: String -> [[a]]
        anything text = map fst (readsAnyUnqualifiedTerm [] text)

        right = ( shape (showTerm (Wrap Dot :.: Box [-1.5, 1 / 0] ('\'', -2 ^ 70, ())))
                , shape " Wrap (Main.Wrap ((Dot))) rest"
                , wrapper "[1, Age 2, (Age 3)]" :: [[Age]]
                , wrapper "(\"a\\n\", ['b'], [], True)" :: [(String, String, String, Bool)] )

        wrong = ( concatMap shape ["", "1", "\"a\"", "[Dot]", "Wrap", "Wrap 1", "Wrap Wrap Dot", "(Dot", "Just Dot", "(Dot,Dot)"]
                , concatMap wrapper ["'a'", "1.5", "Nothing", "[1]"] :: [Int]
                , concatMap wrapper ["\"a\"", "[1,]", "[1 2]", "[True]", "(1,2)"] :: [[Int]]
                , concatMap wrapper ["(1,2)", "(1,2,3,4)", "()"] :: [(Int, Int, Int)]
                , map length (anything "[1]" ++ anything "[]") )

        deep = length (shape (showTerm (iterate Wrap Dot !! 100000)))
        "#;
    golden!(
        unstressed source,
        "curry run Main.curry -e '(right, wrong, deep)'",
        "curry run Main.curry -e '(right, wrong)' -O0 2> /dev/null",
        "curry run Main.curry -e '(right, wrong)' --engine graph 2> /dev/null",
        r#"curry :add System.IO.Unsafe :type readAnyUnqualifiedTerm :eval '1 + readAnyUnqualifiedTerm [] "[1]"' :quit"#,
    );
}

#[test]
fn unbound_variables() {
    properties_hold("Variables");
}
