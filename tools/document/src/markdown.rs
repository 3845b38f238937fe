//! Markdown to HTML. What is HTML in a comment stays text, and a page loads nothing that a comment names.

use pulldown_cmark::{Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

/// `target` gives the address for a name in backquotes, if it has one.
pub fn to_html(text: &str, target: &dyn Fn(&str) -> Option<String>) -> String {
    let mut events = vec![];
    // For each open link, whether it is kept.
    let mut links: Vec<bool> = vec![];
    let link =
        |dest_url, title| Event::Start(Tag::Link { link_type: LinkType::Inline, dest_url, title, id: "".into() });
    for event in Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH) {
        match event {
            Event::Html(text) | Event::InlineHtml(text) => events.push(Event::Text(text)),
            Event::Start(Tag::HtmlBlock) => events.push(Event::Start(Tag::Paragraph)),
            Event::End(TagEnd::HtmlBlock) => events.push(Event::End(TagEnd::Paragraph)),
            Event::Start(Tag::Heading { level, .. }) => events.push(Event::Start(Tag::Heading {
                level: lowered(level),
                id: None,
                classes: vec![],
                attrs: vec![],
            })),
            Event::End(TagEnd::Heading(level)) => events.push(Event::End(TagEnd::Heading(lowered(level)))),
            Event::Start(Tag::Link { link_type: LinkType::Email, .. }) => {
                links.push(true);
                events.push(event);
            }
            Event::Start(Tag::Link { dest_url, title, .. } | Tag::Image { dest_url, title, .. }) => {
                let is_kept = is_harmless(&dest_url) && !links.contains(&true);
                links.push(is_kept);
                events.extend(is_kept.then(|| link(dest_url, title)));
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                events.extend((links.pop() == Some(true)).then_some(Event::End(TagEnd::Link)))
            }
            Event::Code(code) => match target(&code).filter(|_| links.is_empty()) {
                Some(address) => {
                    events.extend([link(address.into(), "".into()), Event::Code(code), Event::End(TagEnd::Link)])
                }
                None => events.push(Event::Code(code)),
            },
            other => events.push(other),
        }
    }
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    html
}

/// The first sentence, as plain text.
pub fn summary(text: &str) -> String {
    let mut plain = String::new();
    for event in
        Parser::new(text).take_while(|event| !matches!(event, Event::End(TagEnd::Paragraph | TagEnd::Heading(_))))
    {
        match event {
            Event::Text(text) | Event::Code(text) | Event::Html(text) | Event::InlineHtml(text) => {
                plain.push_str(&text)
            }
            Event::SoftBreak | Event::HardBreak => plain.push(' '),
            _ => {}
        }
    }
    let mut stops = plain.match_indices(". ").map(|(at, _)| at + 1);
    let end = stops.find(|&end| plain[end + 1..].starts_with(char::is_uppercase)).unwrap_or(plain.len());
    plain[..end].trim().to_owned()
}

/// The page's own headings take the first two levels.
fn lowered(level: HeadingLevel) -> HeadingLevel {
    HeadingLevel::try_from(level as usize + 2).unwrap_or(HeadingLevel::H6)
}

fn is_harmless(address: &str) -> bool {
    let scheme = address.split(['/', '?', '#']).next().and_then(|start| start.split_once(':'));
    scheme.is_none_or(|(scheme, _)| ["http", "https", "mailto"].iter().any(|known| scheme.eq_ignore_ascii_case(known)))
}
