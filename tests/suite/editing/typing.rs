//! The server while a text changes: diagnostics, completion and signature help, also in what does not parse.

use super::client::Client;
use super::reading::SHOP;
use serde_json::{Value, json};

const MAIN: &str = "Main.curry";
const STOCK: &str = "src/Shop/Stock.curry";

#[test]
fn an_unsaved_change_reaches_the_importers_and_goes_with_the_buffer() {
    let mut client = Client::new(SHOP);
    client.open(STOCK);
    client.change(STOCK, "data Item = Gift | Item", "data Item = Gift Int | Item");
    assert_eq!(client.errors(STOCK).len(), 2);
    client.await_errors("test/StockTest.curry", 2);
    client.close(STOCK);
    client.await_errors("test/StockTest.curry", 0);
    client.await_errors(STOCK, 0);
}

#[test]
fn a_module_is_checked_again_only_if_it_or_an_interface_has_changed() {
    let mut client = Client::new("import Base\nmain = one\n-- FILE Base.curry\none :: Int\none = 1");
    client.open("Base.curry");
    let mut checks_after = |old, new| {
        let before = client.checks();
        client.change("Base.curry", old, new);
        let hover = client.hover(MAIN, "= ^one");
        (client.checks() - before, hover.lines().nth(1).unwrap().to_owned())
    };
    assert_eq!(checks_after("one :: Int\none = 1", "\n\none :: Int\none = 1 + 1"), (1, "one :: Int".into()));
    assert_eq!(checks_after("Int", "Float"), (2, "one :: Float".into()));
    assert_eq!(checks_after("Float", "Float"), (0, "one :: Float".into()));
    let location = client.ask_at("definition", MAIN, "= ^one");
    assert_eq!(client.show(&location), "Base.curry:3:one");
}

#[test]
fn a_closed_file_is_forgotten_unless_an_open_one_imports_it() {
    let mut client = Client::new("import Base\nmain = one\n-- FILE Base.curry\none = 1\n-- FILE Other.curry\ntwo = 2");
    let mut checks_on_return = |file| {
        client.open(file);
        let before = client.checks();
        client.close(file);
        client.open(file);
        client.checks() - before
    };
    assert_eq!((checks_on_return("Base.curry"), checks_on_return("Other.curry")), (0, 1));
}

