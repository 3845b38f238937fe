//! Tests of the host, which call it as an engine does.

mod files;
mod output;
mod terms;

use curry_host::{Captured, Context, Host, Operation, Stop, Term};
use tempfile::TempDir;

/// A host in a new directory, with buffers for its standard streams.
struct Bench {
    host: Host,
    captured: Captured,
    directory: TempDir,
}

impl Bench {
    fn new(input: &[u8]) -> Bench {
        let directory = tempfile::tempdir().unwrap();
        let (host, captured) = Host::captured("test", Vec::new(), input);
        Bench { host: host.in_directory(directory.path()), captured, directory }
    }

    fn attempt(&self, name: &str, arguments: Vec<Term>, context: Context) -> Result<Term, Stop> {
        self.host.call(Operation::named(name).unwrap(), arguments, &context)
    }

    fn call<const N: usize>(&self, name: &str, arguments: [Term; N]) -> Term {
        self.attempt(name, arguments.into(), Context::default()).unwrap()
    }

    fn error<const N: usize>(&self, name: &str, arguments: [Term; N]) -> String {
        message(self.attempt(name, arguments.into(), Context::default()).unwrap_err())
    }

    fn open(&self, name: &str, mode: i64) -> i64 {
        int(&self.call("effectOpen", [Term::string(name), Term::Int(mode)]))
    }

    fn put(&self, handle: i64, text: &str) {
        text.chars().for_each(|character| self.host.put_char(handle, character.into()).unwrap());
    }
}

fn message(stop: Stop) -> String {
    let Stop::Raise(error) = stop else { panic!("no exception: {stop:?}") };
    error.message
}

fn int(term: &Term) -> i64 {
    let Term::Int(value) = term else { panic!("no integer: {term:?}") };
    *value
}

fn text(term: &Term) -> Vec<u32> {
    let Term::Text(text) = term else { panic!("no text: {term:?}") };
    text.clone()
}

fn parts(term: Term) -> Vec<Term> {
    let (Term::Tuple(parts) | Term::List(parts)) = term else { panic!("no list or tuple: {term:?}") };
    parts
}

/// The same cases on every run.
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 64, rng_seed, failure_persistence: None, ..Default::default() }
}
