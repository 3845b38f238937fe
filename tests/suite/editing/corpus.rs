//! The formatter and the server on many files: by default some of the checkout's, and with `CURRY_CORPUS` all in that
//! folder.

use super::client::{Client, position};
use crate::helper::{Project, checkout, quoted};
use curry_source::FileId;
use curry_syntax::{DeclarationKind, Reading, TokenKind};
use fastrand::Rng;
use serde_json::json;
use std::path::PathBuf;

/// The files that parse, with their texts.
pub fn corpus(folders: &[&str]) -> Vec<(PathBuf, String)> {
    let own = || folders.iter().map(|folder| quoted(checkout().join(folder))).collect::<Vec<_>>().join(" ");
    let folders = std::env::var_os("CURRY_CORPUS").map_or_else(own, quoted);
    let listing = Project::new("").output(&format!("find {folders} -type f -name '*curry' | sort"));
    let read = |path: &str| Some((PathBuf::from(path), curry_syntax::decode(&std::fs::read(path).ok()?).ok()?));
    let files = listing.lines().filter_map(read).filter(|(path, _)| curry_driver::is_source(path));
    files.filter(|(path, text)| !reading(path, text).diagnostics.iter().any(|it| it.is_error())).collect()
}

fn reading(path: &std::path::Path, text: &str) -> Reading {
    curry_syntax::read_untranslated(FileId(0), text, curry_driver::is_literate(path))
}

/// The tree without its places, the comments, and the lines that the parser does not see.
fn meaning(path: &std::path::Path, text: &str) -> (String, Vec<String>, Vec<String>) {
    let Reading { mut module, comments, code, .. } = reading(path, text);
    module.line_starts.clear();
    let documentation = std::mem::take(&mut module.documentation).into_iter().map(|comment| comment.text);
    let tree =
        format!("{module:?}").split("Span {").map(|piece| piece.split_once('}').map_or(piece, |it| it.1)).collect();
    let comments = comments.iter().map(|span| text[span.range()].trim_end().to_owned()).chain(documentation).collect();
    let lines = text.lines().zip(code.as_deref().unwrap_or(text).lines());
    let hidden = lines.filter(|(line, code)| code.trim().is_empty() && !line.trim_matches(['>', ' ', '\t']).is_empty());
    (tree, comments, hidden.map(|(line, _)| line.to_owned()).collect())
}

/// Formats the texts, and holds them to their meaning and to a second run.
fn format_all(files: &[(PathBuf, String)]) {
    let project = Project::new("");
    let copy = |path: &PathBuf| format!(".{}", path.display());
    files.iter().for_each(|(path, text)| project.write(&copy(path), text));
    project.output("find . -type f -print0 | xargs -0 curry fmt");
    project.output("find . -type f -print0 | xargs -0 curry fmt --check");
    for (path, text) in files {
        let formatted = std::fs::read_to_string(project.path(&copy(path))).unwrap();
        assert!(meaning(path, text) == meaning(path, &formatted), "{} has become:\n{formatted}", path.display());
    }
    println!("{} files, {} lines", files.len(), files.iter().map(|(_, text)| text.lines().count()).sum::<usize>());
}

#[test]
fn formatting_keeps_the_tree_and_the_comments_and_changes_nothing_twice() {
    let files = corpus(&["examples", "tests/conformance/language"]);
    assert!(files.len() > 30);
    format_all(&files);
}

#[test]
fn formatting_keeps_a_comment_or_line_break_after_any_token() {
    let mut random = Rng::with_seed(1);
    let mut files = corpus(&["examples", "tests/suite/checking", "tests/conformance/core/Layout.curry"]);
    for (path, text) in &mut files {
        let tokens = reading(path, text).tokens;
        let before = text.clone();
        for (token, next) in tokens.iter().zip(&tokens[1..]).rev() {
            let mark = if before[..token.span.start as usize].rsplit('\n').next().unwrap().starts_with('>') {
                ">"
            } else {
                ""
            };
            // The next token keeps its column, so that nearly all of these keep the program.
            let rest = format!("\n{mark}{}", " ".repeat(next.column as usize - 1));
            let gap = match random.u8(..60) {
                _ if next.starts_line || next.kind == TokenKind::End => continue,
                0 => format!(" -- after{rest}"),
                1 => format!("{rest}-- between{rest}"),
                2 => format!(" {{- long{rest}comment -}}{rest}"),
                3 => format!("{rest}{{- before -}}\n{rest}"),
                4..=6 => rest,
                _ => continue,
            };
            text.replace_range(token.span.end as usize..next.span.start as usize, &gap);
        }
    }
    files.retain(|(path, text)| !reading(path, text).diagnostics.iter().any(|it| it.is_error()));
    assert!(files.len() > 8);
    format_all(&files);
}

#[test]
fn a_file_that_is_cut_off_is_served_and_hover_works_above_the_cut() {
    let (mut client, mut random, mut hovers) = (Client::new(""), Rng::with_seed(2), 0);
    for (path, text) in corpus(&["examples"]) {
        let file = path.to_str().unwrap();
        client.open_with(file, &text);
        let Reading { module, tokens, .. } = reading(&path, &text);
        let rules = module.declarations.iter().filter(|it| matches!(it.kind, DeclarationKind::Equation(_)));
        let names: Vec<_> =
            rules.filter(|rule| text[rule.span.range()].starts_with(char::is_lowercase)).map(|it| it.span).collect();
        let at = |client: &Client, offset| {
            let position = position(&text, offset);
            let range = json!({ "start": { "line": 0, "character": 0 }, "end": position });
            json!({ "textDocument": { "uri": client.uri(file) }, "position": position, "range": range })
        };
        for _ in 0..4 {
            let cut = text.floor_char_boundary(random.usize(..=text.len()));
            // A cut in `#if` or `\begin{code}` leaves nothing that could be read.
            let is_readable = !reading(&path, &text[..cut]).tokens.is_empty();
            let above =
                names.iter().rfind(|rule| (rule.end as usize) < cut).map(|rule| at(&client, rule.start as usize));
            client.open_with(file, &text);
            let above = above.filter(|above| is_readable && !client.ask("textDocument/hover", above.clone()).is_null());
            client.open_with(file, &text[..cut]);
            if let Some(above) = above {
                assert!(!client.ask("textDocument/hover", above).is_null(), "{file} cut at {cut}");
                hovers += 1;
            }
            let near = tokens
                .iter()
                .rfind(|token| (token.span.start as usize) < cut)
                .map_or(0, |token| token.span.start as usize);
            let methods = "hover definition completion signatureHelp documentSymbol semanticTokens/full inlayHint codeAction formatting";
            for (method, offset) in methods.split(' ').flat_map(|method| [(method, near), (method, cut)]) {
                let answer = client.request(&format!("textDocument/{method}"), at(&client, offset));
                assert!(answer.is_ok(), "{method} in {file} cut at {cut}: {answer:?}");
            }
        }
        client.close(file);
    }
    println!("{hovers} hovers");
    assert!(hovers > 5);
}
