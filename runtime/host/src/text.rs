//! Between bytes and characters. Text is UTF-8 in any locale. A byte that is no part of a valid sequence is read as one
//! of the surrogates U+DC80 to U+DCFF and written back as that byte, so copying never changes a file.

use std::ffi::{OsStr, OsString};

const ESCAPED_BYTES: u32 = 0xDC00;

pub fn decode(bytes: &[u8]) -> Vec<u32> {
    let mut text = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend(chunk.valid().chars().map(u32::from));
        text.extend(chunk.invalid().iter().map(|&byte| ESCAPED_BYTES + u32::from(byte)));
    }
    text
}

/// The first character of bytes that are not empty, and how many of them it takes.
pub fn decode_first(bytes: &[u8]) -> (u32, usize) {
    let first = bytes[..bytes.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    first.map_or((ESCAPED_BYTES + u32::from(bytes[0]), 1), |it| (it.into(), it.len_utf8()))
}

/// How many of the bytes can be decoded without knowing those that follow.
pub fn complete_length(bytes: &[u8]) -> usize {
    let is_unfinished = |start: &usize| {
        std::str::from_utf8(&bytes[*start..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (bytes.len().saturating_sub(3)..bytes.len()).find(is_unfinished).unwrap_or(bytes.len())
}

pub fn encode_into(bytes: &mut Vec<u8>, text: &[u32]) {
    for &code in text {
        match code {
            0..0x80 | 0xDC80..=0xDCFF => bytes.push(code as u8),
            _ => {
                let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }
}

pub fn encode(text: &[u32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    encode_into(&mut bytes, text);
    bytes
}

pub fn to_system(text: &[u32]) -> OsString {
    crate::platform::system_text(encode(text))
}

pub fn from_system(text: impl AsRef<OsStr>) -> crate::Term {
    crate::Term::Text(decode(text.as_ref().as_encoded_bytes()))
}
