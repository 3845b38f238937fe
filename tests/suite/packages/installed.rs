//! What cypm has installed is found as it was resolved.

use crate::helper::golden;

#[test]
fn cypm_gets_its_answers() {
    golden!("", "curry --compiler-name --numeric-version --base-version", "curry --nocypm --base-version");
}

#[test]
fn tools_set_the_path_in_quotes_and_turn_warnings_off() {
    golden!(
        "
        import Other
        main = let unused = () in other
        -- FILE one/Other.curry
        other = True
        ",
        r#"curry :set v0 :set parser -Wnone :set path '"one:two"' :load Main :eval main :quit"#,
    );
}

#[test]
fn all_constraints_hold_together() {
    golden!(
        r#"
        -- FILE package.json
        { "name": "shop", "sourceDirs": [], "dependencies": { "core": "^0.1.0", "near": "1.2.0" } }
        -- FILE src/Main.curry
        import Core
        main = core
        -- FILE .cpm/packages/near-1.2.0/package.json
        { "dependencies": { "core": "< 0.9.0" } }
        -- FILE .cpm/packages/near-1.3.0/package.json
        {}
        -- FILE .cpm/packages/core-0.1.0/src/Core.curry
        core = "0.1.0"
        -- FILE .cpm/packages/core-0.5.0/src/Core.curry
        core = "0.5.0"
        -- FILE .cpm/packages/core-0.6.0/package.json
        { "compilerCompatibility": { "kics2": ">= 3.0.0" } }
        -- FILE .cpm/packages/core-0.9.0/src/Core.curry
        core = "0.9.0"
        "#,
        "curry run",
        r#"printf '%s\n' "$PWD/src:$PWD/.cpm/packages/core-0.1.0/src" 'pakcs 3.10.0' 3.4.0 > .cpm/CURRYPATH_CACHE; curry run"#,
        "sed -i s/pakcs/kics2/ .cpm/CURRYPATH_CACHE; curry run",
        "sed -i s/kics2/pakcs/ .cpm/CURRYPATH_CACHE; touch -d 2001-01-01 .cpm/CURRYPATH_CACHE; curry run",
        "rm -r .cpm/packages/core-0.[15].0; curry run",
    );
}

#[test]
fn our_library_stands_in_for_some_packages() {
    golden!(
        r#"
        -- FILE package.json
        { "dependencies": { "easycheck": ">= 3.0.0", "directory": ">= 3.0.0", "csv": ">= 3.0.0" } }
        -- FILE src/Tests.curry
        import Control.Findall
        import Test.Prop
        found = oneSolution (=:= 'a') -=- Just 'a'
        -- FILE src/Older.curry
        import Test.EasyCheck
        older = always True
        -- FILE .cpm/packages/easycheck-3.0.0/src/Test/EasyCheck.curry
        always _ = ()
        -- FILE Typed.curry
        import Test.Prop
        import Test.Prop.Types
        typed :: Test.Prop.Types.Prop
        typed = always True
        -- FILE .cpm/packages/easycheck-3.0.0/src/Test/Prop/Types.curry
        data Prop = Prop
        -- FILE Table.curry
        import Text.CSV
        -- FILE .cpm/packages/easycheck-3.0.0/src/Test/Prop.curry
        _ -=- _ = error "for CurryCheck to replace"
        -- FILE base/package.json
        { "name": "base" }
        -- FILE base/src/Prelude.curry
        external data Int
        one = 1 :: Int
        "#,
        "curry test",
        "CURRYPATH=.cpm/packages/easycheck-3.0.0/src curry test src",
        "curry check Typed.curry",
        "curry check Table.curry",
        "cd base; curry check",
    );
}
