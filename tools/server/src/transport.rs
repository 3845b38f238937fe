//! Reads messages. One that is malformed becomes the answer that it deserves, and the next one is read as usual.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read};

const LARGEST_MESSAGE: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 64 << 10;

/// A message, or the error response for what was none.
pub type Received = Result<Message, Value>;

/// None at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Received> {
    let length = match content_length(input)? {
        Some(length) if length > LARGEST_MESSAGE => {
            io::copy(&mut input.take(length), &mut io::sink()).ok()?;
            let reason = format!("a message may have at most {} MB", LARGEST_MESSAGE >> 20);
            return Some(Err(refusal(Value::Null, ErrorCode::InvalidRequest, reason)));
        }
        Some(length) => length,
        None => {
            return Some(Err(refusal(
                Value::Null,
                ErrorCode::ParseError,
                "the header has no valid Content-Length".into(),
            )));
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(parse(&body))
}

/// Reads a header. Its first line may start with what is left of a message whose length was wrong.
fn content_length(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Some(length);
        }
        has_begun |= !line.is_empty();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn parse(body: &[u8]) -> Received {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| refusal(Value::Null, ErrorCode::ParseError, format!("the message is no JSON: {error}")))?;
    let id = value.get("id").filter(|id| id.is_string() || id.is_number()).cloned();
    let message = match (value.get("id").is_some(), value.get("method").is_some()) {
        _ if !value.is_object() => Err("it is no object".to_owned()),
        (true, true) => serde_json::from_value(value).map(Message::Request).map_err(|error| error.to_string()),
        (false, true) => serde_json::from_value(value).map(Message::Notification).map_err(|error| error.to_string()),
        _ => serde_json::from_value(value).map(Message::Response).map_err(|_| "it has no method".to_owned()),
    };
    message.map_err(|reason| {
        refusal(id.unwrap_or_default(), ErrorCode::InvalidRequest, format!("the message is no request: {reason}"))
    })
}

fn refusal(id: Value, code: ErrorCode, message: String) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } })
}

/// Writes a refusal. `lsp_server` has no response without an id.
pub fn write_refusal(output: &mut dyn io::Write, refusal: &Value) -> io::Result<()> {
    let text = refusal.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
