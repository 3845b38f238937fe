//! The values of AWK, and its `printf`.

use std::cmp::Ordering;
use std::rc::Rc;

/// No name is wider.
const WIDEST: usize = 1000;

#[derive(Clone, Default)]
pub(super) enum Value {
    /// Both 0 and the empty string.
    #[default]
    Unset,
    Number(f64),
    Text(Rc<str>),
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Number(f64::from(u8::from(truth)))
    }
}

impl Value {
    /// A string counts as the number that it starts with.
    #[inline]
    pub(super) fn number(&self) -> f64 {
        match self {
            Value::Unset => 0.0,
            Value::Number(number) => *number,
            Value::Text(text) => leading_number(text.trim_start()),
        }
    }

    pub(super) fn text(&self) -> Rc<str> {
        match self {
            Value::Unset => "".into(),
            Value::Number(number) if *number == (*number as i64) as f64 => (*number as i64).to_string().into(),
            Value::Number(number) => number.to_string().into(),
            Value::Text(text) => text.clone(),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        if let Value::Text(text) = self { !text.is_empty() } else { self.number() != 0.0 }
    }

    pub(super) fn compare(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Value::Text(_), _) | (_, Value::Text(_)) => Some(self.text().cmp(&other.text())),
            _ => self.number().partial_cmp(&other.number()),
        }
    }
}

fn leading_number(text: &str) -> f64 {
    let length = text.bytes().take(40).take_while(|next| b"0123456789+-.eE".contains(next)).count();
    (1..=length).rev().find_map(|end| text[..end].parse().ok()).unwrap_or(0.0)
}

/// The first value is the format. The error says what is wrong with it.
pub(super) fn format(values: &[Value]) -> Result<String, &'static str> {
    let (pattern, mut values) = values.split_first().ok_or("this needs a format")?;
    let (pattern, mut text) = (pattern.text(), String::new());
    let mut rest = &*pattern;
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        let (flags, after) =
            after.split_at(after.find(|next: char| !next.is_ascii_digit() && next != '-').unwrap_or(0));
        let mut value = || values.split_off_first().ok_or("this format needs more values");
        let piece = match after.bytes().next() {
            Some(b'%') => "%".to_owned(),
            Some(b'd' | b'i') => (value()?.number() as i64).to_string(),
            Some(b'x') => format!("{:x}", value()?.number() as u64),
            Some(b'X') => format!("{:X}", value()?.number() as u64),
            Some(b'o') => format!("{:o}", value()?.number() as u64),
            Some(b's') => value()?.text().to_string(),
            Some(b'c') => match value()? {
                Value::Text(text) => text.chars().take(1).collect(),
                other => char::from_u32(other.number() as u32).into_iter().collect(),
            },
            _ => return Err("a format can have %d, %i, %x, %X, %o, %s, %c and %%, each with a width"),
        };
        let width = flags.trim_start_matches('-').parse().unwrap_or(0).min(WIDEST);
        text += &match (flags.bytes().next(), piece.strip_prefix('-')) {
            (Some(b'-'), _) => format!("{piece:<width$}"),
            (Some(b'0'), Some(digits)) => format!("-{digits:0>0$}", width.saturating_sub(1)),
            (Some(b'0'), None) => format!("{piece:0>width$}"),
            _ => format!("{piece:>width$}"),
        };
        rest = &after[1..];
    }
    Ok(text + rest)
}
