//! The life of a connection, and clients that make mistakes.

use super::client::Client;
use serde_json::{Value, json};

#[test]
fn the_server_starts_and_ends_as_the_protocol_says() {
    let mut client = Client::uninitialised("");
    assert_eq!(client.request("shutdown", Value::Null).unwrap_err()["code"], -32002);
    client.ask("initialize", json!({ "capabilities": {} }));
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.request("workspace/symbol", json!({ "query": "" })).unwrap_err()["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = Client::new("");
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::new("main = True");
    let deep = "[".repeat(100_000);
    let bodies = [
        ("{oops", -32700),
        ("", -32700),
        (&deep, -32700),
        ("[1]", -32600),
        (r#"{"id":7}"#, -32600),
        (r#"{"id":7,"method":3}"#, -32600),
    ];
    for (body, code) in bodies {
        client.send(body);
        let response = client.response();
        assert_eq!(
            (&response["error"]["code"], response["id"] == 7),
            (&json!(code), body.contains("id")),
            "{response}"
        );
    }
    for bytes in [
        &b"Content-Length: many\r\n\r\n"[..],
        b"Content-Length: 2\r\n\r\n\xFF\xFE",
        b"Content-Length: 1\r\n\r\n{too long}",
    ] {
        client.send_bytes(bytes);
        assert_eq!(client.response()["error"]["code"], -32700);
    }
    let (mut far, mut negative) = (client.at("Main.curry", "^main"), client.at("Main.curry", "^main"));
    (far["position"]["line"], negative["position"]["line"]) = (u32::MAX.into(), (-1).into());
    assert_eq!(client.request("textDocument/hover", far), Ok(Value::Null));
    let missing = json!({ "textDocument": { "uri": client.uri("None.curry") } });
    for (method, parameters, code) in [
        ("hover", negative, -32602),
        ("hover", json!(5), -32602),
        ("hover", missing, -32803),
        ("levitate", json!({}), -32601),
    ] {
        assert_eq!(client.request(&format!("textDocument/{method}"), parameters).unwrap_err()["code"], code);
    }
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": client.uri("Main.curry") }, "contentChanges": 1 }),
    );
    assert_eq!(client.receive()["method"], "window/logMessage");
    assert!(client.hover("Main.curry", "^main").contains("main :: Bool"));
}

#[test]
fn a_text_without_a_file_is_served() {
    let mut client = Client::new("");
    let document = json!({ "uri": "untitled:Untitled-1", "version": 3, "text": "import Data.List\nx = not sort" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let news = client.receive()["params"].clone();
    assert_eq!((&news["uri"], &news["version"]), (&document["uri"], &document["version"]));
    assert!(news["diagnostics"][0]["message"].as_str().unwrap().starts_with("type mismatch"));
}

#[test]
fn no_code_of_the_user_is_run() {
    let mut client = Client::new(
        "
        import System.IO.Unsafe
        import Other
        main = unsafePerformIO (writeFile \"ran\" \"\")
        -- FILE Other.curry
        {-# OPTIONS_FRONTEND -F --pgmF=./tool #-}
        -- FILE tool
        touch ran",
    );
    client.project.output("chmod +x tool");
    client.open("Other.curry");
    assert!(client.hover("Main.curry", "^main").contains("main :: ()"));
    assert_eq!(client.errors("Other.curry").len(), 1);
    assert!(!client.project.path("ran").exists());
}
