//! An editor for the tests. A place is named by the text around it, with `^` for the cursor.

use crate::helper::{PATIENCE, Project};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};

pub struct Client {
    pub project: Project,
    pub server: Child,
    pub capabilities: Value,
    messages: Receiver<Value>,
    requests: u64,
    /// The open files, by their paths in the project.
    texts: BTreeMap<String, String>,
    /// The last ones for each URI.
    diagnostics: BTreeMap<String, Vec<Value>>,
}

impl Client {
    /// The server is initialised, and `Main.curry` is open if there is one.
    pub fn new(source: &str) -> Client {
        let mut client = Client::uninitialised(source);
        let capabilities = json!({
            "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } },
            "workspace": { "workspaceEdit": { "documentChanges": true, "resourceOperations": ["rename"] } },
        });
        let result = client.ask("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.capabilities = result["capabilities"].clone();
        client.notify("initialized", json!({}));
        if client.project.path("Main.curry").exists() {
            client.open("Main.curry");
        }
        client
    }

    pub fn uninitialised(source: &str) -> Client {
        let project = Project::new(source);
        let mut server = project.shell("exec curry lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(
            move || while read_message(&mut output).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        let (texts, diagnostics) = Default::default();
        Client { project, server, capabilities: Value::Null, messages, requests: 0, texts, diagnostics }
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.project.path(file).display()).replace(' ', "%20")
    }

    pub fn text(&self, file: &str) -> String {
        self.texts.get(file).cloned().unwrap_or_else(|| std::fs::read_to_string(self.project.path(file)).unwrap())
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the server says no more");
        assert_ne!(message["method"], "window/showMessage", "{message}");
        if message["method"] == "textDocument/publishDiagnostics" {
            let Value::Array(all) = message["params"]["diagnostics"].clone() else { panic!("{message}") };
            self.diagnostics.insert(message["params"]["uri"].as_str().unwrap().to_owned(), all);
        }
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    /// The result or the error.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        self.requests += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": parameters }).to_string(),
        );
        let response = self.response();
        assert_eq!(response["id"], self.requests);
        response.get("result").cloned().ok_or_else(|| response["error"].clone())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.request(method, parameters).unwrap()
    }

    pub fn open(&mut self, file: &str) {
        self.open_with(file, &self.text(file));
    }

    pub fn open_with(&mut self, file: &str, text: &str) {
        let document = json!({ "uri": self.uri(file), "languageId": "curry", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.texts.insert(file.to_owned(), text.to_owned());
    }

    pub fn close(&mut self, file: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(file) } }));
        self.texts.remove(file);
    }

    /// Replaces the first `old` in an open file, without saving.
    #[track_caller]
    pub fn change(&mut self, file: &str, old: &str, new: &str) {
        let text = self.text(file);
        let start = text.find(old).unwrap();
        let range = json!({ "start": position(&text, start), "end": position(&text, start + old.len()) });
        self.apply(file, &json!([{ "range": range, "newText": new }]));
    }

    /// Makes the server's `TextEdit`s.
    pub fn apply(&mut self, file: &str, edits: &Value) {
        if !self.texts.contains_key(file) {
            self.open(file);
        }
        let (mut text, mut edits) = (self.text(file), edits.as_array().unwrap().clone());
        edits.sort_by_key(|edit| std::cmp::Reverse(offset(&text, &edit["range"]["start"])));
        for edit in &edits {
            let range = offset(&text, &edit["range"]["start"])..offset(&text, &edit["range"]["end"]);
            text.replace_range(range, edit["newText"].as_str().unwrap());
        }
        let changes: Vec<_> =
            edits.iter().map(|edit| json!({ "range": edit["range"], "text": edit["newText"] })).collect();
        let document = json!({ "uri": self.uri(file), "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.texts.insert(file.to_owned(), text);
    }

    pub fn apply_everywhere(&mut self, edit: &Value) {
        let root = self.uri("");
        let file = |uri: &str| uri.strip_prefix(&root).unwrap().replace("%20", " ");
        for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
            self.apply(&file(uri), edits);
        }
        for change in edit["documentChanges"].as_array().into_iter().flatten() {
            if let Some(uri) = change["textDocument"]["uri"].as_str() {
                self.apply(&file(uri), &change["edits"]);
                continue;
            }
            let [old, new] = ["oldUri", "newUri"].map(|key| file(change[key].as_str().unwrap()));
            self.project.write(&new, self.text(&old));
            std::fs::remove_file(self.project.path(&old)).unwrap();
            self.close(&old);
            self.open(&new);
        }
    }

    /// The parameters of a request about a place.
    #[track_caller]
    pub fn at(&self, file: &str, place: &str) -> Value {
        let text = self.text(file);
        let start = text.find(&place.replacen('^', "", 1)).unwrap_or_else(|| panic!("{file} has no `{place}`"));
        let position = position(&text, start + place.find('^').unwrap());
        let range = json!({ "start": position, "end": position });
        json!({ "textDocument": { "uri": self.uri(file) }, "position": position, "range": range, "context": {} })
    }

    /// The parameters of a request about all of a file.
    pub fn whole(&self, file: &str) -> Value {
        let text = self.text(file);
        let range = json!({ "start": position(&text, 0), "end": position(&text, text.len()) });
        json!({ "textDocument": { "uri": self.uri(file) }, "range": range })
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, file: &str, place: &str) -> Value {
        self.ask(&format!("textDocument/{method}"), self.at(file, place))
    }

    #[track_caller]
    pub fn hover(&mut self, file: &str, place: &str) -> String {
        self.ask_at("hover", file, place)["contents"]["value"].as_str().unwrap_or("").to_owned()
    }

    /// How often the server has checked a module. It has then told of all that was edited.
    pub fn checks(&mut self) -> u64 {
        self.ask("curry/statistics", Value::Null)["checks"].as_u64().unwrap()
    }

    /// The errors of a file, each as `LINE: MESSAGE`.
    pub fn errors(&mut self, file: &str) -> Vec<String> {
        self.checks();
        let errors = self.diagnostics(file).iter().filter(|diagnostic| diagnostic["severity"] == 1);
        let first_line = |error: &Value| error["message"].as_str().unwrap().lines().next().unwrap().to_owned();
        errors
            .map(|error| format!("{}: {}", error["range"]["start"]["line"].as_u64().unwrap() + 1, first_line(error)))
            .collect()
    }

    pub fn diagnostics(&self, file: &str) -> &[Value] {
        self.diagnostics.get(&self.uri(file)).map_or(&[], Vec::as_slice)
    }

    /// Waits until the server, in its own time, has found so many errors in a file.
    pub fn await_errors(&mut self, file: &str, count: usize) {
        while self.diagnostics(file).iter().filter(|diagnostic| diagnostic["severity"] == 1).count() != count {
            self.receive();
        }
    }

    /// A `Location` as `FILE:LINE:TEXT`.
    pub fn show(&self, location: &Value) -> String {
        let path = location["uri"].as_str().unwrap().strip_prefix("file://").unwrap().replace("%20", " ");
        let file = path.strip_prefix(self.project.path("").to_str().unwrap()).unwrap_or(&path);
        let (text, range) = (self.text(file), &location["range"]);
        let line = range["start"]["line"].as_u64().unwrap() + 1;
        format!("{file}:{line}:{}", &text[offset(&text, &range["start"])..offset(&text, &range["end"])])
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

pub fn offset(text: &str, position: &Value) -> usize {
    let start: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}
