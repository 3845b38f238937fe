//! Escaping, anchors, and the frame of every page.

use curry_check::Namespace;
use std::fmt::Write;

/// Stands near the start of every file of a site, which tells it from somebody else's of the same name.
pub const SIGNATURE: &str = "Made by curry doc";

/// Fit for text and for the value of an attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            other => escaped.push(other),
        }
    }
    escaped
}

/// A text in letters, digits, `_`, `.` and `-` alone. Different texts stay different.
pub fn slug(text: &str) -> String {
    text.chars().fold(String::new(), |mut slug, character| {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.' => slug.push(character),
            other => _ = write!(slug, "-{:x}-", u32::from(other)),
        }
        slug
    })
}

pub fn anchor(text: &str, namespace: Namespace) -> String {
    format!("{}-{}", if namespace == Namespace::Type { 't' } else { 'v' }, slug(text))
}

/// `site` and `title` are text; `navigation` and `content` are HTML.
pub fn page(site: &str, title: &str, navigation: &str, content: &str) -> String {
    let whole_title = if title == site { escape(site) } else { escape(&format!("{title} · {site}")) };
    format!(
        r#"<!doctype html>
<!-- {SIGNATURE} -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{whole_title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="curry-doc.css">
<script defer src="curry-doc-index.js"></script>
<script defer src="curry-doc.js"></script>
</head>
<body>
<header><a href="index.html">{}</a>
<input id="query" type="search" aria-label="Search" autocomplete="off" spellcheck="false"
 placeholder="Search by name, or by a type such as [a] -&gt; Int"></header>
<nav>{navigation}</nav>
<main><div id="results" aria-live="polite" hidden></div><div id="content">
{content}</div></main>
</body>
</html>
"#,
        escape(site)
    )
}
