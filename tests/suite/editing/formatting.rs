//! `curry fmt`: its style, and its care for files.

use crate::helper::{Project, golden};

#[test]
fn the_style() {
    golden!(include_str!("Untidy.txt"), "curry fmt Main.curry && cat Main.curry", "curry fmt --check Main.curry");
}

#[test]
fn prose_and_directives_stay() {
    golden!(
        "
        {-# LANGUAGE CPP #-}
        #ifdef __KICS2__
        import   Other
        #else
        import   Data.List
        #endif
        f  x  =
        #ifdef __KICS2__
              1
        #else
              2
        #endif
        g  =  3
        -- FILE Bird.lcurry
        Some   prose,
          indented.

        > f  x = y where

        The   locals:

        >       y=x
        >
        >       z=1
        -- FILE Latex.lcurry
        \\section{A   b}
        \\begin{code}
        main = do  print 1
                   print 2
        \\end{code}",
        "curry fmt . && cat Main.curry Bird.lcurry Latex.lcurry"
    );
}

#[test]
fn a_file_with_an_error_is_left_alone_and_stops_no_other() {
    golden!(
        "x=(1\n-- FILE Other.curry\ny=2\n-- FILE Tidy.curry\nz = 3",
        "curry fmt --check .",
        "curry fmt Main.curry None.curry Other.curry",
        "ls -A; cat Main.curry Other.curry",
        "echo 'a=1' | curry fmt -",
        "echo '> a=1' | curry fmt --literate -",
        "echo 'a=1' | curry fmt --check -",
        "curry fmt",
    );
}

#[test]
fn in_a_package_no_path_is_needed() {
    golden!(
        "-- FILE package.json\n{}\n-- FILE src/A.curry\na=1\n-- FILE test/B.curry\nb=1\n-- FILE vendor/c/src/C.curry\nc=1",
        "curry fmt --check"
    );
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let project = Project::new("");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let cases: [(Vec<u8>, Vec<u8>); 6] = [
        (b"a=1\r\nb=2".into(), b"a = 1\r\nb = 2\r\n".into()),
        (b"a=1\rb=2\r".into(), b"a = 1\rb = 2\r".into()),
        (b"a=\"\xE4\x80\"\n".into(), b"a = \"\xE4\x80\"\n".into()),
        ("\u{FEFF}ä=1\n".into(), "\u{FEFF}ä = 1\n".into()),
        (utf16("\u{FEFF}ä=1\r\n"), utf16("\u{FEFF}ä = 1\r\n")),
        (b"".into(), b"".into()),
    ];
    for (before, after) in cases {
        project.write("A.curry", before);
        project.output("curry fmt A.curry");
        assert_eq!(std::fs::read(project.path("A.curry")).unwrap(), after);
    }
    // Windows-1251 cannot be decoded, so it could not be written again.
    let russian = b"a=1 -- \xEF\xF0\xE8\xE2\xE5\xF2\n";
    project.write("A.curry", russian);
    assert!(project.run("curry fmt A.curry").messages.contains("save it as UTF-8"));
    assert_eq!(std::fs::read(project.path("A.curry")).unwrap(), russian);
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let project = Project::new("#!/usr/bin/env curry\nmain=1");
    project.output("chmod 751 Main.curry && ln -s Main.curry Link.curry && curry fmt Link.curry && test -L Link.curry");
    assert_eq!(project.output("stat -c %a Main.curry; cat Main.curry"), "751\n#!/usr/bin/env curry\nmain = 1\n");
    let long = "a=1\n".repeat(2000);
    project.write("Main.curry", &long);
    let ran = project.run("ulimit -f 4; curry fmt Main.curry");
    assert!(ran.status == 1 && ran.messages.starts_with("Error: cannot write Main.curry"), "{ran:?}");
    assert_eq!(project.output("ls -A; cat Main.curry"), format!("Link.curry\nMain.curry\n{long}"));
}

#[test]
fn deep_and_long_expressions_end() {
    let project = Project::new("");
    project.write("Long.curry", format!("a = {}1\nb = [{}1]\n", "1 + ".repeat(5000), "1,".repeat(5000)));
    project.output("curry fmt Long.curry");
    project.write("Deep.curry", format!("a = {}1{}\n", "[f ".repeat(3000), "]".repeat(3000)));
    assert!(project.run("curry fmt Deep.curry").messages.starts_with("Error: this is nested too deeply"));
}
