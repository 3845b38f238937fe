//! Numbers and places as messages write them.

use curry_source::{FileId, Files};

/// "1 test", "2 tests"
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `FILE:LINE:COLUMN`
pub fn place(files: &dyn Files, file: FileId, offset: u32) -> Option<String> {
    let source = files.file(file)?;
    let position = source.position(offset);
    Some(format!("{}:{}:{}", source.path, position.line, position.column))
}

pub fn show_size(bytes: u64) -> String {
    match bytes {
        ..0x400 => format!("{bytes} bytes"),
        0x400..0x10_0000 => format!("{} KB", bytes >> 10),
        0x10_0000..0x4000_0000 => format!("{} MB", bytes >> 20),
        _ => format!("{:.1} GB", bytes as f64 / f64::from(1 << 30)),
    }
}
