//! A trace for Graphviz: one graph for each step, which `dot -O` writes to a file each.

use super::layout::{NodeBox, boxes, shortened};
use super::{Mark, Trace};
use std::fmt::Write;

impl Trace {
    pub fn dot(&self) -> String {
        let mut dot = String::new();
        for (step, number) in self.steps.iter().zip(1..) {
            let title = quoted(&shortened(&format!("{number} {} {}", step.kind.name(), step.line()), 100));
            let _ =
                writeln!(dot, "digraph step{number} {{\n  graph [label={title}, ordering=out, fontname=monospace];");
            dot += "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=monospace];\n";
            for (drawing, prefix) in step.after.iter().zip(['a', 'b']) {
                let boxes =
                    boxes(&drawing.picture.compacted(&Vec::from_iter(drawing.marks.iter().map(|(node, _)| *node))));
                for (place, NodeBox { id, label, .. }) in boxes.iter().enumerate() {
                    let fill = drawing.mark(*id).map_or(String::new(), |mark| format!(", fillcolor={}", colour(mark)));
                    let _ = writeln!(dot, "  {prefix}{place} [label={}{fill}];", quoted(label));
                }
                for (place, NodeBox { successors, .. }) in boxes.iter().enumerate() {
                    dot.extend(
                        successors.iter().map(|successor| format!("  {prefix}{place} -> {prefix}{successor};\n")),
                    );
                }
            }
            dot += "}\n";
        }
        dot
    }
}

fn colour(mark: Mark) -> &'static str {
    match mark {
        Mark::Redex => "gold",
        Mark::Result => "palegreen",
        Mark::Dominator => "plum",
        Mark::Clone => "lightblue",
    }
}

/// Graphviz reads escapes after a backslash, and entities after an ampersand.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
