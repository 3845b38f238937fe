//! A trace as one page that needs no network. Every step is in the page already; its script only shows one at a time.

use super::layout::shortened;
use super::svg::{Gallery, escaped};
use super::{Drawing, Kind, Step, Trace};
use curry_core::Span;
use curry_source::Files;

/// The lines that are shown of a rule, before and from its right-hand side on.
const SOURCE_LINES: usize = 8;

/// A page of up to 500 steps is held to this many bytes, and a longer one in proportion.
const BUDGET: usize = 1_900_000;

/// The most boxes of a drawing, which is lowered until the page fits.
const DETAIL: [usize; 5] = [200, 40, 22, 12, 6];

/// The text of a step is cut in proportion.
const CHARACTERS_PER_BOX: usize = 80;

impl Trace {
    /// `ending` is what to say after the last step.
    pub fn html(&self, goal: &str, ending: &str, files: &dyn Files) -> String {
        let mut page = String::new();
        for most_boxes in DETAIL {
            page = self.page(goal, ending, files, Gallery::of(self, most_boxes));
            if page.len() <= BUDGET / 500 * self.steps.len().max(500) {
                break;
            }
        }
        page
    }

    fn page(&self, goal: &str, ending: &str, files: &dyn Files, mut gallery: Gallery) -> String {
        let mut steps = String::new();
        for (step, number) in self.steps.iter().zip(1..) {
            let ending = if number == self.steps.len() { ending } else { "" };
            steps += &section(step, number, ending, files, &mut gallery);
        }
        format!(
            include_str!("page.html"),
            goal = escaped(goal),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            count = self.steps.len(),
            tree = self.search_tree(),
            steps = steps,
            pictures = gallery.definitions,
        )
    }
}

fn section(step: &Step, number: usize, ending: &str, files: &dyn Files, gallery: &mut Gallery) -> String {
    let text = shortened(&step.line(), gallery.most_boxes * CHARACTERS_PER_BOX);
    let mut figure = |drawing: &Drawing, caption: &str| {
        format!("<figure><figcaption>{caption}</figcaption>{}</figure>", gallery.svg(drawing))
    };
    let mut figures: String = step.before.iter().map(|before| figure(before, "before")).collect();
    let captions = match (step.after.len(), &step.before) {
        (2, _) => ["left alternative", "right alternative"],
        (_, Some(_)) => ["after", ""],
        _ => ["graph", ""],
    };
    figures.extend(step.after.iter().zip(captions).map(|(after, caption)| figure(after, caption)));
    let kind = step.kind.name();
    let source = step.rule.and_then(|rule| source(rule, files)).unwrap_or_default();
    let ending = if ending.is_empty() { String::new() } else { format!("<p class=\"ending\">{}</p>", escaped(ending)) };
    format!(
        "<section data-row=\"{}\" hidden><h2><span class=\"{kind}\">{number} {kind}</span> {}</h2>\
         <pre class=\"term\">{}</pre><div class=\"figures\">{figures}</div>{source}{ending}</section>\n",
        step.alternative,
        explanation(step),
        escaped(&text),
    )
}

fn explanation(step: &Step) -> &'static str {
    match step.kind {
        Kind::Rewrite if step.before.is_none() => "The goal is built.",
        Kind::Rewrite => "The needed redex is replaced.",
        Kind::Narrow => "A free variable is bound.",
        Kind::Bubble => "The choice moves up to its dominator. Only the paths between the two are cloned.",
        Kind::Fork(_) => "The choice is at the root: its sides go on as two alternatives.",
        Kind::Fail { is_last: false } => {
            "One side of a choice has failed. The other takes its place, and nothing is cloned."
        }
        Kind::Fail { is_last: true } => "This alternative has no value.",
        Kind::Value => "This alternative is a value.",
    }
}

/// The lines of a rule, back to the start of its declaration, with the part that was applied marked.
fn source(rule: Span, files: &dyn Files) -> Option<String> {
    let file = files.file(rule.file)?;
    let (before, rest) = file.text.split_at_checked(rule.start as usize)?;
    let (marked, after) = rest.split_at_checked(rule.end.checked_sub(rule.start)? as usize)?;
    let line_starts = before.rmatch_indices('\n').map(|(at, _)| at + 1).chain([0]).take(SOURCE_LINES);
    let line_starts: Vec<usize> = line_starts.collect();
    let start =
        line_starts.iter().find(|&&at| !file.text[at..].starts_with(char::is_whitespace)).or(line_starts.first())?;
    let marked = marked.lines().take(SOURCE_LINES).collect::<Vec<_>>().join("\n");
    let before: String = before[*start..].chars().rev().take(600).collect::<Vec<_>>().into_iter().rev().collect();
    Some(format!(
        "<figure class=\"source\"><figcaption>{}:{}</figcaption><pre>{}<mark>{}</mark>{}</pre></figure>",
        escaped(file.path),
        file.position(rule.start).line,
        escaped(&before),
        escaped(&shortened(&marked, 600)),
        escaped(&shortened(after.lines().next().unwrap_or_default(), 200)),
    ))
}
