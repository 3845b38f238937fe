//! The drawings of a trace's page. A picture is the "after" of one step and the "before" of the next, so it is written
//! once and used twice. Its boxes are transparent, and each use puts its own marks under them.

use super::layout::{Layout, Point, lay_out};
use super::{Drawing, Mark, Trace};
use crate::graph::NodeId;
use crate::picture::Picture;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::sync::Arc;

const MARGIN: f64 = 4.0;

/// For an edge that closes a cycle, and goes round the right.
const DETOUR: f64 = 60.0;

pub struct Gallery {
    pub most_boxes: usize,
    /// What any step marks in each picture.
    marked: FxHashMap<*const Picture, Vec<NodeId>>,
    drawn: FxHashMap<*const Picture, (usize, Layout)>,
    /// The pictures so far, as the content of `<defs>`.
    pub definitions: String,
}

impl Gallery {
    pub fn of(trace: &Trace, most_boxes: usize) -> Gallery {
        let mut marked = FxHashMap::<_, Vec<_>>::default();
        for drawing in trace.steps.iter().flat_map(|step| step.before.iter().chain(&step.after)) {
            marked.entry(Arc::as_ptr(&drawing.picture)).or_default().extend(drawing.marks.iter().map(|(node, _)| node));
        }
        Gallery { most_boxes, marked, drawn: FxHashMap::default(), definitions: String::new() }
    }

    pub fn svg(&mut self, drawing: &Drawing) -> String {
        let (key, count) = (Arc::as_ptr(&drawing.picture), self.drawn.len());
        let (number, layout) = self.drawn.entry(key).or_insert_with(|| {
            // The last mark is the next step's, if there is one.
            let marked = &self.marked[&key];
            let layout = lay_out(&drawing.picture.compacted(marked).cut_to(self.most_boxes, marked.last().copied()));
            self.definitions += &definition(count, &layout);
            (count, layout)
        });
        let mut marks = String::new();
        for (node, place) in layout.boxes.iter().zip(&layout.places) {
            if let Some(mark) = drawing.mark(node.id) {
                let _ = write!(marks, "<g class=\"{}\"><path d=\"{}\"/></g>", class(mark), outline(place));
            }
        }
        let corners =
            layout.places.iter().flat_map(|(centre, size)| [centre.sub(size.scale(0.5)), centre.add(size.scale(0.5))]);
        let points: Vec<Point> = corners.chain(layout.bends.values().flatten().copied()).collect();
        let mut edges =
            layout.boxes.iter().enumerate().flat_map(|(from, node)| node.successors.iter().map(move |to| (from, *to)));
        let room = if edges.all(|edge| layout.bends.contains_key(&edge)) { MARGIN } else { DETOUR };
        let [(left, width), (top, height)] = [|it: &Point| it.x, |it: &Point| it.y].map(|axis| {
            let least = points.iter().map(axis).reduce(f64::min).unwrap_or(0.0) - MARGIN;
            (least, points.iter().map(axis).fold(0.0, f64::max) + room - least)
        });
        // A wide graph shrinks to fit, but only while it can be read.
        let smallest = width * 0.6;
        format!(
            "<svg viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" \
             style=\"min-width: {smallest:.0}px\">{marks}<use href=\"#picture{number}\"/></svg>"
        )
    }
}

/// Edges lead downwards, so only those that close a cycle have an arrow.
fn definition(number: usize, layout: &Layout) -> String {
    let (mut edges, mut others) = (String::new(), String::new());
    for (from, (node, (centre, size))) in layout.boxes.iter().zip(&layout.places).enumerate() {
        let corner = centre.sub(size.scale(0.5));
        for (port, &to) in node.successors.iter().enumerate() {
            let start = Point::new(corner.x + size.x * node.ports[port], corner.y + size.y);
            let (target, target_size) = layout.places[to];
            if let Some(bends) = layout.bends.get(&(from, to)) {
                let slant = ((start.x - target.x) / 6.0).clamp(-target_size.x / 4.0, target_size.x / 4.0);
                let end = Point::new(target.x + slant, target.y - target_size.y / 2.0);
                let points =
                    [&start].into_iter().chain(bends).chain([&end]).map(|it| format!("{:.0} {:.0}", it.x, it.y));
                edges += &format!("M{}", Vec::from_iter(points).join(" "));
            } else {
                let side = Point::new(target.x + target_size.x / 2.0, target.y);
                let (far, below) = (side.x.max(corner.x + size.x) + DETOUR, start.y + 45.0);
                let (Point { x, y }, Point { x: end_x, y: end_y }) = (start, side);
                let _ = write!(
                    others,
                    "<path class=\"cycle\" d=\"M{x:.0} {y:.0}C{far:.0} {below:.0} {far:.0} {end_y:.0} {end_x:.0} {end_y:.0}\"/>"
                );
            }
        }
        let _ = write!(others, "<text x=\"{:.0}\" y=\"{:.0}\">{}</text>", centre.x, centre.y, escaped(&node.label));
    }
    let boxes: String = layout.places.iter().map(outline).collect();
    format!("<g id=\"picture{number}\"><path d=\"{edges}{boxes}\"/>{others}</g>\n")
}

fn outline((centre, size): &(Point, Point)) -> String {
    let corner = centre.sub(size.scale(0.5));
    format!("M{:.0} {:.0}h{:.0}v{:.0}h-{2:.0}z", corner.x, corner.y, size.x, size.y)
}

fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Redex => "redex",
        Mark::Result => "result",
        Mark::Dominator => "dominator",
        Mark::Clone => "clone",
    }
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
