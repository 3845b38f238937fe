//! Renaming across a package, and the renamings that would change a program.

use super::client::Client;
use super::reading::SHOP;
use serde_json::Value;

fn rename(client: &mut Client, file: &str, place: &str, name: &str) -> Result<(), String> {
    let mut parameters = client.at(file, place);
    parameters["newName"] = name.into();
    let reason = |error: Value| error["message"].as_str().unwrap().to_owned();
    let edit = client.request("textDocument/rename", parameters).map_err(reason);
    let edit = edit.map_err(|reason| reason.replace(client.project.path("").to_str().unwrap(), ""))?;
    client.apply_everywhere(&edit);
    Ok(())
}

#[test]
fn every_sort_of_name_is_renamed_in_every_file() {
    let mut client = Client::new(SHOP);
    let files @ [main, stock, _] = ["src/Main.curry", "src/Shop/Stock.curry", "test/StockTest.curry"];
    let renamings = [
        (main, "`cheap^est`", "better"),
        (main, "S.+^++", "<+>"),
        (stock, "data ^Item", "Ware"),
        (stock, "= ^Gift", "Present"),
        (stock, "^cents = c", "amount"),
        (stock, "^price Present", "cost"),
        (stock, "class ^Priced", "Costly"),
        (main, "[^rest", "remainder"),
    ];
    for (file, place, name) in renamings {
        rename(&mut client, file, place, name).unwrap();
    }
    files.iter().for_each(|file| assert_eq!(client.errors(file), [""; 0]));
    insta::assert_snapshot!(files.map(|file| client.text(file)).join("\n"));
}

#[test]
fn a_default_rule_and_a_pragma_follow_their_function() {
    let mut client = Client::new("{-# STRATEGY f (1 0) #-}\nf 0 = 1\nf'default _ = 2\nsame x x = f x");
    rename(&mut client, "Main.curry", "= ^f x", "g").unwrap();
    rename(&mut client, "Main.curry", "same ^x", "y").unwrap();
    assert_eq!(client.text("Main.curry"), "{-# STRATEGY g (1 0) #-}\ng 0 = 1\ng'default _ = 2\nsame y y = g y\n");
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let mut client = Client::new("one :: Int\none = 1\ntwo :: Int\ntwo = 2\nf x y = length [x, y, one]");
    let mut refusal = |place, name| rename(&mut client, "Main.curry", place, name).unwrap_err();
    assert_eq!(refusal("^one]", "x"), "the name `x` is taken: `x` at Main.curry:5 would mean something else");
    assert_eq!(refusal("f ^x", "y"), "the name `y` is taken: `y` at Main.curry:5 would mean something else");
    assert_eq!(
        refusal("^one]", "two"),
        "with the name `two` there would be an error at Main.curry:3: `two` has two signatures"
    );
    assert_eq!(refusal("^length", "size"), "`length` belongs to the library or a dependency, so it cannot be renamed");
    assert_eq!(refusal("^one]", "where"), "`where` is no name");
    assert_eq!(refusal("^one]", "+++"), "`one` is no operator, so its new name cannot be one");
    client.change("Main.curry", "two = 2", "two = ) one");
    assert_eq!(
        rename(&mut client, "Main.curry", "^one]", "uno").unwrap_err(),
        "an error hides what `one` means at Main.curry:4; mend it first"
    );
}

#[test]
fn a_longer_name_does_not_break_the_layout() {
    let mut client = Client::new("f x = do print x\n         print 2\ng x = case x of 1 -> 2\n                _ -> 3");
    rename(&mut client, "Main.curry", "^f x", "first").unwrap();
    rename(&mut client, "Main.curry", "g ^x", "xs").unwrap();
    assert_eq!(
        client.text("Main.curry"),
        "first x = do print x\n             print 2\ng xs = case xs of 1 -> 2\n                  _ -> 3\n"
    );
}

#[test]
fn a_type_variable_is_renamed_where_it_is_bound() {
    let source = "class Box f where\n  get :: f a -> a\n  put :: a -> f a\ndata Two a b = Two a [b]\n\
                  same :: Eq a => a -> b -> Bool\nsame x _ = x == x";
    let mut client = Client::new(source);
    rename(&mut client, "Main.curry", "Box ^f", "box").unwrap();
    rename(&mut client, "Main.curry", "a -> ^a\n", "item").unwrap();
    rename(&mut client, "Main.curry", "[^b]", "rest").unwrap();
    rename(&mut client, "Main.curry", "Eq ^a", "key").unwrap();
    let expected = "class Box box where\n  get :: box item -> item\n  put :: a -> box a\ndata Two a rest = Two a [rest]\n\
                    same :: Eq key => key -> b -> Bool\nsame x _ = x == x\n";
    assert_eq!(client.text("Main.curry"), expected);
    for taken in ["key", "Int"] {
        let refusal = rename(&mut client, "Main.curry", "key -> ^b", taken).unwrap_err();
        assert!(refusal.starts_with(&format!("the name `{taken}` is taken")), "{refusal}");
    }
}

#[test]
fn a_module_is_renamed_with_its_file_and_in_the_manifest() {
    let mut client = Client::new("");
    let manifest = r#"{ "name": "p", "version": "1.0.0", "synopsis": "A.B", "exportedModules": ["A.B", "C"] }"#;
    let user = "module C (module A.B, c) where\nimport A.B\nimport qualified A.B as Q\nimport qualified Data.List as L\n\
                c :: Int\nc = case A.B.b of 1 -> Q.b\n                  _ -> L.sum [(A.B.%) 1 2]\n";
    client.project.write("package.json", manifest);
    client
        .project
        .write("src/A/B.curry", "module A.B where\nb :: Int\nb = 1 A.B.% 2\n(%) :: Int -> Int -> Int\n(%) = mod\n");
    client.project.write("src/C.curry", user);
    client.open("src/C.curry");
    let mut refusal = |place, name| rename(&mut client, "src/C.curry", place, name).unwrap_err();
    assert_eq!(refusal("import ^A.B", "Data.List"), "there is a module `Data.List` already");
    assert_eq!(refusal("import ^A.B", "L"), "the name `L` is taken in src/C.curry");
    assert_eq!(refusal("import ^A.B", "no name"), "`no name` is no name of a module");
    assert_eq!(
        refusal("^Data.List", "D"),
        "`Data.List` belongs to the library or a dependency, so it cannot be renamed"
    );
    rename(&mut client, "src/C.curry", "case ^A.B", "Arith").unwrap();
    rename(&mut client, "src/C.curry", "^L.sum", "List").unwrap();
    let expected = "module C (module Arith, c) where\nimport Arith\nimport qualified Arith as Q\n\
                    import qualified Data.List as List\nc :: Int\nc = case Arith.b of 1 -> Q.b\n                    _ -> List.sum [(Arith.%) 1 2]\n";
    assert_eq!(client.text("src/C.curry"), expected);
    assert!(client.text("src/Arith.curry").starts_with("module Arith where\nb :: Int\nb = 1 Arith.% 2"));
    assert_eq!(client.text("package.json"), manifest.replace(r#"["A.B""#, r#"["Arith""#));
    assert_eq!([client.errors("src/C.curry"), client.errors("src/Arith.curry")].concat(), [""; 0]);
}
