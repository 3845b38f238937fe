//! Where modules are found, and what is said when they are not.

use crate::helper::{Project, golden};

#[test]
fn the_first_folder_that_has_a_module_wins() {
    golden!(
        r#"
        -- FILE package.json
        { "name": "shop", "sourceDirs": ["app", "lib"] }
        -- FILE app/Main.curry
        import Which
        main = which
        -- FILE app/Which.curry
        which = "the root"
        -- FILE included/Which.curry
        which = "-I"
        -- FILE listed/Which.lcurry
        > which = "CURRYPATH"
        -- FILE lib/Which.curry
        which = "the package"
        "#,
        "CURRYPATH=listed curry run app/Main.curry -I included",
        "rm app/Which.curry; CURRYPATH=listed curry run app/Main.curry -I included",
        "CURRYPATH=nowhere::listed curry run app/Main.curry",
        "cd app; curry run Main",
    );
}

#[test]
fn the_root_is_the_folder_less_the_modules_folders() {
    golden!(
        "
        -- FILE src/Shop/Till.curry
        module Shop.Till where
        import Shop.Price
        main = price + 1
        -- FILE src/Shop/Price.curry
        price = 41 :: Int
        ",
        "curry run src/Shop/Till.curry",
        "cd src/Shop; curry run Till.curry",
    );
}

#[test]
fn dependencies_are_found_transitively() {
    golden!(
        r#"
        -- FILE package.json
        { "synopsis": "two
          lines", "dependencies": { "base": ">= 3.0.0", "near": ">= 1.0.0, < 2.0.0" } }
        -- FILE src/Main.curry
        import Near
        main = near
        -- FILE .cpm/packages/near-1.4.0/package.json
        { "sourceDirs": ["lib"], "dependencies": { "far": "" } }
        -- FILE .cpm/packages/near-1.4.0/lib/Near.curry
        import Far
        near = "1.4.0 and " ++ far where unused = ()
        -- FILE .cpm/packages/near-2.0.0/src/Near.curry
        near = "2.0.0"
        -- FILE .cpm/packages/base-3.0.0/src/Data/List.curry
        not Curry
        -- FILE vendor/far/src/Far.curry
        import Data.List
        far = sort "raf"
        "#,
        "curry run src/Main.curry",
    );
}

#[test]
fn a_missing_module_or_package_is_named_with_where_we_looked() {
    golden!(
        r#"
        import Data.Lists
        import Helpers
        import Nowhere.To.Be.Found
        -- FILE Helper.curry
        help = True
        -- FILE shop/package.json
        { "dependencies": { "json": ">= 3.0.0" } }
        -- FILE shop/src/Shop.curry
        import JSON.Data
        -- FILE broken/package.json
        { "sourceDirs": ["src" "lib"] }
        -- FILE broken/src/Fine.curry
        import Data.List
        main = sum [1, 2]
        "#,
        "curry run Main.curry -I lib",
        "curry check shop/src/Shop.curry",
        "curry run broken/src/Fine.curry",
    );
}

#[test]
fn old_names_are_aliases() {
    golden!(
        "
        import List
        import qualified Maybe
        import Data.List (sort)
        import Control.SetFunctions
        main = (List.sort [2, 1], sort \"ba\", Maybe.isJust Nothing, sortValues (set0 (2 ? 1)))
        ",
        "curry run Main.curry",
    );
}

#[test]
fn a_copy_wins_over_the_library_unless_it_declares_externals() {
    golden!(
        "
        import Data.IORef
        import Data.List
        import Control.Search.SetFunctions
        main = newIORef (sort \"cab\", sortValues (set0 (2 ? 1))) >>= readIORef
        -- FILE Data/IORef.curry
        module Data.IORef where
        external data IORef _
        -- FILE Data/List.curry
        module Data.List (module Data.List) where
        sort xs = Data.List.sortBy xs
        sortBy _ = \"my own\"
        ",
        "curry run Main.curry",
    );
}

#[test]
fn cycles_and_wrong_headers() {
    golden!(
        "
        -- FILE A.curry
        import B
        -- FILE B.curry
        import C
        -- FILE C.curry
        import A
        -- FILE Self.curry
        import Self
        -- FILE Misnamed.curry
        module Other where
        main = True
        -- FILE User.curry
        import Misnamed
        ",
        "curry check A.curry",
        "curry check Self.curry",
        "curry run Misnamed.curry",
        "curry check User.curry",
    );
}

#[test]
fn files_of_the_same_module_name_are_checked_together() {
    golden!(
        "
        -- FILE one/Main.curry
        import Shared
        main :: Int
        main = shared
        -- FILE two/Main.curry
        import Shared
        main :: Bool
        main = shared
        -- FILE one/Shared.curry
        shared :: Int
        shared = 1
        -- FILE two/Shared.curry
        shared :: Char
        shared = 'a'
        ",
        "curry check one two",
        "curry check --format json two/Main.curry Missing.curry",
    );
}

/// Enough source for the modules to be compiled on several threads.
#[test]
fn a_large_graph_of_modules_gives_its_value() {
    const MODULES: usize = 24;
    let project = Project::new("");
    let mut values = vec![1u64, 1];
    for number in 0..MODULES {
        let padding = "-- a line that makes the file longer\n".repeat(40);
        let text = match number {
            0 | 1 => format!("{padding}v{number} :: Int\nv{number} = 1\n"),
            _ => {
                let (near, far) = (number - 1, number / 2 - 1);
                values.push(values[near] + values[far]);
                format!("import M{near}\nimport M{far}\n{padding}v{number} :: Int\nv{number} = v{near} + v{far}\n")
            }
        };
        project.write(&format!("M{number}.curry"), text);
    }
    let last = MODULES - 1;
    assert_eq!(project.output(&format!("curry run M{last}.curry -e v{last}")), format!("{}\n", values[last]));
}
