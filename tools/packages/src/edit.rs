//! Changes one entry of `package.json`, and leaves every other byte as it is. The text is known to be a JSON object.
//! A new entry is laid out like its neighbour.

use std::ops::Range;

struct Object {
    /// From the opening brace to after the closing one.
    whole: Range<usize>,
    members: Vec<Member>,
}

struct Member {
    /// With its quotes.
    key: Range<usize>,
    value: Range<usize>,
}

/// Sets `table.key` to a piece of JSON, and adds the table if there is none.
pub fn set(text: &[u8], table: &str, key: &str, value: &str) -> Vec<u8> {
    let top = Object::top(text);
    let Some(member) = top.get(text, table) else { return set(&top.append(text, table, "{}", b""), table, key, value) };
    let inner = Object::at(text, member.value.start);
    match inner.get(text, key) {
        Some(old) => splice(text, old.value.clone(), &[value.as_bytes()]),
        None => inner.append(text, key, value, space_before(text, member.key.start)),
    }
}

/// Removes `table.key`, and with `tidy` the table if it is empty then.
pub fn remove(text: &[u8], table: &str, key: &str, tidy: bool) -> Vec<u8> {
    let top = Object::top(text);
    let Some(inner) = top.get(text, table).map(|member| Object::at(text, member.value.start)) else {
        return text.into();
    };
    match inner.without(text, key) {
        Some(_) if tidy && inner.members.len() == 1 => top.without(text, table).unwrap_or_else(|| text.into()),
        // A repeated key would take its place.
        Some(shorter) => remove(&shorter, table, key, tidy),
        None => text.into(),
    }
}

impl Object {
    fn top(text: &[u8]) -> Object {
        Object::at(text, text.iter().position(|&byte| byte == b'{').unwrap_or(0))
    }

    fn at(text: &[u8], start: usize) -> Object {
        let skip = |from: usize| from + text[from..].iter().take_while(|it| b" \t\r\n:,".contains(it)).count();
        let (mut members, mut next) = (Vec::new(), skip(start + 1));
        while text.get(next) == Some(&b'"') {
            let key = next..value_end(text, next);
            let value = skip(key.end)..value_end(text, skip(key.end));
            next = skip(value.end);
            members.push(Member { key, value });
        }
        Object { whole: start..next + 1, members }
    }

    fn position(&self, text: &[u8], key: &str) -> Option<usize> {
        let is_it =
            |member: &Member| serde_json::from_slice::<String>(&text[member.key.clone()]).is_ok_and(|it| it == key);
        self.members.iter().position(is_it)
    }

    fn get(&self, text: &[u8], key: &str) -> Option<&Member> {
        self.members.get(self.position(text, key)?)
    }

    /// `outer` is the space before the key of this object.
    fn append(&self, text: &[u8], key: &str, value: &str, outer: &[u8]) -> Vec<u8> {
        let key = format!("\"{key}\"");
        let Some(last) = self.members.last() else {
            let indentation = outer.iter().rposition(|&byte| byte == b'\n').map_or(&[][..], |at| &outer[at + 1..]);
            let entry = [b"{", outer, indentation, key.as_bytes(), b": ", value.as_bytes(), outer, b"}"];
            return splice(text, self.whole.clone(), &entry);
        };
        let (before, colon) = (space_before(text, last.key.start), &text[last.key.end..last.value.start]);
        // Values that are aligned in a column would not be after another key.
        let colon = if colon.len() > " : ".len() { b": " } else { colon };
        splice(text, last.value.end..last.value.end, &[b",", before, key.as_bytes(), colon, value.as_bytes()])
    }

    fn without(&self, text: &[u8], key: &str) -> Option<Vec<u8>> {
        let place = self.position(text, key)?;
        let cut = match (&self.members[..place], &self.members[place], self.members.get(place + 1)) {
            ([.., before], member, _) => before.value.end..member.value.end,
            ([], member, Some(after)) => member.key.start..after.key.start,
            ([], _, None) => self.whole.start + 1..self.whole.end - 1,
        };
        Some(splice(text, cut, &[]))
    }
}

fn value_end(text: &[u8], start: usize) -> usize {
    let (mut depth, mut quoted, mut escaped) = (0, false, false);
    for (at, &byte) in text.iter().enumerate().skip(start) {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' if quoted && depth == 0 => return at + 1,
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return at + 1,
            b'}' | b']' | b',' | b' ' | b'\t' | b'\r' | b'\n' if depth == 0 => return at,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

/// The line break and indentation before a place, or the spaces if it is not the first of its line.
fn space_before(text: &[u8], at: usize) -> &[u8] {
    let start = text[..at].iter().rposition(|byte| !b" \t".contains(byte)).map_or(0, |last| last + 1);
    let line_break = [&b"\r\n"[..], b"\n"].into_iter().find(|ending| text[..start].ends_with(ending));
    &text[start - line_break.map_or(0, <[u8]>::len)..at]
}

fn splice(text: &[u8], cut: Range<usize>, pieces: &[&[u8]]) -> Vec<u8> {
    [&text[..cut.start], &pieces.concat(), &text[cut.end..]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn added(text: &str) -> String {
        String::from_utf8(set(text.as_bytes(), "needs", "b", "\"1\"")).unwrap()
    }

    fn removed(text: &str) -> String {
        String::from_utf8(remove(text.as_bytes(), "needs", "b", false)).unwrap()
    }

    #[test]
    fn an_entry_is_laid_out_like_its_neighbour() {
        assert_eq!(
            added("{\r\n\t\"needs\": {\r\n\t\t\"a\" : 2\r\n\t}\r\n}"),
            "{\r\n\t\"needs\": {\r\n\t\t\"a\" : 2,\r\n\t\t\"b\" : \"1\"\r\n\t}\r\n}"
        );
        assert_eq!(
            added(r#"{ "x": ["}\"", {}], "needs": { "a": "" } }"#),
            r#"{ "x": ["}\"", {}], "needs": { "a": "", "b": "1" } }"#
        );
        assert_eq!(added("{\n  \"x\": true\n}"), "{\n  \"x\": true,\n  \"needs\": {\n    \"b\": \"1\"\n  }\n}");
        assert_eq!(added(r#"{"needs":{"b":  "0" }}"#), r#"{"needs":{"b":  "1" }}"#);
        assert_eq!(added("{}"), r#"{"needs": {"b": "1"}}"#);
    }

    #[test]
    fn removing_takes_the_comma_along() {
        assert_eq!(removed(r#"{"needs": { "a": 1, "b": 2 }}"#), r#"{"needs": { "a": 1 }}"#);
        assert_eq!(removed(r#"{"needs": { "b": 1, "c": 2, "b": 3 }}"#), r#"{"needs": { "c": 2 }}"#);
        assert_eq!(removed(r#"{"b": 0, "needs": { "b": 1 }}"#), r#"{"b": 0, "needs": {}}"#);
    }
}
