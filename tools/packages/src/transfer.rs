//! Gets the bytes behind a URL. A download runs on a thread of its own, so that Ctrl-C need not wait for the network.

use crate::{Fault, Manager, Result};
use std::io::Read;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const MOST_BYTES: usize = 256 << 20;
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const TICK: Duration = Duration::from_millis(50);

enum Event {
    Length(Option<u64>),
    Bytes(Vec<u8>),
    Ended(std::result::Result<(), String>),
}

impl Manager<'_> {
    pub(crate) fn download(&self, url: &str) -> Result<Vec<u8>> {
        if self.offline {
            return Err(Fault::new(format!("cannot fetch {} offline", public(url))));
        }
        let bytes = self.receive(url);
        self.observer.receive(None);
        self.check_interrupt()?;
        bytes.map_err(|reason| Fault::new(format!("cannot fetch {}: {reason}", public(url))))
    }

    fn receive(&self, url: &str) -> std::result::Result<Vec<u8>, String> {
        let (sender, receiver) = mpsc::channel();
        let wanted = url.to_owned();
        let reading = move || sender.send(Event::Ended(read(&wanted, &sender))).is_ok();
        std::thread::Builder::new().spawn(reading).map_err(|error| curry_host::cause(&error))?;
        let (mut bytes, mut length, mut heard) = (Vec::new(), None, Instant::now());
        while !self.observer.is_interrupted() && heard.elapsed() < LONGEST_SILENCE {
            match receiver.recv_timeout(TICK) {
                Ok(Event::Length(announced)) => length = announced,
                Ok(Event::Bytes(more)) if bytes.len() + more.len() > MOST_BYTES => {
                    return Err(format!("it is larger than {} MB", MOST_BYTES >> 20));
                }
                Ok(Event::Bytes(more)) => {
                    bytes.extend(more);
                    heard = Instant::now();
                }
                Ok(Event::Ended(ending)) => return ending.map(|()| bytes),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            self.observer.receive(Some((bytes.len() as u64, length)));
        }
        Err(format!("there was no answer for {} seconds", LONGEST_SILENCE.as_secs()))
    }
}

fn read(url: &str, events: &Sender<Event>) -> std::result::Result<(), String> {
    let mut stream: Box<dyn Read> = match local_path(url) {
        Some(path) => Box::new(std::fs::File::open(path).map_err(|error| curry_host::cause(&error))?),
        None => {
            let body = AGENT.get(url).call().map_err(reason)?.into_body();
            let _ = events.send(Event::Length(body.content_length()));
            Box::new(body.into_reader())
        }
    };
    let mut block = vec![0; 64 << 10];
    loop {
        match stream.read(&mut block) {
            Ok(0) => return Ok(()),
            Ok(length) if events.send(Event::Bytes(block[..length].to_vec())).is_err() => return Ok(()),
            Err(error) if error.kind() != std::io::ErrorKind::Interrupted => {
                return Err(format!("the transfer broke off ({})", curry_host::cause(&error)));
            }
            _ => {}
        }
    }
}

/// It follows `HTTPS_PROXY`, `NO_PROXY` and their kin, and trusts the system's certificates, or else Mozilla's.
#[allow(deprecated, reason = "the other provider, aws-lc, takes minutes to build")]
static AGENT: LazyLock<ureq::Agent> = LazyLock::new(|| {
    let found = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<_> = found.iter().map(|certificate| Certificate::from_der(certificate).to_owned()).collect();
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .root_certs(if roots.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&roots) });
    let name = concat!("curry/", env!("CARGO_PKG_VERSION"));
    ureq::Agent::config_builder().tls_config(tls.build()).user_agent(name).build().into()
});

fn reason(error: ureq::Error) -> String {
    match error {
        ureq::Error::StatusCode(404) => "the server does not have it (404)".to_owned(),
        ureq::Error::StatusCode(status) => format!("the server answers with status {status}"),
        ureq::Error::Io(error) => curry_host::cause(&error),
        other => other.to_string(),
    }
}

/// For a `file://` URL, or a plain path.
fn local_path(url: &str) -> Option<PathBuf> {
    let Some(rest) = url.strip_prefix("file://") else { return (!url.contains("://")).then(|| url.into()) };
    let mut pieces = rest.strip_prefix("localhost").unwrap_or(rest).split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.split_at_checked(2).and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest))) {
            Some((byte, rest)) => bytes.extend([byte].iter().chain(rest.as_bytes())),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    Some(String::from_utf8_lossy(&bytes).into_owned().into())
}

/// Without a name and a password.
pub fn public(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let host = rest[..rest.find('/').unwrap_or(rest.len())].rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}
