//! `curry frontend`, and the folder that tools find it in.

use crate::helper::{Project, golden};

#[test]
fn flat_curry_means_what_its_source_means() {
    let project = Project::new("");
    project.write("Interpreter.curry", include_str!("Interpreter.curry"));
    project.write("Sample.curry", include_str!("Sample.curry"));
    let expected = project.output("curry run Sample.curry -O0 --search dfs -e result");
    let files = "curry frontend -q Sample; find .curry ~/.cache -name '*.fcy'";
    let found = project.output(&format!("curry run Interpreter.curry -O0 --search dfs -- Sample $({files})"));
    assert_eq!(found.lines().count(), 18);
    assert_eq!(found.lines().map(|line| format!("{line:?}\n")).collect::<String>(), expected);
}

/// These are the reference's texts, but for the names of local functions and the numbers of type variables in FlatCurry.
#[test]
fn the_forms_of_a_module() {
    golden!(
        r#"
        -- FILE src/Shop/Till.curry
        module Shop.Till (Item (..), total, Priced (..)) where
        infixl 6 `plus`
        data Item _ = Item { price :: Int } | Int :* Float
        class Priced a where
          cost :: Num b => a -> b
        total :: [Item _] -> String
        total items = let n = [p | Item { price = p } <- items] in m where m free
        plus x y | x < -1 = twice (+ y) 0.05 where twice f = f . f
        -- FILE src/Small.curry
        pick :: Maybe Int -> Int
        pick (Just n) = let m = m in n ? x where x free
        "#,
        "curry frontend -q --no-warn --acy --uacy --flat -isrc Shop.Till; cd src/.curry/Shop; cat Till.acy Till.icurry",
        r#"curry frontend -q --uacy Prelude; grep -o 'CType ("Prelude","[A-Za-z]*")' ~/.cache/curry/*/lib/.curry/Prelude.uacy"#,
        "grep CFunc src/.curry/Shop/Till.uacy | cut -c 1-400",
        "curry frontend -q --no-warn --flat --typed-flat --type-annotated-flat -o out src/Small.curry",
        "for form in fcy fint tfcy afcy; do sed 's/(\"Prelude\",\\([^)]*\\))/\\1/g' src/out/Small.$form; echo; done",
    );
}

#[test]
fn only_what_has_changed_is_written_again() {
    golden!(
        "
        import Other
        -- FILE Other.curry
        other = True
        ",
        "curry frontend --acy Main Other",
        "curry frontend --acy Main Other",
        "echo 'more = False' >> Other.curry; curry frontend --acy Main",
        "rm .curry/Other.acy; curry frontend --acy --uacy Main Other",
        "curry frontend -q Other; find .curry -name 'Other.*' ! -name '*.made' | sort; curry frontend Other",
        "CURRY_FLATCURRY=4 curry frontend Other",
        "echo 'wrong = not 1 1' >> Other.curry; curry frontend --acy Main 2>&1 | head -n 2",
        "echo 'import Main' > Other.curry; curry frontend Main",
        "curry frontend Nowhere",
        "curry frontend --html Main",
        "CURRY_FRONTEND=echo curry frontend --comments -i 'a b' Main",
        "mkdir -p their/bin their/lib; touch their/lib/Prelude.curry; ln -s /bin/echo their/bin/echo",
        "CURRY_FRONTEND=their/bin/echo curry frontend --ast -i$(echo ~/.cache/curry/*/lib) Main",
    );
}

#[test]
fn a_compiled_tool_brings_its_front_end() {
    golden!(
        unstressed r#"
        import Curry.Compiler.Distribution
        import FlatCurry.Types
        import System.Process
        main = do
          system (installDir ++ "/bin/pakcs-frontend -o out --no-verb --extended -D__PAKCS__=310 --flat Small")
          readFile "out/Small.fcy" >>= putStrLn . dropWhile (/= 'R')
          system ("cd " ++ installDir ++ "; ls bin lib/Data/List.curry; bin/curry -e 1+1")
        -- FILE FlatCurry/Types.curry
        data Expr = Free [Int] Expr
        -- FILE Small.curry
        small :: Bool
        small = x where x free
        "#,
        "mkdir far; curryc -O0 Main.curry -o far/tool; far/tool",
        "~/.cache/curry/*/bin/cypm doc",
        "curry new demo > /dev/null 2>&1; cd demo; ~/.cache/curry/*/bin/cypm exec 'basename $CURRYPATH'",
        "mkdir -p ~/.cpm/bin; ln -s /bin/echo ~/.cpm/bin/cypm; ~/.cache/curry/*/bin/cypm deps",
        "echo 'data TypeExpr = TypeExpr; data Expr = Free [(Int, TypeExpr)] Expr' > FlatCurry/Types.curry",
        "curry run -O0 Main.curry | head -n 1; ls ~/.cache/curry | grep -cv code",
    );
}

/// The reference gives these numbers for this text.
#[test]
fn a_local_function_has_the_references_names_for_outer_type_variables() {
    let project = Project::new(include_str!("Numbered.curry"));
    let names =
        project.output(r#"curry frontend -q --no-warn --acy Main; grep -o '"_[0-9]\+"' .curry/Main.acy | xargs"#);
    assert_eq!(names, "_58 _42 _35\n");
}

#[test]
fn what_another_front_end_writes_is_found_and_replaces_nothing_of_ours() {
    let project = Project::new("one = True");
    let script = "#!/bin/sh\nsleep 0.05; mkdir -p their/lib/.curry\n\
                  for file in .curry/Main.fcy .curry/Main.cycom their/lib/.curry/Prelude.cycom; do echo theirs > $file; done";
    project.write("their/bin/frontend", script);
    project.write("their/lib/Prelude.curry", "");
    let ours = project.output("chmod +x their/bin/frontend; curry frontend -q --no-warn Main; cat .curry/Main.fcy");
    project.output("CURRY_FRONTEND=their/bin/frontend curry frontend --comments Main Prelude");
    let found = project.output("cat .curry/Main.cycom ~/.cache/curry/*/lib/.curry/Prelude.cycom .curry/Main.fcy");
    assert_eq!(found, format!("theirs\ntheirs\n{ours}"));
}

#[test]
fn a_tool_finds_flat_curry_that_is_up_to_date_and_in_its_format() {
    let project = Project::new(
        "import System.Directory\nmain = do\n  found <- doesFileExist \".curry/Main.fcy\"\n  \
         [source, result] <- mapM getModificationTime [\"Main.curry\", \".curry/Main.fcy\"]\n  print (found, source <= result)",
    );
    let seen = project.output(
        "curry frontend -q --no-warn Main; for format in 4 5; do CURRY_FLATCURRY=$format curry run -O0 Main.curry; done",
    );
    assert_eq!(seen, "(False,True)\n(True,True)\n");
}
