//! Quick fixes. Each is applied, and must leave a program without the message that it is for.

use super::client::Client;

/// Applies the fix with this title at the `^` of a source, and gives the new text.
#[track_caller]
fn fixed(source: &str, title: &str) -> String {
    let mut client = Client::new(&source.replace('^', ""));
    let file = if source.contains("Main.lcurry") { "Main.lcurry" } else { "Main.curry" };
    client.open(file);
    let actions = client.ask_at("codeAction", file, source.lines().find(|line| line.contains('^')).unwrap());
    let action = actions.as_array().unwrap().iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
    let action = action.unwrap_or_else(|| panic!("no `{title}` among {actions}"));
    client.apply_everywhere(&action["edit"]);
    assert_eq!(client.errors(file), [""; 0], "{}", client.text(file));
    assert!(client.diagnostics(file).iter().all(|left| left["message"] != action["diagnostics"][0]["message"]));
    client.text(file).trim_end().to_owned()
}

#[test]
fn import_it() {
    assert_eq!(fixed("f = ^sort [1]", "Import `sort` from Data.List"), "import Data.List (sort)\n\nf = sort [1]");
    assert_eq!(fixed("import Data.List ()\nf = [1] ^\\\\ []", "Import"), "import Data.List ((\\\\))\nf = [1] \\\\ []");
    assert_eq!(fixed("f = ^L.sort [1]", "Import"), "import qualified Data.List as L\n\nf = L.sort [1]");
    assert_eq!(
        fixed("{-# LANGUAGE CPP #-}\nf :: ^IORef Int -> Int\nf _ = 1", "Import `IORef` from Data.IORef"),
        "{-# LANGUAGE CPP #-}\nimport Data.IORef (IORef)\n\nf :: IORef Int -> Int\nf _ = 1"
    );
    assert_eq!(
        fixed("-- FILE Main.lcurry\nText\n\n> f = ^sort [1]", "Import"),
        "Text\n\n> import Data.List (sort)\n>\n> f = sort [1]"
    );
}

#[test]
fn correct_the_spelling() {
    assert_eq!(fixed("f numbers = ^lenght numbers", "Change to `length`"), "f numbers = length numbers");
    assert_eq!(fixed("f x = x `^elme` [1]", "Change to `elem`"), "f x = x `elem` [1]");
    assert_eq!(fixed("import ^Data.Lst", "Change"), "import Data.List");
    assert_eq!(fixed("import Data.List (^srot)", "Change"), "import Data.List (sort)");
    assert_eq!(fixed("{-# LANGUAGE ^FlexibleContext #-}", "Change"), "{-# LANGUAGE FlexibleContexts #-}");
    assert_eq!(
        fixed("data T\ninstance Show T where ^shwo _ = []", "Change"),
        "data T\ninstance Show T where show _ = []"
    );
    assert_eq!(fixed("f :: ^Strng\nf = []", "Change to `String`"), "f :: String\nf = []");
}

#[test]
fn add_the_signature() {
    assert_eq!(
        fixed("--- Doc.\n^x <+> y = x + y", "Add the signature"),
        "--- Doc.\n(<+>) :: Num a => a -> a -> a\nx <+> y = x + y"
    );
    assert_eq!(fixed("-- FILE Main.lcurry\n> ^t = True", "Add the signature"), "> t :: Bool\n> t = True");
}

#[test]
fn add_the_missing_rules() {
    assert_eq!(
        fixed(
            "data T = A | B Int | C\nf :: T -> Int\n^f A = one\n  where one = 1 -- one\ng = f",
            "Add the missing rules"
        ),
        "data T = A | B Int | C\nf :: T -> Int\nf A = one\n  where one = 1 -- one\nf (B _) = failed\nf C = failed\ng = f"
    );
    assert_eq!(
        fixed("f m = (^case m of Just x -> x) + 1", "Add the missing alternatives"),
        "f m = (case m of Just x -> x\n                 Nothing -> failed) + 1"
    );
    assert_eq!(
        fixed("f b = ^case b of { True -> 1 }", "Add the missing alt"),
        "f b = case b of { True -> 1; False -> failed }"
    );
}

#[test]
fn declare_it_free() {
    assert_eq!(
        fixed("f xs | ^ys ++ [1] =:= xs = ys", "Declare `ys` free"),
        "f xs | ys ++ [1] =:= xs = ys\n where ys free"
    );
    assert_eq!(
        fixed("f = ^v =:= one where one = 1", "Declare"),
        "f = v =:= one where one = 1\n                    v free"
    );
    assert_eq!(
        fixed("f = g 1\n where\n  g n = ^v =:= n", "Declare"),
        "f = g 1\n where\n  g n = v =:= n\n   where v free"
    );
}
