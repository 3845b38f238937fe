//! From the bytes of a file, as any editor may have saved it, to text.

/// Spans are 32 bits wide, and the tree of a file takes many times its size.
const LARGEST_FILE: usize = 256 << 20;

/// What Windows-1252 has at 0x80 to 0x9F; the rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// The text of a source file, with `\n` for every line break.
///
/// UTF-16 and UTF-32 are known by their byte-order mark, and UTF-16 also by its zero bytes. All else is UTF-8, in which
/// a byte that fits no character is read as Windows-1252; or as U+FFFD, which the lexer tells of, if the file has words
/// in another code page. The error says why the bytes are no text.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > LARGEST_FILE {
        return Err(format!("it is larger than {} MB, the limit for a source file", LARGEST_FILE >> 20));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if has_zeros_at(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if has_zeros_at(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes),
    };
    // DOS ended a file with Ctrl-Z, and a crash can leave zeros there.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    if let Some(at) = text.find('\0') {
        let line = text[..at].matches('\n').count() + 1;
        return Err(format!("it is not a text file: it has a zero byte in line {line}"));
    }
    Ok(if text.contains('\r') { unify_line_breaks(text) } else { text.to_owned() })
}

/// The byte that [`decode`] reads as this character where it is no part of UTF-8.
pub fn windows_1252_byte(character: char) -> Option<u8> {
    let special = WINDOWS_1252.iter().position(|&known| known == character);
    special.map(|place| 0x80 + place as u8).or(u8::try_from(character).ok())
}

/// Whether the start of the file looks like ASCII in UTF-16, with the high bytes at this parity.
fn has_zeros_at(bytes: &[u8], parity: usize) -> bool {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let narrow = pairs.iter().filter(|pair| pair[parity] == 0 && pair[1 - parity] != 0).count();
    narrow * 3 > pairs.len()
}

fn utf8(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    if bytes.split(u8::is_ascii).any(is_word_of_another_script) {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}

/// Whether a run of bytes beyond ASCII is more than Western text has between its plain letters.
fn is_word_of_another_script(run: &[u8]) -> bool {
    let is_varied = |bytes: &[u8]| bytes[0] != bytes[1] && bytes[1] != bytes[2] && bytes[2] != bytes[3];
    // Cyrillic, Chinese and the like fit UTF-8 here and there; a stray byte beside true UTF-8 is one alone.
    run.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() > 1 && run.windows(4).any(is_varied)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().map(|&pair| unit(pair))).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&quadruple| char::from_u32(unit(quadruple))).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> String {
    format!("it starts like {encoding} text, but is damaged or cut short; save it again as UTF-8")
}

/// CR CR LF is what a second conversion to Windows line breaks leaves.
fn unify_line_breaks(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}
