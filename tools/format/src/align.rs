//! Lines up the patterns, `=` signs and comments of neighbouring lines, and joins the lines into a text.
//!
//! Only spaces inside lines are added, and nothing below is indented from a column to their right, so the layout rule
//! sees no difference.

/// The most spaces that are added to a line. Beyond that, the eye no longer finds the right side of a rule.
const WIDEST_GAP: usize = 20;

/// What lines have in common that are aligned with each other: their block, and what they define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Run(pub usize, pub u64);

#[derive(Default)]
pub struct Line {
    pub margin: &'static str,
    /// With its indentation.
    pub code: String,
    /// The comments after the code. Without code, it continues those of the line above.
    pub comment: String,
    pub ends_in_line_comment: bool,
    /// Whether it is written exactly as it is.
    pub is_foreign: bool,
    pub run: Option<Run>,
    /// The offsets in `code` of the words to be aligned.
    pub stops: Vec<usize>,
}

fn length(text: &str) -> usize {
    text.chars().count()
}

pub fn render(mut lines: Vec<Line>, width: usize) -> String {
    let same_run = |a: &Line, b: &Line| a.run.is_some() && a.run == b.run && a.stops.len() == b.stops.len();
    // Functions of one rule are aligned with each other, by their `=` alone. At the top level each stands for itself.
    for run in lines.chunk_by_mut(same_run) {
        if let [Line { run: Some(Run(1.., defined)), stops, .. }] = run {
            *defined = 0;
            stops.drain(..stops.len() - 1);
        }
    }
    for run in lines.chunk_by_mut(same_run).filter(|run| run.len() > 1) {
        let halves = |line: &Line| line.code.split_at(line.stops[line.stops.len() - 1]).0.chars().count();
        let measure = |line: &Line| Some((halves(line), length(&line.code) - halves(line)));
        in_groups(run, width, measure, |group| align_stops(group, width));
    }
    for run in lines.chunk_by_mut(|a, b| !a.comment.is_empty() && !b.comment.is_empty()) {
        if !run[0].comment.is_empty() {
            let measure = |line: &Line| (!line.code.is_empty()).then(|| (length(&line.code), 0));
            in_groups(run, usize::MAX, measure, align_comments);
        }
    }
    let mut text = String::new();
    for line in lines {
        text.extend([line.margin, &line.code, &line.comment]);
        if !line.is_foreign {
            text.truncate(text.trim_end_matches(' ').len());
        }
        text.push('\n');
    }
    text
}

/// Divides lines into the longest groups that can be aligned. `measure` gives the widths left and right of the stop.
fn in_groups(
    mut lines: &mut [Line],
    width: usize,
    measure: impl Fn(&Line) -> Option<(usize, usize)>,
    align: impl Fn(&mut [Line]),
) {
    while !lines.is_empty() {
        let (mut narrowest, mut widest, mut longest) = (usize::MAX, 0, 0);
        let fitting = lines.iter().take_while(|line| {
            let Some((left, right)) = measure(line) else { return true };
            (narrowest, widest, longest) = (narrowest.min(left), widest.max(left), longest.max(right));
            widest - narrowest <= WIDEST_GAP && widest + longest <= width
        });
        let count = fitting.count().max(1);
        let group;
        (group, lines) = lines.split_at_mut(count);
        align(group);
    }
}

/// Aligns all the stops if there is room, and else the last.
fn align_stops(lines: &mut [Line], width: usize) {
    let last = lines[0].stops.len() - 1;
    let padded = |first: usize| {
        let mut texts = vec![String::new(); lines.len()];
        for stop in first..=last {
            for (text, line) in texts.iter_mut().zip(&*lines) {
                text.push_str(&line.code[if stop == first { 0 } else { line.stops[stop - 1] }..line.stops[stop]]);
            }
            let widest = texts.iter().map(|text| length(text)).max().unwrap_or(0);
            texts.iter_mut().for_each(|text| text.push_str(&" ".repeat(widest - length(text))));
        }
        texts.iter_mut().zip(&*lines).for_each(|(text, line)| text.push_str(&line.code[line.stops[last]..]));
        texts
    };
    let has_room = |texts: &Vec<String>| {
        texts
            .iter()
            .zip(&*lines)
            .all(|(text, line)| length(text) <= width && text.len() - line.code.len() <= WIDEST_GAP)
    };
    let texts = Some(padded(0)).filter(has_room).unwrap_or_else(|| padded(last));
    lines.iter_mut().zip(texts).for_each(|(line, text)| line.code = text);
}

fn align_comments(lines: &mut [Line]) {
    let last_row = |line: &Line| length(line.code.rsplit('\n').next().unwrap_or(""));
    let widest = lines.iter().map(last_row).max().unwrap_or(0);
    for line in lines {
        line.code.push_str(&" ".repeat(widest + 1 - last_row(line)));
    }
}
