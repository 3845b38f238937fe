//! `run`, `check`, `test` and `build` by `package.json`.

use crate::helper::golden;

#[test]
fn commands_follow_the_manifest() {
    golden!(
        r#"
        -- FILE package.json
        { "name": "shop", "version": "1.2.0", "sourceDirs": ["app"], "configModule": "Shop.Config",
          "executables": [{ "name": "till", "main": "Shop.Till" }, { "name": "stock" }],
          "testsuite": [{ "src-dir": "test", "modules": ["Prices"], "options": "-m7 --deftype=Char --nosource -f3" },
                        { "src-dir": "test", "script": "check.sh", "options": "one 'two words'" }] }
        -- FILE app/Shop/Till.curry
        import Shop.Config
        main = putStrLn ("till " ++ packageVersion)
        -- FILE app/Main.curry
        main :: IO ()
        main = putStrLn "stock"
        -- FILE test/Prices.curry
        {-# OPTIONS_FRONTEND -Wno-missing-signatures #-}
        import Test.Prop
        anyType x = take 1 (show x) -=- "'"
        holds name text = readFile name `returns` text
        inItsFolder = holds "prices.txt" "12\n"
        -- FILE test/prices.txt
        12
        -- FILE test/check.sh
        echo "$2"; "$CURRYBIN" :load Main :eval main :quit
        "#,
        "curry run",
        "cd app; curry run --bin till",
        "curry run --bin shelf",
        "curry check",
        "curry test --timeout 200",
        "curry build --bin stock -O0; build/stock",
        "rm test/Prices.curry; curry test",
        "rm package.json; curry check; curry build",
    );
}

#[test]
fn a_new_package_overwrites_nothing() {
    golden!("", "mkdir empty; curry new empty; ls -A empty", "curry new empty", "curry new 'my shop'", "ls -A");
}

#[test]
fn a_script_wins_over_a_newer_command() {
    golden!(
        "
        import System.Environment
        main = getArgs >>= print
        ",
        "cp Main.curry build; curry build all",
        "cp Main.curry run; curry run -e 1",
    );
}

#[test]
fn the_compiler_warns_of_a_primitive_that_it_lacks() {
    golden!(
        "
        main = print (if False then used else 1)
        used, unused :: Int
        used, unused external
        ",
        "curryc Main.curry -O0 && ./Main",
    );
}
