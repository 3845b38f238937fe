//! The host of a run: the state that lies outside the workers' heaps, and the entries by which an engine reaches it.
//! Whoever needs more than one of its locks takes them in the order inputs, outputs, environment.

use crate::arguments::Call;
use crate::environment::Environment;
use crate::input::{Inputs, Reader};
use crate::output::{Outputs, Sink};
use crate::staging::Staging;
use crate::{Context, Operation, Outcome, Progress, Stop, Term, handle, platform, text};
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// One host may serve several runs in turn, as at the prompt; open handles then stay open.
pub struct Host {
    inputs: Mutex<Inputs>,
    outputs: Mutex<Outputs>,
    environment: Mutex<Environment>,
    staging: Staging,
    next_handle: AtomicI64,
    progress: Mutex<Arc<Progress>>,
    observer: Option<Arc<dyn Observer>>,
    request: Mutex<Option<Term>>,
    kept: Mutex<Option<Term>>,
}

/// For a terminal that shows more than the program's output.
pub trait Observer: Send + Sync {
    /// Bytes are about to reach standard output or standard error. It must not call the host.
    fn before_output(&self, _bytes: &[u8], _to_error: bool) {}

    /// A value has been printed; false ends the search. To ask the user, flush the host first.
    fn after_value(&self, _host: &Host) -> bool {
        true
    }
}

/// What a program has written to the standard streams of [`Host::captured`], up to the last flush.
#[derive(Clone, Default)]
pub struct Captured {
    output: Arc<Mutex<Vec<u8>>>,
    error: Arc<Mutex<Vec<u8>>>,
}

impl Host {
    /// A host on the standard streams of this process.
    pub fn new(program: impl Into<OsString>, arguments: Vec<OsString>) -> Host {
        let input = platform::duplicate(io::stdin()).map_or_else(|| Reader::bytes(b""), Reader::standard_input);
        let sink = |file: Option<_>| file.map_or(Sink::Nowhere, Sink::File);
        let (output, error) = (sink(platform::duplicate(io::stdout())), sink(platform::duplicate(io::stderr())));
        Host::on(input, output, error, Environment::new(program.into(), arguments))
    }

    /// A host whose standard streams are buffers.
    pub fn captured(program: impl Into<OsString>, arguments: Vec<OsString>, input: &[u8]) -> (Host, Captured) {
        let captured = Captured::default();
        let (output, error) = (Sink::Memory(captured.output.clone()), Sink::Memory(captured.error.clone()));
        (Host::on(Reader::bytes(input), output, error, Environment::new(program.into(), arguments)), captured)
    }

    /// Starts the program in this directory. The directory of the process never changes.
    pub fn in_directory(self, directory: impl Into<PathBuf>) -> Host {
        self.environment().directory = Some(directory.into());
        self
    }

    /// Gives the program of a property its task and its inputs.
    pub fn with_request(self, request: Term) -> Host {
        Host { request: Mutex::new(Some(request)), ..self }
    }

    /// Sets a variable of the program's environment, which the commands that it starts inherit.
    pub fn set_variable(&self, name: impl Into<OsString>, value: impl Into<OsString>) {
        self.environment().variables.insert(name.into(), Some(value.into()));
    }

    /// Makes waiting (for input, in `sleep`) end when `progress.interrupt` is set.
    pub fn watch(&self, progress: Arc<Progress>) {
        *lock(&self.progress) = progress;
    }

    pub fn observed_by(self, observer: Arc<dyn Observer>) -> Host {
        self.outputs().observe(observer.clone());
        Host { observer: Some(observer), ..self }
    }

    pub fn set_program(&self, program: impl Into<OsString>, arguments: Vec<OsString>) {
        let mut environment = self.environment();
        (environment.program, environment.arguments) = (program.into(), arguments);
    }

    /// Runs an operation. The world is not among the arguments, and the result is not wrapped in `Done`. A
    /// [`Term::Text`] in the result may be empty.
    pub fn call(&self, operation: Operation, arguments: Vec<Term>, context: &Context) -> Result<Term, Stop> {
        let result = operation.run(&Call { host: self, context, name: operation.name(), arguments: &arguments });
        arguments.into_iter().for_each(Term::discard);
        result
    }

    #[inline]
    pub fn put_char(&self, handle: i64, code: u32) -> Result<(), Stop> {
        if self.staging.push(handle, code) { Ok(()) } else { self.put_text(handle, &[code]) }
    }

