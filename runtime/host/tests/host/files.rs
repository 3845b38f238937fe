//! Reading: lazily, by lines, and from other processes.

use crate::{Bench, message, parts, seeded, text};
use curry_host::{Context, Outcome, Progress, Stop, Term};
use proptest::prelude::*;
use std::fs;
use std::sync::Arc;

impl Bench {
    fn chunk(&self, stream: i64, index: i64, exclusive: bool) -> Result<Vec<u32>, Stop> {
        let context = Context { exclusive };
        self.attempt("hostChunk", vec![Term::Int(stream), Term::Int(index)], context).map(|chunk| opened(chunk).0)
    }

    fn contents(&self, handle: i64) -> (Vec<u32>, i64) {
        opened(self.call("effectContents", [Term::Int(handle)]))
    }

    fn complete(&self, (first, stream): (Vec<u32>, i64)) -> Vec<u32> {
        let chunks = (0..).map(|index| self.chunk(stream, index, true).unwrap());
        first.into_iter().chain(chunks.take_while(|chunk| !chunk.is_empty()).flatten()).collect()
    }
}

/// The text that is at hand, and the stream of the rest or -1.
fn opened(input: Term) -> (Vec<u32>, i64) {
    match input {
        Term::Input { text, stream, .. } => (text, stream),
        whole => (text(&whole), -1),
    }
}

/// Valid characters of every length among arbitrary bytes.
fn bytes() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![any::<u8>().prop_map(|it| vec![it]), any::<char>().prop_map(|it| it.to_string().into())];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat().repeat(300))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_bytes_are_written_back_as_they_were_read(input in bytes()) {
        let bench = Bench::new(&input);
        bench.call("effectPutText", [Term::Int(1), Term::Text(bench.complete(bench.contents(0)))]);
        bench.host.finish().unwrap();
        prop_assert_eq!(bench.captured.output_bytes(), input);
    }

    #[test]
    fn chunks_and_single_characters_agree(input in bytes()) {
        let bench = Bench::new(b"");
        fs::write(bench.directory.path().join("file"), input).unwrap();
        let handle = bench.open("file", 0);
        for code in bench.complete(bench.contents(bench.open("file", 0))) {
            prop_assert_eq!(bench.call("effectGetChar", [Term::Int(handle)]), Term::Char(code));
        }
        prop_assert_eq!(bench.call("effectIsEnd", [Term::Int(handle)]), Term::Bool(true));
    }
}

#[test]
fn a_chunk_stays_until_the_only_reader_has_passed_it() {
    let bench = Bench::new("0123456789".repeat(2_000).as_bytes());
    let (_, stream) = bench.contents(0);
    let first = bench.chunk(stream, 0, false).unwrap();
    assert_ne!(bench.chunk(stream, 2, false).unwrap(), first);
    assert_eq!(bench.chunk(stream, 0, false).unwrap(), first);
    bench.chunk(stream, 1, true).unwrap();
    assert_eq!(message(bench.chunk(stream, 0, false).unwrap_err()), "lazy input was needed after its release");
}

#[test]
fn a_file_may_be_overwritten_while_its_text_is_pending() {
    let bench = Bench::new(b"");
    fs::write(bench.directory.path().join("file"), "x".repeat(100_000)).unwrap();
    let pending = bench.contents(bench.open("file", 0));
    bench.open("file", 1);
    assert_eq!(bench.complete(pending).len(), 100_000);
}

#[test]
fn lines_may_be_long_or_lack_their_break() {
    let long = "é".repeat(50_000);
    let bench = Bench::new(b"");
    fs::write(bench.directory.path().join("file"), format!("{long}\n\nlast")).unwrap();
    let handle = bench.open("file", 0);
    for expected in [&long, "", "last"] {
        assert_eq!(bench.call("effectGetLine", [Term::Int(handle)]), Term::string(expected));
    }
    assert_eq!(bench.error("effectGetLine", [Term::Int(handle)]), "cannot read file: end of file");
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let bench = Bench::new(b"");
    let open = |name| bench.error("effectOpen", [Term::string(name), Term::Int(0)]);
    assert_eq!(open("missing"), "cannot open missing: No such file or directory");
    assert_eq!(open("."), "cannot open .: it is a directory");
}

#[test]
fn a_command_may_write_much_before_it_has_read_all() {
    let input = "line\n".repeat(100_000);
    let result = Bench::new(b"").call("effectEvaluateCommand", ["cat; echo end >&2; exit 3", &input].map(Term::string));
    assert_eq!(parts(result), [Term::Int(3), Term::string(&input), Term::string("end\n")]);
}

#[test]
fn waiting_ends_on_an_interrupt() {
    let bench = Bench::new(b"");
    let handle = bench.call("effectConnect", [Term::string("cat")]);
    bench.host.watch(Arc::new(Progress { interrupt: true.into(), ..Progress::default() }));
    for (name, argument) in [("effectGetLine", handle), ("effectSleep", Term::Int(1000))] {
        assert_eq!(bench.attempt(name, vec![argument], Context::default()), Err(Stop::End(Outcome::Interrupted)));
    }
}