#[test]
fn modules_come_go_and_import_each_other() {
    let mut client = Client::new("import Other\nmain :: Int\nmain = other");
    assert_eq!(client.errors(MAIN), ["1: cannot find the module `Other`"]);
    client.project.write("Other.curry", "other :: Int\nother = 1\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    client.await_errors(MAIN, 0);
    client.open("Other.curry");
    client.change("Other.curry", "other ::", "import Main\nother ::");
    assert_eq!(client.errors("Other.curry"), ["1: the imports form a cycle: `Main` needs this module"]);
    client.await_errors(MAIN, 1);
    client.change("Other.curry", "import Main\n", "");
    client.await_errors(MAIN, 0);
    std::fs::remove_file(client.project.path("Other.curry")).unwrap();
    client.close("Other.curry");
    client.await_errors(MAIN, 1);
}

#[test]
fn a_rule_that_breaks_off_is_understood_as_far_as_it_goes() {
    let mut client = Client::new(
        "
        total :: [Int] -> IO ()
        total numbers = do
          let largest = foldr max 0 numbers
          print (largest + length (filter (> largest)
        after :: Bool
        after = total",
    );
    assert_eq!(
        client.errors(MAIN),
        ["4: this `(` is not closed", "6: type mismatch: expected `Bool`, found `[Int] -> IO ()`"]
    );
    assert!(client.hover(MAIN, "(> ^largest").contains("largest :: Int"));
    assert!(client.hover(MAIN, "^foldr").contains("Here: `(Int -> Int -> Int) -> Int -> [Int] -> Int`"));
}

/// Types at the `^` of a source, and gives the completions there.
fn completions(source: &str) -> (Client, Vec<Value>) {
    let mut client = Client::new(&source.replace('^', ""));
    let line = source.lines().find(|line| line.contains('^')).unwrap().trim_start();
    let items = client.ask_at("completion", MAIN, line)["items"].as_array().cloned().unwrap_or_default();
    (client, items)
}

fn labels(source: &str, count: usize) -> Vec<String> {
    completions(source).1.iter().take(count).map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn completion_follows_the_scope_and_the_place() {
    assert_eq!(labels("zipped = 1\nf zipper = (zip^\ng zipcode = 1", 4), ["zipper", "zipped", "zip", "zip3"]);
    assert_eq!(labels("f = do\n  first <- getLine\n  print (^)\n  later <- getLine\n  return ()", 2), ["first", "f"]);
    assert_eq!(labels("data Maybes = Maybelle\nf :: Int -> May^", 2), ["Maybes", "Maybe"]);
    assert_eq!(labels("data Maybes = Maybelle\nf = g\n where\n  g :: Int\n  g = May^", 1), ["Maybelle"]);
    assert_eq!(labels("import qualified Data.List as L\nf = L.isS^", 9), ["isSuffixOf"]);
    assert_eq!(labels("import Data.Lis^", 9), ["Data.List"]);
    assert_eq!(labels("import Data.List (nub, sor^)", 9), ["sort", "sortBy"]);
    assert_eq!(labels("f x = fca^", 1), ["fcase"]);
    assert_eq!(labels("f = 1 -- zip^", 1), [""; 0]);
    assert_eq!(labels("f = \"zip^\"", 1), [""; 0]);
}

#[test]
fn completion_imports_what_it_offers() {
    let cases = [
        ("--- Doc.\nf = intercal^", "import Data.List (intercalate)\n\n--- Doc.\nf = intercalate\n"),
        ("import Data.List (nub)\nf = intercal^", "import Data.List (nub, intercalate)\nf = intercalate\n"),
        (
            "module Main where\nf = Data.Maybe.fromJ^",
            "module Main where\n\nimport qualified Data.Maybe\nf = Data.Maybe.fromJust\n",
        ),
        (
            "import Data.Char\nf = Diamo^\n-- FILE package.json\n{\"sourceDirs\":[\".\"]}\n-- FILE Cards.curry\ndata Suit = Diamonds",
            "import Data.Char\nimport Cards (Suit (..))\nf = Diamonds\n",
        ),
    ];
    for (source, expected) in cases {
        let (mut client, items) = completions(source);
        client.apply(MAIN, &json!([items[0]["textEdit"], items[0]["additionalTextEdits"][0]]));
        assert_eq!((client.text(MAIN), client.errors(MAIN)), (expected.to_owned(), vec![]));
    }
}

#[test]
fn a_completion_has_its_type_and_its_comment() {
    let (mut client, items) = completions("--- Twice as much.\ndouble :: Int -> Int\ndouble x = x + x\nf = doub^");
    assert_eq!(items[0]["detail"], "Int -> Int");
    assert_eq!(client.ask("completionItem/resolve", items[0].clone())["documentation"]["value"], "Twice as much.");
}

#[test]
fn signature_help_marks_the_argument() {
    let mut client = Client::new(
        "
        --- @param step - how to go on
        --- @param text - where to start
        apply2 :: (a -> a) -> [a] -> Int -> a
        apply2 _ _ _ = failed
        f = apply2 (max 1 ) [2, 3] 4 + 5
        g = apply2 succ (",
    );
    let mut active = |place| {
        let help = client.ask_at("signatureHelp", MAIN, place);
        let signature = &help["signatures"][0];
        let parameter = &signature["parameters"][help["activeParameter"].as_u64()? as usize];
        let [start, end] = [0, 1].map(|side| parameter["label"][side].as_u64().unwrap() as usize);
        let (label, comment) =
            (signature["label"].as_str()?, parameter["documentation"]["value"].as_str().unwrap_or(""));
        Some(format!("{}«{}»{} {comment}", &label[..start], &label[start..end], &label[end..]))
    };
    assert_eq!(active("= apply2 ^(").unwrap(), "apply2 :: «(a -> a)» -> [a] -> Int -> a `step`: how to go on");
    assert_eq!(active("max 1 ^)").unwrap(), "max :: Ord a => a -> «a» -> a ");
    assert_eq!(active("3] 4^").unwrap(), "apply2 :: (a -> a) -> [a] -> «Int» -> a ");
    assert_eq!(active("succ (^").unwrap(), "apply2 :: (a -> a) -> «[a]» -> Int -> a `text`: where to start");
    assert_eq!(active("+ ^5"), None);
}

#[test]
fn locals_are_known_after_a_broken_body_and_under_a_broken_signature() {
    assert_eq!(labels("f = ^\n where answer = 42", 1), ["answer"]);
    assert_eq!(labels("f = (1 + ans^\n  = 2\n where answer = 42", 1), ["answer"]);
    let mut client = Client::new("import Missing\nf :: Thing -> Int\nf thing = size\n where size = length [thing]");
    assert!(client.hover(MAIN, "= ^size").contains("size :: Int"));
}

#[test]
fn in_a_module_in_braces_an_error_costs_only_its_declaration() {
    let source = "module Main where {\none :: Int; one = 1;\ntwo = (one +;\nthree = do { print one; ) ; print 2 };\nfour :: Bool; four = one }";
    let mut client = Client::new(source);
    let lines = |errors: Vec<String>| Vec::from_iter(errors.iter().map(|error| error[..1].to_owned()));
    assert_eq!(lines(client.errors("Main.curry")), ["3", "4", "5"]);
    for end in (source.find("two").unwrap()..=source.len()).step_by(3) {
        client.open_with("Main.curry", &source[..end]);
        assert!(client.hover("Main.curry", "^one = 1").contains("one :: Int"), "cut at {end}");
    }
    client.open_with("Main.curry", "{ one :: Int; one = 1 }\ntwo = 2");
    assert_eq!(client.errors("Main.curry"), ["2: nothing can follow the end of the module"]);
}

#[test]
fn a_module_with_integrated_code_is_served_and_formatted_without_currypp() {
    let pragma = "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=foreigncode #-}\n";
    let page = "page  name = ``html\n   <b>  {name} --\n      it's \"''\n";
    let mut client = Client::new(&format!("{pragma}one::Int\none=True\nshown=(``format  \"%d\",one'')\n{page}"));
    assert!(matches!(&client.errors("Main.curry")[..], [error] if error.starts_with("3: ")));
    assert!(client.hover("Main.curry", "^one=").contains("one :: Int"));
    let mut renaming = client.at("Main.curry", "^one=");
    renaming["newName"] = "uno".into();
    let refusal = client.request("textDocument/rename", renaming).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().ends_with("Main.curry:4 may use `one`"), "{refusal}");
    let formatted = format!("{pragma}one :: Int\none = True\nshown = (``format  \"%d\",one'')\n{page}");
    assert_eq!(client.project.output("curry fmt Main.curry && cat Main.curry"), formatted);
    client.project.output("sed -i 's/ --optF=foreigncode//' Main.curry && curry fmt --check Main.curry");
}
