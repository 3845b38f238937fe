//! Runs a program on a thread of its own, and watches it from this one: for Ctrl-C, for a time limit, and to show
//! that it is alive. Whatever the engine does, control comes back soon after either, with the output flushed.

use crate::ending::{Ending, Failure};
use crate::messages::{in_colour, pronounce, tell};
use crate::platform::{self, HeldSignals};
use crate::process::{has_panicked, on_large_stack};
use crate::progress::Terminal;
use curry_host::{Host, Outcome, Report, Settings};
use curry_pipeline::words::counted;
use curry_pipeline::{Audience, Runnable, Verdict};
use curry_source::Files;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(20);

/// How long an interrupted engine may take to stop. One that is deep in a huge multiplication, or writing to a full
/// pipe, is left behind.
const PATIENCE: Duration = Duration::from_millis(300);

/// What is watched while a program runs.
#[derive(Clone, Copy, Default)]
pub struct Watch<'a> {
    pub terminal: Option<&'a Terminal>,
    pub time_limit: Option<Duration>,
}

pub fn execute(runnable: &Arc<Runnable>, settings: Settings, host: &Arc<Host>, watch: Watch) -> Ending<Report> {
    let _signals = HeldSignals::new();
    let (progress, goal, start) = (settings.progress.clone(), runnable.goal(), Instant::now());
    let (sender, receiver) = mpsc::sync_channel(1);
    let (runnable, engine_host) = (runnable.clone(), host.clone());
    on_large_stack(move || sender.send(runnable.run(&settings, &engine_host)).is_ok())?;

    let mut line = watch.terminal.map(|terminal| terminal.line(goal));
    let mut interrupted: Option<Instant> = None;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(report) => return Ok(report),
            Err(error) if has_panicked() || error == RecvTimeoutError::Disconnected => {
                progress.interrupt.store(true, Ordering::Relaxed);
                return flush_briefly(host).and(Err(Failure::BUG));
            }
            Err(_) if interrupted.is_some_and(|since| since.elapsed() > PATIENCE) => {
                return flush_briefly(host).map(|()| Report::of(Outcome::Interrupted));
            }
            Err(_) => {}
        }
        if platform::is_signalled() || watch.time_limit.is_some_and(|limit| start.elapsed() > limit) {
            progress.interrupt.store(true, Ordering::Relaxed);
            interrupted.get_or_insert_with(Instant::now);
        } else if let Some(line) = &mut line {
            line.update(start.elapsed(), &progress);
        }
    }
}

/// The engine may hold the output's lock for ever.
fn flush_briefly(host: &Arc<Host>) -> Ending {
    let (sender, receiver) = mpsc::sync_channel(1);
    let host = host.clone();
    on_large_stack(move || sender.send(host.flush()).is_ok())?;
    let _ = receiver.recv_timeout(PATIENCE);
    Ok(())
}

/// What is said after a run, besides the verdict.
pub struct Conclusion<'a> {
    /// For the places in messages.
    pub files: &'a dyn Files,
    pub audience: Audience,
    pub stats: bool,
}

impl Conclusion<'_> {
    pub fn of(&self, runnable: &Runnable, report: &Report) -> Ending {
        let ending = pronounce(Verdict::on(report, self.files, self.audience, runnable.explains()));
        if self.stats {
            report.counters.iter().for_each(|(name, figure)| tell(format!("{name}: {figure}")));
        }
        let (reasons, left_out) = runnable.reasons(self.files);
        let colour = in_colour(&std::io::stderr());
        for reason in reasons {
            tell(curry_source::render_titled(reason.title, &reason.message, self.files, colour).trim_end());
        }
        if left_out > 0 {
            tell(format!("Alternatives also ended at {}.", counted(left_out as u64, "other place")));
        }
        ending
    }
}
