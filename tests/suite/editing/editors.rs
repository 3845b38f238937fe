//! What `editors/` has, in a real editor.

use crate::helper::{Project, checkout, quoted};

#[test]
fn neovim_drives_the_server() {
    let project = Project::new(
        "import Data.List (nub)\n\ndouble :: Int -> Int\ndouble x = x + x\n\nmain :: [Int]\nmain=sort  [double 1]",
    );
    if !project.has("nvim") {
        return;
    }
    project.write("session.lua", include_str!("session.lua"));
    let settings = quoted(checkout().join("editors/neovim/curry.lua"));
    let seen = project.output(&format!("nvim --headless -n -i NONE -u {settings} Main.curry -c 'luafile session.lua'"));
    let expected = "error: 7: unknown name `sort`\nfix: Import `sort` from Data.List\nhover: double :: Int -> Int\n\
                    definition: 3\ncompletion: double\n";
    assert_eq!(seen, expected);
    let saved = "import Data.List (nub, sort)\n\ntwice :: Int -> Int\ntwice x = x + x\n\nmain :: [Int]\nmain = sort [twice 1]\n";
    assert_eq!(project.output("cat Main.curry"), saved);
}

#[test]
fn emacs_colours_a_file_and_drives_the_server() {
    let source = "import Data.List () -- note\n\ndouble :: Int -> Int\ndouble x' = x' + x'\n\n{- {- -} inner -}\n\
                  quote = ('\"', \"after\")\n\nmain  = double 1";
    let project = Project::new(source);
    if !project.has("emacs") {
        return;
    }
    project.write("session.el", include_str!("session.el"));
    let settings = quoted(checkout().join("editors/emacs/curry-mode.el"));
    let seen =
        project.output(&format!("emacs --batch -f package-initialize -l {settings} -l session.el 2> log || cat log"));
    let faces = "font-lock-keyword-face font-lock-comment-face font-lock-type-face font-lock-comment-face font-lock-string-face nil";
    assert_eq!(seen, format!("curry-mode: ({faces})\nhover: double :: Int -> Int\n"));
    assert_eq!(project.output("tail -n 1 Main.curry"), "main = twice 1\n");
}