    /// Prints one value of a [`crate::Goal::Values`], and a line break.
    pub fn value(&self, text: &[u32]) -> Result<(), Stop> {
        self.outputs().write(handle::STANDARD_OUTPUT, |bytes| {
            text::encode_into(bytes, text);
            bytes.push(b'\n');
        })?;
        match &self.observer {
            Some(observer) if !observer.after_value(self) => Err(Stop::End(Outcome::Succeeded)),
            _ => Ok(()),
        }
    }

    /// Shows output that was held back because it came fast or ends no line. An engine calls this at the end of every
    /// time slice, from any worker; it never waits for another, and is cheap if there is nothing to do.
    pub fn tick(&self) {
        if let Ok(mut outputs) = self.outputs.try_lock() {
            self.staging.drain(&mut outputs);
            outputs.tick();
        }
    }

    /// Writes out all that is buffered, for every handle.
    pub fn flush(&self) -> Result<(), Stop> {
        self.outputs().flush_all()
    }

    /// Ends a run, whatever its outcome, once all its workers have stopped. A full disk may show only here.
    pub fn finish(&self) -> Result<(), Stop> {
        self.inputs().release_standard_input();
        let mut outputs = self.outputs();
        self.staging.release();
        outputs.reopen_standard();
        outputs.flush_all()
    }

    /// The result that the last action at the prompt has handed over.
    pub fn take_kept(&self) -> Option<Term> {
        lock(&self.kept).take()
    }

    pub(crate) fn keep(&self, result: Term) {
        *lock(&self.kept) = Some(result);
    }

    /// The next line of standard input, for a prompt that shares it with the programs it runs; none at its end.
    pub fn input_line(&self) -> Option<String> {
        let line = self.inputs().reader(handle::STANDARD_INPUT).ok()?.line(self).ok()??;
        Some(String::from_utf8_lossy(&line).into_owned())
    }

    fn on(input: Reader, output: Sink, error: Sink, environment: Environment) -> Host {
        Host {
            inputs: Mutex::new(Inputs::new(input)),
            outputs: Mutex::new(Outputs::new(output, error)),
            environment: Mutex::new(environment),
            staging: Staging::default(),
            next_handle: AtomicI64::new(handle::STANDARD_ERROR + 1),
            progress: Mutex::default(),
            observer: None,
            request: Mutex::default(),
            kept: Mutex::default(),
        }
    }

    #[inline(never)]
    pub(crate) fn put_text(&self, handle: i64, text: &[u32]) -> Result<(), Stop> {
        let mut outputs = self.outputs();
        outputs.write(handle, |bytes| text::encode_into(bytes, text))?;
        self.staging.aim_at(handle);
        Ok(())
    }

    pub(crate) fn take_request(&self) -> Option<Term> {
        lock(&self.request).take()
    }

    pub(crate) fn inputs(&self) -> MutexGuard<'_, Inputs> {
        lock(&self.inputs)
    }

    /// The outputs, with all that was put so far.
    pub(crate) fn outputs(&self) -> MutexGuard<'_, Outputs> {
        let mut outputs = lock(&self.outputs);
        self.staging.drain(&mut outputs);
        outputs
    }

    pub(crate) fn environment(&self) -> MutexGuard<'_, Environment> {
        lock(&self.environment)
    }

    pub(crate) fn close_output(&self, handle: i64) -> Result<(), Stop> {
        let mut outputs = self.outputs();
        self.staging.aim_at_nothing();
        outputs.close(handle)
    }

    /// Handles are never used again, so a closed one stays closed.
    pub(crate) fn new_handle(&self) -> i64 {
        self.next_handle.fetch_add(1, Ordering::Relaxed)
    }

    pub(crate) fn progress(&self) -> Arc<Progress> {
        lock(&self.progress).clone()
    }

    pub(crate) fn check_interrupt(&self) -> Result<(), Stop> {
        if self.progress().interrupt.load(Ordering::Relaxed) { Err(Stop::End(Outcome::Interrupted)) } else { Ok(()) }
    }
}

impl Captured {
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.output_bytes()).into_owned()
    }

    pub fn output_bytes(&self) -> Vec<u8> {
        lock(&self.output).clone()
    }

    pub fn error(&self) -> String {
        String::from_utf8_lossy(&lock(&self.error)).into_owned()
    }
}

/// Output is still flushed after a worker has panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
