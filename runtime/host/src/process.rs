//! Other processes. A command sees all that the program has written before it.

use crate::arguments::{Answer, Call};
use crate::error::cannot;
use crate::handle::{STANDARD_ERROR, STANDARD_OUTPUT};
use crate::input::{Origin, PATIENCE, Reader};
use crate::output::{Sink, Writer};
use crate::{Host, Outcome, Stop, Term, platform, text};
use std::ffi::OsStr;
use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub fn exit(call: &Call) -> Answer {
    Err(Stop::End(Outcome::Exited(call.int(0)? as i32)))
}

/// In seconds.
pub fn sleep(call: &Call) -> Answer {
    pause(call.host, Duration::from_secs(call.int(0)?.max(0) as u64)).map(|()| Term::UNIT)
}

pub fn pause(host: &Host, length: Duration) -> Result<(), Stop> {
    host.outputs().flush_quietly();
    let start = Instant::now();
    while let Some(left) = length.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(PATIENCE));
        host.check_interrupt()?;
    }
    Ok(())
}

/// `String -> IO Int`: runs a line of the shell on the program's standard streams.
pub fn system(call: &Call) -> Answer {
    let (host, line) = (call.host, call.string(0)?);
    let mut command = shell(call)?;
    let is_captured = host.outputs().writer(STANDARD_OUTPUT).is_ok_and(|it| matches!(it.sink, Sink::Memory(_)));
    let status = if is_captured {
        let result = command.output().map_err(cannot("run", line))?;
        host.outputs().write(STANDARD_OUTPUT, |bytes| bytes.extend(result.stdout))?;
        host.outputs().write(STANDARD_ERROR, |bytes| bytes.extend(result.stderr))?;
        result.status
    } else {
        command.status().map_err(cannot("run", line))?
    };
    host.check_interrupt()?;
    Ok(Term::Int(platform::status_number(status)))
}

/// `String -> IO (Handle, Handle, Handle)`: starts a line of the shell, with pipes for its three streams.
pub fn spawn(call: &Call) -> Answer {
    let handles = [(); 3].map(|()| call.host.new_handle());
    start(call, Stdio::piped(), handles)?;
    Ok(Term::Tuple(handles.map(Term::Int).into()))
}

/// `String -> IO Handle`: as [`spawn`], with one handle for its input and output.
pub fn connect(call: &Call) -> Answer {
    let handle = call.host.new_handle();
    start(call, Stdio::inherit(), [handle; 3])?;
    Ok(Term::Int(handle))
}

/// `String -> String -> IO (Int, String, String)`: runs a line of the shell on an input, for its status and outputs.
pub fn evaluate(call: &Call) -> Answer {
    let (line, input) = (call.string(0)?, text::encode(call.text(1)?));
    let started = shell(call)?.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let result = started.and_then(|child| converse(child, &input)).map_err(cannot("run", line))?;
    call.host.check_interrupt()?;
    let [output, error] = [result.stdout, result.stderr].map(|bytes| Term::Text(text::decode(&bytes)));
    Ok(Term::Tuple(vec![Term::Int(platform::status_number(result.status)), output, error]))
}

/// Writes and reads at the same time, since either pipe may fill up.
fn converse(mut child: Child, input: &[u8]) -> io::Result<std::process::Output> {
    let pipe = child.stdin.take().filter(|_| !input.is_empty());
    std::thread::scope(|scope| {
        if let Some(mut pipe) = pipe {
            // A command need not read its input, so a failure to write is none of the program's.
            std::thread::Builder::new().spawn_scoped(scope, move || pipe.write_all(input).ok())?;
        }
        child.wait_with_output()
    })
}

fn start(call: &Call, error_stream: Stdio, [input, output, error]: [i64; 3]) -> Result<(), Stop> {
    let (host, line) = (call.host, call.string(0)?);
    let started = shell(call)?.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(error_stream).spawn();
    let mut child = started.map_err(cannot("run", &line))?;
    let name = format!("the command {line:?}");
    if let Some(pipe) = child.stdin.take() {
        host.outputs().insert(input, Writer::new(name.clone(), Sink::File(platform::pipe_file(pipe)), true));
    }
    let pipes = [child.stdout.take().map(platform::pipe_file), child.stderr.take().map(platform::pipe_file)];
    for (handle, pipe) in [output, error].into_iter().zip(pipes) {
        host.inputs().readers.extend(pipe.map(|file| (handle, Reader::new(name.clone(), file, Origin::Child))));
    }
    let mut environment = host.environment();
    environment.children.retain_mut(|earlier| matches!(earlier.try_wait(), Ok(None)));
    environment.children.push(child);
    Ok(())
}

/// The command for the line that is the first argument.
fn shell(call: &Call) -> Result<Command, Stop> {
    call.host.inputs().read_modest_files(call.host)?;
    call.host.outputs().flush_quietly();
    let mut command = call.host.environment().command(OsStr::new(platform::SHELL));
    command.arg("-c").arg(call.system_text(0)?);
    Ok(command)
}
