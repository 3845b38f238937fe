//! Files as people save them, literate files, and the preprocessor.

use crate::{rendered, show, tree};
use curry_source::FileId;
use curry_syntax::{decode, parse};

const CLEAN: &str = "größe = do\n  f \"café – 5 €\"\n  g\n";

#[test]
fn every_encoding_and_line_break_gives_the_same_text() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let utf32 = |bytes: fn(u32) -> [u8; 4]| marked.chars().flat_map(|next| bytes(next.into())).collect::<Vec<u8>>();
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(&CLEAN.replace('\n', "\r\n"), u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
        b"gr\xF6\xDFe = do\n  f \"caf\xE9 \x96 5 \x80\"\n  g\n".to_vec(),
        b"gr\xC3\xB6\xC3\x9Fe = do\n  f \"caf\xE9 \x96 5 \x80\"\n  g\n".to_vec(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace('\n', "\r\r\n").into_bytes(),
        format!("{CLEAN}\u{1A}").into_bytes(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(decode(bytes).as_deref(), Ok(CLEAN), "variant {index}");
    }
}

#[test]
fn another_code_page_is_not_taken_for_western_text() {
    let windows_1251 = b"\xCF\xF0\xE8\xE2\xE5\xF2".as_slice();
    for word in [windows_1251, b"\xC4\xE3\xBA\xC3\xCA\xC0\xBD\xE7", b"\x82\xB1\x82\xF1\x82\xC9"] {
        let messages = |before: &[u8], after: &[u8]| {
            let parsed = parse(FileId(0), &decode(&[before, word, after].concat()).unwrap(), false);
            parsed.diagnostics.iter().map(|it| format!("{:?} {:?}", it.severity, it.help)).collect::<String>()
        };
        assert_eq!(messages(b"f = 1 -- ", b""), "");
        let (in_string, in_name) = (messages(b"f = \"", b"\""), messages(b"f = ", b""));
        assert!(in_string.starts_with("Warning") && in_string.contains("save it as UTF-8"), "{in_string}");
        assert!(in_name.starts_with("Error") && in_name.contains("save it as UTF-8"), "{in_name}");
    }
    assert_eq!(decode(b"-- \x97\x97\x97\x97\x97 \x84\xD6l\x93").unwrap(), "-- ————— „Öl“");
}

#[test]
fn what_is_no_text_is_named() {
    assert_eq!(
        decode(b"f = 1\n\x7FELF\x02\0\0\x01").unwrap_err(),
        "it is not a text file: it has a zero byte in line 2"
    );
    assert!(decode(b"\xFF\xFEf\0=").unwrap_err().contains("UTF-16 text, but is damaged"));
}

#[test]
fn spaces_of_any_kind_are_spaces() {
    for text in [
        "größe\u{A0}= do\n\u{A0}\u{A0}f\u{202F}\"café – 5 €\"\n  g",
        "größe = do\n\tf \"café – 5 €\"\n        g \u{C}\n",
        "\u{200B}größe = do\n  f\u{200B} \"café – 5 €\"\n\u{FEFF}  g",
    ] {
        assert_eq!(tree(text), tree(CLEAN), "{text:?}");
    }
}

#[test]
fn names_may_be_in_any_script() {
    assert_eq!(tree("数 число e\u{301} हिन्दी = x₁"), "<数 число e\u{301} हिन्दी> = x₁");
}

#[test]
fn literate_code_keeps_its_places() {
    let text = "Prose, größe {- \"\n> f = do\n>\ta\n\nMore.\n>        b\n\\begin{code} \n g = c\n\\end{code}\nh = d";
    let declarations = parse(FileId(0), text, true).tree.unwrap().declarations;
    assert_eq!(show::declarations(&declarations), "f = do {a; b}; g = c");
    assert_eq!(&text[declarations[1].span.start as usize..declarations[1].span.end as usize], "g = c");
}

#[test]
fn faults_of_literate_files() {
    let texts = ["f = 1", "\\begin{code}\nf = 1", "> f = 1\n\\end{code}", "Prose.\n\n> f = )"];
    let messages = texts.map(|text| rendered(text, &parse(FileId(0), text, true).diagnostics)).concat();
    insta::assert_snapshot!(messages);
}

#[test]
fn the_preprocessor_takes_the_branches_of_pakcs() {
    let text = "{-# LANGUAGE CPP #-}
#define LEVEL 3
#ifdef __KICS2__
a = \"never lexed
#if 1
#else
#endif
#elif __KMCC__ > 0
b = 1
#elif defined(__PAKCS__) && (__PAKCS__ >= 310 || LEVEL) && !(LEVEL < 3) -- why
c = x
  # y
#else
d = 1
#endif /* systems */
#undef LEVEL
  #ifndef LEVEL
e = LEVEL
  #endif";
    assert_eq!(tree(text), "c = ‹x # y›; e = LEVEL");
}
