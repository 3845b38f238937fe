//! Places the nodes of a picture in layers, with arguments from left to right as far as sharing allows.

use crate::graph::NodeId;
use crate::picture::Picture;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
pub use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use rustc_hash::FxHashMap;

const LABEL_LENGTH: usize = 60;
const CHARACTER_WIDTH: f64 = 8.5;
const HEIGHT: f64 = 26.0;
/// The layout leaves 60 units around each node, so it works on a larger scale than the drawing.
const SCALE: Point = Point { x: 3.0, y: 2.2 };

pub struct NodeBox {
    pub id: NodeId,
    pub label: String,
    /// Places among the boxes.
    pub successors: Vec<usize>,
    /// Where the edge to each starts, as a share of the width.
    pub ports: Vec<f64>,
}

pub struct Layout {
    pub boxes: Vec<NodeBox>,
    /// The centre and the size of each box.
    pub places: Vec<(Point, Point)>,
    /// The points that an edge passes between its ends. An edge that closes a cycle has no entry.
    pub bends: FxHashMap<(usize, usize), Vec<Point>>,
}

pub fn boxes(picture: &Picture) -> Vec<NodeBox> {
    let order = picture.in_order();
    let places: FxHashMap<NodeId, usize> = order.iter().map(|(id, _)| *id).zip(0..).collect();
    let node_box = |&(id, _): &(NodeId, usize)| {
        let label = shortened(&picture.label(id), LABEL_LENGTH);
        let successors: Vec<usize> = picture.nodes[&id].holes().iter().map(|hole| places[hole]).collect();
        NodeBox { id, ports: ports(&label, successors.len()), label, successors }
    };
    order.iter().map(node_box).collect()
}

/// Under the label's dots if it shows them all, and else evenly spread.
fn ports(label: &str, count: usize) -> Vec<f64> {
    let width = label.chars().count() as f64 + 2.0;
    let dots: Vec<f64> =
        label.chars().zip(1..).filter(|(it, _)| *it == '•').map(|(_, at)| (f64::from(at) + 0.5) / width).collect();
    if dots.len() == count { dots } else { (1..=count).map(|port| port as f64 / (count + 1) as f64).collect() }
}

pub fn shortened(text: &str, length: usize) -> String {
    if text.chars().count() <= length {
        text.to_string()
    } else {
        text.chars().take(length - 1).chain(['…']).collect()
    }
}

pub fn lay_out(picture: &Picture) -> Layout {
    let boxes = boxes(picture);
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    // Its checks walk every path, and sharing makes them exponentially many.
    graph.dag.set_validate(false);
    let size = |node: &NodeBox| {
        Point::new(node.label.chars().count().max(node.successors.len()) as f64 * CHARACTER_WIDTH + 18.0, HEIGHT)
    };
    let handles: Vec<_> = (boxes.iter().map(size))
        .map(|size| Point::new(size.x * SCALE.x, size.y * SCALE.y))
        .map(|size| Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size))
        .map(|element| graph.add_node(element))
        .collect();
    let edges = forward_edges(&boxes);
    for &(from, to) in &edges {
        graph.add_edge(Arrow::simple(""), handles[from], handles[to]);
    }
    let mut paths = Paths(vec![]);
    if !boxes.is_empty() {
        // Its optimiser would reorder arguments to save crossings.
        graph.do_it(false, true, false, &mut paths);
    }
    let places =
        handles.iter().zip(&boxes).map(|(handle, node)| (scaled(graph.pos(*handle).center()), size(node))).collect();
    Layout { boxes, places, bends: edges.into_iter().zip(paths.0).collect() }
}

fn scaled(point: Point) -> Point {
    Point::new(point.x / SCALE.x, point.y / SCALE.y)
}

/// The edges that close no cycle, once each, and those into a node before those out of it: in any other order, the
/// layout's own search for cycles takes exponential time.
fn forward_edges(boxes: &[NodeBox]) -> Vec<(usize, usize)> {
    fn visit(node: usize, boxes: &[NodeBox], finished: &mut [Option<bool>], edges: &mut Vec<(usize, usize)>) {
        finished[node] = Some(false);
        let mut own = vec![];
        for &successor in &boxes[node].successors {
            if finished[successor].is_none() {
                visit(successor, boxes, finished, edges);
            }
            if finished[successor] == Some(true) && !own.contains(&(node, successor)) {
                own.push((node, successor));
            }
        }
        edges.extend(own.into_iter().rev());
        finished[node] = Some(true);
    }
    let mut edges = vec![];
    if !boxes.is_empty() {
        visit(0, boxes, &mut vec![None; boxes.len()], &mut edges);
    }
    edges.reverse();
    edges
}

/// Keeps the bends of the arrows, and nothing else that the layout draws.
struct Paths(Vec<Vec<Point>>);

impl RenderBackend for Paths {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        self.0.push(path[1..path.len() - 1].iter().map(|(_, point)| scaled(*point)).collect());
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
