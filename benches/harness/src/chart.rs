//! The ratios as a chart in SVG, on a logarithmic axis.

use crate::twins::Row;

const OURS: &str = "#0b6bcb";
const PEER: &str = "#c2570c";
const LEFT: f64 = 120.0;
const TOP: f64 = 56.0;
const ROW: f64 = 20.0;

/// The powers of two at the ends of the axis, and the width of each step.
const SPAN: [i32; 2] = [-4, 7];
const STEP: f64 = 54.0;

fn place(ratio: f64) -> f64 {
    LEFT + STEP * (ratio.log2().clamp(SPAN[0].into(), SPAN[1].into()) - f64::from(SPAN[0]))
}

pub fn draw(rows: &[Row]) -> String {
    let bottom = TOP + ROW * rows.len() as f64;
    let (width, height) = (place(f64::MAX) + 24.0, bottom + 44.0);
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        dot(LEFT, 24.0, OURS) + &label(LEFT + 10.0, 24.0, "start", "this system"),
        dot(LEFT + 120.0, 24.0, PEER)
            + &label(LEFT + 130.0, 24.0, "start", "best of PAKCS, KiCS2 and MCC (measured separately)"),
        label(
            place(4.0),
            bottom + 30.0,
            "middle",
            "time as a multiple of the Haskell or Prolog twin's; further left is faster",
        ),
    ];
    for power in SPAN[0]..=SPAN[1] {
        let (x, colour) = (place(2f64.powi(power)), if power == 0 { "#444" } else { "#e4e4e4" });
        let tick = if power < 0 { format!("1/{}", 1 << -power) } else { (1 << power).to_string() };
        parts
            .push(line([x, TOP - ROW / 2.0, x, bottom - ROW / 2.0], colour) + &label(x, bottom + 4.0, "middle", &tick));
    }
    for (index, row) in rows.iter().enumerate() {
        let (y, ours, peer) = (TOP + ROW * index as f64, place(row.ratio), place(row.best_peer));
        parts.push(
            label(LEFT - 12.0, y, "end", &row.name)
                + &line([ours, y, peer, y], "#aaa")
                + &dot(peer, y, PEER)
                + &dot(ours, y, OURS),
        );
    }
    parts.join("\n") + "\n</svg>\n"
}

fn dot(x: f64, y: f64, colour: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y}" r="4.5" fill="{colour}"/>"#)
}

fn line([x1, y1, x2, y2]: [f64; 4], colour: &str) -> String {
    format!(r#"<line x1="{x1:.1}" y1="{y1}" x2="{x2:.1}" y2="{y2}" stroke="{colour}"/>"#)
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!(r#"<text x="{x}" y="{}" text-anchor="{anchor}">{text}</text>"#, y + 4.0)
}
