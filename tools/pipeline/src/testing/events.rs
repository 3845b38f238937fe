//! Reads the output of a run: what the library's `Test.Prop.Runner` reports between its marks, and what the property
//! has printed around them.

use curry_host::{EVENT_MARK, EVENT_START};

#[derive(Default)]
pub struct Events {
    /// How many inputs were begun.
    pub begun: usize,
    /// Whether the run has come to its end with no test failing.
    pub is_done: bool,
    pub passed: u64,
    pub labels: Vec<String>,
    /// What `forAll` has added to the last input, and why its test failed.
    pub culprits: Vec<String>,
    pub reasons: Vec<String>,
    pub calls: Vec<Call>,
    /// The lines of each answer to a task that is no test.
    pub answers: Vec<Vec<String>>,
    /// For the last input.
    pub printed: String,
}

/// A made-up function has taken one of its results for an argument.
pub struct Call {
    pub label: i64,
    pub choice: usize,
    pub argument: String,
}

impl Events {
    pub fn read(output: &str) -> Events {
        let mut events = Events::default();
        let lines = |text: &str| text.lines().map(str::to_owned).collect();
        for piece in output.split(EVENT_MARK) {
            match piece.strip_prefix(EVENT_START).and_then(|event| event.split_once('\n')) {
                Some(("input", _)) => (events.begun, events.printed) = (events.begun + 1, String::new()),
                Some(("done", _)) => events.is_done = true,
                Some(("passed", count)) => events.passed += count.trim_end().parse().unwrap_or(0),
                Some(("label", label)) => events.labels.push(label.trim_end().to_owned()),
                Some(("culprit", inputs)) => events.culprits = lines(inputs),
                Some(("failed", reasons)) => events.reasons = lines(reasons),
                Some(("call", call)) => events.calls.extend(Call::read(call)),
                Some(("values" | "shown", answer)) => events.answers.push(lines(answer)),
                _ => events.printed += piece,
            }
        }
        events
    }
}

impl Call {
    fn read(text: &str) -> Option<Call> {
        let (label, rest) = text.split_once(' ')?;
        let (choice, argument) = rest.split_once(' ')?;
        Some(Call { label: label.parse().ok()?, choice: choice.parse().ok()?, argument: argument.to_owned() })
    }
}
