//! A trace as one page that needs no network. Every step is in the page already; its script only shows one at a time.

use super::layout::{Layout, Point, lay_out, shortened};
use super::{Drawing, Kind, Mark, Step, Trace};
use crate::picture::Picture;
use curry_core::Span;
use curry_source::Files;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::sync::Arc;

/// The lines that are shown of a rule, before and from its right-hand side on.
const SOURCE_LINES: usize = 8;

impl Trace {
    /// `ending` is what to say after the last step.
    pub fn html(&self, goal: &str, ending: &str, files: &dyn Files) -> String {
        let mut layouts = FxHashMap::default();
        let mut steps = String::new();
        for (step, number) in self.steps.iter().zip(1..) {
            let ending = if number == self.steps.len() { ending } else { "" };
            steps += &section(step, number, ending, files, &mut layouts);
        }
        format!(
            include_str!("page.html"),
            goal = escaped(goal),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            count = self.steps.len(),
            tree = self.search_tree(),
            steps = steps,
        )
    }

    /// A row for each alternative, below the one that it was forked from, with a link to each of its steps.
    fn search_tree(&self) -> String {
        let mut steps = FxHashMap::<u64, Vec<(usize, &Step)>>::default();
        for (step, number) in self.steps.iter().zip(1..) {
            steps.entry(step.alternative).or_default().push((number, step));
        }
        let (mut rows, mut pending) = (String::new(), vec![(0, 0)]);
        while let Some((alternative, depth)) = pending.pop() {
            let own = steps.remove(&alternative).unwrap_or_default();
            let _ = write!(rows, "<li style=\"--depth: {depth}\">");
            for (number, step) in &own {
                let kind = step.kind.name();
                let _ = write!(rows, "<a href=\"#{number}\" class=\"{kind}\" title=\"{kind}\">{number}</a>");
            }
            match own.last().map(|(_, step)| (step.kind, step)) {
                Some((Kind::Fork([left, right]), _)) => pending.extend([(right, depth + 1), (left, depth + 1)]),
                Some((Kind::Value, step)) => rows += &format!("<code>{}</code>", escaped(&shortened(&step.text, 60))),
                Some((Kind::Fail { is_last: true }, _)) => rows += "<em>no value</em>",
                _ => rows += "<em>…</em>",
            }
            rows += "</li>\n";
        }
        rows
    }
}

fn section(
    step: &Step,
    number: usize,
    ending: &str,
    files: &dyn Files,
    layouts: &mut FxHashMap<*const Picture, Layout>,
) -> String {
    let mut figure = |drawing: &Drawing, caption: &str| {
        let layout = layouts.entry(Arc::as_ptr(&drawing.picture)).or_insert_with(|| lay_out(&drawing.picture));
        format!("<figure><figcaption>{caption}</figcaption>{}</figure>", svg(layout, drawing))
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
        "<section id=\"step{number}\" hidden><h2><span class=\"{kind}\">{number} {kind}</span> {}</h2>\
         <pre class=\"term\">{}</pre><div class=\"figures\">{figures}</div>{source}{ending}</section>\n",
        explanation(step),
        escaped(&step.line()),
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

fn svg(layout: &Layout, drawing: &Drawing) -> String {
    let (mut edges, mut nodes) = (String::new(), String::new());
    let corners =
        layout.places.iter().flat_map(|(centre, size)| [centre.sub(size.scale(0.5)), centre.add(size.scale(0.5))]);
    let points: Vec<Point> = corners.chain(layout.bends.values().flatten().copied()).collect();
    let mut margin = 4.0;
    for (from, (node, (centre, size))) in layout.boxes.iter().zip(&layout.places).enumerate() {
        let corner = centre.sub(size.scale(0.5));
        for (port, &to) in node.successors.iter().enumerate() {
            let share = (port + 1) as f64 / (node.successors.len() + 1) as f64;
            let mut last = Point::new(corner.x + size.x * share, corner.y + size.y);
            let (target, target_size) = layout.places[to];
            let slant = ((last.x - target.x) / 6.0).clamp(-target_size.x / 4.0, target_size.x / 4.0);
            let end = Point::new(target.x + slant, target.y - target_size.y / 2.0);
            let _ = write!(edges, "<path d=\"M{:.0} {:.0}", last.x, last.y);
            if let Some(bends) = layout.bends.get(&(from, to)) {
                for &next in bends.iter().chain([&end]) {
                    let (leave, arrive) = (last.y * 0.6 + next.y * 0.4, last.y * 0.4 + next.y * 0.6);
                    let x = if next == end { next.x * 0.7 + last.x * 0.3 } else { next.x };
                    let _ = write!(edges, "C{:.0} {leave:.0} {x:.0} {arrive:.0} {:.0} {:.0}", last.x, next.x, next.y);
                    last = next;
                }
            } else {
                // A cycle goes round the right.
                let side = Point::new(target.x + target_size.x / 2.0, target.y);
                let far = side.x.max(corner.x + size.x) + 60.0;
                let _ =
                    write!(edges, "C{far:.0} {:.0} {far:.0} {:.0} {:.0} {:.0}", last.y + 45.0, side.y, side.x, side.y);
                margin = 50.0;
            }
            edges += "\"/>";
        }
        let class = drawing.mark(node.id).map_or("plain", class);
        let _ = write!(
            nodes,
            "<g class=\"{class}\"><rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"7\"/>\
             <text x=\"{:.0}\" y=\"{:.0}\">{}</text></g>",
            corner.x,
            corner.y,
            size.x,
            size.y,
            centre.x,
            centre.y,
            escaped(&node.label),
        );
    }
    let [(left, width), (top, height)] = [|it: &Point| it.x, |it: &Point| it.y].map(|axis| {
        let least = points.iter().map(axis).reduce(f64::min).unwrap_or(0.0) - 4.0;
        (least, points.iter().map(axis).fold(0.0, f64::max) + margin - least)
    });
    // A wide graph shrinks to fit, but only while it can be read.
    let smallest = width * 0.6;
    format!(
        "<svg viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" \
         style=\"min-width: {smallest:.0}px\">{edges}{nodes}</svg>"
    )
}

fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Redex => "redex",
        Mark::Result => "result",
        Mark::Dominator => "dominator",
        Mark::Clone => "clone",
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
