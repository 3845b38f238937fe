//! What the server says of a program: types, comments, definitions, references, symbols and highlighting.

use super::client::{Client, offset};
use serde_json::{Value, json};

pub const SHOP: &str = r#"
    -- FILE package.json
    { "name": "shop", "version": "1.0.0", "dependencies": { "coins": ">= 1.0.0" },
      "testsuite": { "src-dir": "test", "modules": ["StockTest"] } }
    -- FILE src/Shop/Stock.curry
    --- What the shop has.
    module Shop.Stock (Item (..), Priced (..), cheapest, anyItem, (+++)) where

    infixl 5 +++

    --- A thing for sale.
    --- @cons Gift - it costs nothing
    data Item = Gift | Item
      { label :: String -- ^ as on the shelf
      , cents :: Int
      }

    class Priced a where
      price :: a -> Int

    instance Priced Item where
      price Gift = 0
      price Item { cents = c } = c

    --- The *cheaper* one.
    --- @param first - wins a tie
    --- @param second - the other
    cheapest :: Priced a => a -> a -> a
    cheapest a b = if price a <= price b then a else b

    anyItem :: Item
    anyItem = Gift ? Item { label = "tea", cents = 250 }

    (+++) :: Item -> Item -> Int
    a +++ b = price a + price b
    -- FILE src/Main.curry
    import Coins
    import Data.List (sort)
    import Shop.Stock
    import qualified Shop.Stock as S

    final :: Data a => [a] -> a
    final (_ ++ [x]) = x

    split total | part + rest =:= total = (part, length [rest, _])
      where part, rest free

    main :: IO ()
    main = do
      let best = anyItem `cheapest` Gift
          twice f = f . f
      line <- getLine
      print (sort [coin, twice succ 1], label best ++ line, (S.+++) best best)
    -- FILE test/StockTest.curry
    import Shop.Stock (cheapest, Item (Gift))

    check :: Item
    check = cheapest Gift Gift
    -- FILE vendor/coins/package.json
    { "name": "coins", "version": "1.0.0" }
    -- FILE vendor/coins/src/Coins.lcurry
    Money.

    > --- The smallest.
    > coin :: Int
    > coin = 1"#;

const MAIN: &str = "src/Main.curry";

fn shop() -> Client {
    let mut client = Client::new(SHOP);
    client.open(MAIN);
    assert_eq!(client.errors(MAIN), [""; 0]);
    client
}

#[test]
fn hover_has_the_type_the_comment_and_the_behaviour() {
    let mut client = shop();
    let places = [
        "`cheap^est`",
        "= any^Item",
        "` ^Gift",
        "^label best",
        "^sort [",
        "^final (",
        "^split total",
        "[^x]",
        "where ^part",
        "let ^best",
        "^twice succ",
        "^line <-",
        "succ ^1",
        "rest, ^_]",
        "S.+^++",
        "^Data a",
        "import Shop.^Stock",
        "[^coin",
    ];
    let mut text = String::from_iter(places.map(|place| format!("== {place}\n{}\n", client.hover(MAIN, place))));
    for place in [":: ^Item", "^price Gift", "^cents = c"] {
        text += &format!("== {place}\n{}\n", client.hover("src/Shop/Stock.curry", place));
    }
    insta::assert_snapshot!(text);
    assert_eq!(client.hover(MAIN, "final (_ ++ [x]) ^="), "");
}

#[test]
fn definitions_are_found_in_the_package_its_dependencies_and_the_library() {
    let mut client = shop();
    let mut definition = |place| {
        let location = client.ask_at("definition", MAIN, place);
        client.show(&location)
    };
    assert_eq!(definition("`cheap^est`"), "src/Shop/Stock.curry:23:cheapest");
    assert_eq!(definition("^label best"), "src/Shop/Stock.curry:9:label");
    assert_eq!(definition("import ^Shop"), "src/Shop/Stock.curry:2:Shop.Stock");
    assert_eq!(definition("[rest^,"), "src/Main.curry:10:rest");
    assert_eq!(definition("[^coin"), "vendor/coins/src/Coins.lcurry:4:coin");
    let in_library = definition("^sort [");
    assert!(in_library.contains("/.cache/curry/") && in_library.ends_with(":sort"), "{in_library}");

    // The library's own file is understood, with the Prelude's private names.
    let file = in_library.split(':').next().unwrap();
    assert!(file.ends_with("/Data/List.curry"));
    client.open(file);
    assert_eq!(client.errors(file), [""; 0]);
    let location = client.ask_at("definition", file, "-> ^Maybe");
    assert!(client.show(&location).contains("/Prelude.curry:") && client.show(&location).ends_with(":Maybe"));
}

