//! The parts of the protocol's messages that the server reads, and paths as URIs.

use lsp_server::ErrorCode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Both count from 0, the character in UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
pub struct Change {
    /// None for the whole text.
    pub range: Option<Range>,
    pub text: String,
}

/// Why a request has no result.
pub struct Refusal(pub ErrorCode, pub String);

pub type Answer<T = Value> = Result<T, Refusal>;

/// A request that is understood, and cannot be carried out.
pub fn failed(reason: impl Into<String>) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason.into())
}

/// A part of the parameters, by a path such as `/textDocument/uri`.
pub fn parameter<T: DeserializeOwned>(parameters: &Value, path: &str) -> Answer<T> {
    T::deserialize(parameters.pointer(path).unwrap_or(&Value::Null)).map_err(|error| {
        Refusal(ErrorCode::InvalidParams, format!("the parameter `{}` is missing or wrong: {error}", &path[1..]))
    })
}

/// None unless it is a `file:` URI.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//").map_or(Some(rest), |rest| Some(&rest[rest.find('/')?..]))?;
    Some(PathBuf::from(&*percent_decode_str(path).decode_utf8().ok()?)).filter(|path| path.is_absolute())
}

pub fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    format!("file://{}", utf8_percent_encode(&PathBuf::from_iter(path.components()).to_string_lossy(), ESCAPED))
}
