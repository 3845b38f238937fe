//! Source text in, answers out, with no file and no process.

use curry_core::Level;
use curry_driver::MemorySources;
use curry_host::Settings;
use curry_pipeline::{Answer, Backend, Question, Status, Verdict, Warnings, answer};

const MAIN: &str = "\
import Coin
half n | even n = n `div` 2 | otherwise = error \"odd\"
main = getLine >>= putStrLn . reverse
";

fn ask(goal: Option<&str>, backend: Backend) -> Answer {
    let sources = MemorySources::default().with("Main.curry", MAIN).with("Coin.curry", "coin = 0 ? 1");
    let (file, warnings, settings) = (Some("Main.curry".into()), Warnings::Unusual, Settings::default());
    answer(Question { sources: &sources, file, goal, backend, warnings, settings, input: b"stressed\n" })
}

#[test]
fn both_engines_answer_from_memory() {
    for backend in [Backend::Graph, Backend::Native { level: Level::Full, counters: false }] {
        assert_eq!(ask(None, backend).output, "desserts\n");
        let Answer { output, verdict, diagnostics, .. } = ask(Some("half (coin + 4)"), backend);
        let message = Some("odd\n  raised at Main.curry:2:43".to_owned());
        assert_eq!((&*output, verdict), ("2\n", Some(Verdict { status: Status::Error, message })));
        assert!(diagnostics.is_empty());
    }
}

#[test]
fn a_faulty_goal_gives_diagnostics_and_no_verdict() {
    let Answer { workspace, diagnostics, verdict, .. } = ask(Some("hallf 2"), Backend::Graph);
    assert_eq!((diagnostics.len(), verdict), (1, None));
    assert!(curry_source::render(&diagnostics[0], &workspace, false).contains("`half`"));
}