#[test]
fn references_reach_files_that_are_not_open() {
    let mut client = shop();
    let mut parameters = client.at(MAIN, "`cheap^est`");
    let mut found = |parameters: &Value| {
        let locations = client.ask("textDocument/references", parameters.clone());
        Vec::from_iter(
            locations.as_array().unwrap().iter().map(|location| client.show(location).replace(":cheapest", "")),
        )
    };
    let [main, stock, test] = ["src/Main.curry", "src/Shop/Stock.curry", "test/StockTest.curry"];
    let all = [(main, 14), (stock, 2), (stock, 23), (stock, 24), (test, 1), (test, 4)];
    assert_eq!(found(&parameters), all.map(|(file, line)| format!("{file}:{line}")));
    parameters["context"]["includeDeclaration"] = false.into();
    assert_eq!(found(&parameters).len(), 4);
    assert_eq!(client.ask_at("documentHighlight", MAIN, "let ^best").as_array().unwrap().len(), 4);
}

#[test]
fn symbols_of_a_file_and_of_the_package() {
    let mut client = shop();
    let outline = client.ask("textDocument/documentSymbol", client.whole("src/Shop/Stock.curry"));
    let names = |symbols: &Value| {
        Vec::from_iter(symbols.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().to_owned()))
    };
    assert_eq!(names(&outline), ["Item", "Priced", "instance Priced Item", "cheapest", "anyItem", "+++"]);
    assert_eq!(names(&outline[0]["children"]), ["Gift", "Item", "label", "cents"]);
    assert_eq!((&outline[3]["range"]["start"]["line"], &outline[3]["range"]["end"]["line"]), (&json!(22), &json!(23)));
    assert_eq!(names(&client.ask("workspace/symbol", json!({ "query": "che" }))), ["check", "cheapest"]);
}

#[test]
fn free_variables_and_functional_patterns_are_set_apart() {
    let mut client = shop();
    let data = client.ask("textDocument/semanticTokens/full", json!({ "textDocument": { "uri": client.uri(MAIN) } }));
    let data: Vec<usize> = serde_json::from_value(data["data"].clone()).unwrap();
    let (legend, text) = (&client.capabilities["semanticTokensProvider"]["legend"], client.text(MAIN));
    let (mut line, mut column, mut shown) = (0, 0, String::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let modifiers =
            (0..8).filter(|bit| token[4] & 1 << bit != 0).map(|bit| format!(" {}", legend["tokenModifiers"][bit]));
        let word = &text.lines().nth(line).unwrap()[column..column + token[2]];
        shown += &format!("{}: {word} {}{}\n", line + 1, legend["tokenTypes"][token[3]], String::from_iter(modifiers));
    }
    insta::assert_snapshot!(shown.replace('"', ""));
}

#[test]
fn inlay_hints_give_the_types_that_are_not_written() {
    let mut client = shop();
    let (hints, mut text) = (client.ask("textDocument/inlayHint", client.whole(MAIN)), client.text(MAIN));
    for hint in hints.as_array().unwrap().iter().rev() {
        text.insert_str(offset(&text, &hint["position"]), &format!("«{}»", hint["label"].as_str().unwrap()));
    }
    insta::assert_snapshot!(text);
}

#[test]
fn positions_count_utf16_in_files_of_any_kind() {
    let mut client = Client::new("");
    let file = "a folder/Größe.lcurry";
    client.open_with(file, "Prose 😀\r\n\r\n> größe :: (String, Bool)\r\n> größe = (\"😀😀\", not größe)\r\n");
    assert_eq!(client.errors(file), ["4: type mismatch: expected `Bool`, found `(String, Bool)`"]);
    assert_eq!(client.diagnostics(file)[0]["range"]["start"]["character"], 23);
    assert!(client.hover(file, ", ^not").contains("not :: Bool -> Bool"));
    client.change(file, "not größe", "not   True");
    assert_eq!(client.errors(file), [""; 0]);
    let edits = client.ask("textDocument/formatting", client.whole(file));
    client.apply(file, &edits);
    assert_eq!(client.text(file), "Prose 😀\r\n\r\n> größe :: (String, Bool)\r\n> größe = (\"😀😀\", not True)\r\n");
}

#[test]
fn arguments_and_authors_may_be_documented_in_the_newer_style() {
    let mut client = Client::new(
        "
        -- | Repeats.
        --   Author : the project
        times :: Int         -- ^ how often
              -> (a -> a) -> -- ^ the step
                 a -> a      -- ^ the end
        times _ _ x = x",
    );
    let expected = "Repeats.\n\n- `Int`: how often\n- `(a -> a)`: the step\n- `a`: the end\n\n- *Author:* the project";
    let hover = client.hover("Main.curry", "^times _");
    assert!(hover.contains(expected), "{hover}");
}
