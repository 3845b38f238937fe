//! Parses the files that it is given, prints their diagnostics, and says how fast that went.

use curry_source::{FileId, SourceFile, render};
use std::time::{Duration, Instant};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut files, mut rejected, mut lines, mut time) = (0, 0, 0, Duration::ZERO);
    for path in std::env::args().skip(1) {
        let text = curry_syntax::decode(&std::fs::read(&path)?).map_err(|reason| format!("{path} {reason}"))?;
        let start = Instant::now();
        let parsed = curry_syntax::parse(FileId(0), &text, path.ends_with(".lcurry"));
        time += start.elapsed();
        files += 1;
        rejected += usize::from(parsed.tree.is_none());
        lines += text.lines().count();
        for diagnostic in &parsed.diagnostics {
            print!("{}", render(diagnostic, &SourceFile { path: &path, text: &text }, false));
        }
    }
    println!("{files} files, {rejected} rejected; {:.0} lines a second", lines as f64 / time.as_secs_f64());
    Ok(())
}
