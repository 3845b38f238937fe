//! The life of a connection, and what is done for each message.

use crate::buffers::Buffer;
use crate::features::{
    self, completion, fixes, formatting, highlighting, hover, inlay, navigation, rename, signature, symbols,
};
use crate::protocol::{Answer, Change, Refusal, parameter, path_of};
use crate::publisher::Publisher;
use crate::session::Session;
use crate::transport::{Received, write_refusal};
use crate::view::View;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// Not every editor tells of changes on the disk, so after this long all files are read again.
const TRUST_IN_FILES: Duration = Duration::from_secs(2);

pub struct Server<'a> {
    session: Session<'a>,
    publisher: Publisher,
    output: &'a mut dyn Write,
    stage: Stage,
    files_read: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

impl<'a> Server<'a> {
    pub fn new(session: Session<'a>, output: &'a mut dyn Write) -> Self {
        Server { session, publisher: Publisher::default(), output, stage: Stage::New, files_read: Instant::now() }
    }

    pub fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// Gives whether to go on.
    pub fn receive(&mut self, received: Received) -> io::Result<bool> {
        if self.files_read.elapsed() > TRUST_IN_FILES {
            self.distrust_files();
        }
        match received {
            Err(refusal) => write_refusal(self.output, &refusal)?,
            Ok(Message::Response(_)) => {}
            Ok(Message::Notification(Notification { method, .. })) if method == "exit" => return Ok(false),
            Ok(Message::Notification(Notification { method, params })) => {
                if let Err(Refusal(_, reason)) = self.guarded(|server| server.notice(&method, &params)) {
                    self.notify("window/logMessage", json!({ "type": 1, "message": format!("{method}: {reason}") }))?;
                }
            }
            Ok(Message::Request(Request { id, method, params })) => {
                while self.publisher.has_urgent_work() && self.work_a_little()? {}
                let answer = self.guarded(|server| server.answer(&method, &params));
                self.send(Message::Response(match answer {
                    Ok(result) => Response { id, response_result: Ok(result) },
                    Err(Refusal(code, reason)) => Response::new_err(id, code as i32, reason),
                }))?
            }
        }
        Ok(true)
    }

    /// Takes one step towards current diagnostics. Gives whether there was one to take.
    pub fn work_a_little(&mut self) -> io::Result<bool> {
        if self.stage != Stage::Running {
            return Ok(false);
        }
        match self.guarded(|server| Ok(server.publisher.step(&mut server.session))) {
            Ok(None) => return Ok(false),
            Ok(Some(None)) => {}
            Ok(Some(Some(news))) => self.notify("textDocument/publishDiagnostics", news)?,
            Err(Refusal(_, reason)) => self.notify("window/showMessage", json!({ "type": 1, "message": reason }))?,
        }
        Ok(true)
    }

    /// After a fault of our own the editor keeps its server, which forgets all but the open texts.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            self.session.buffers.trial.clear();
            self.session.project.forget();
            Err(Refusal(ErrorCode::InternalError, "this is a bug in Curry; the server's log has the details".into()))
        })
    }

    fn distrust_files(&mut self) {
        self.session.project.touch_all();
        self.publisher.note_anything();
        self.files_read = Instant::now();
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.send(Message::Notification(Notification { method: method.to_owned(), params }))
    }

    fn send(&mut self, message: Message) -> io::Result<()> {
        message.write(&mut self.output)
    }

    fn answer(&mut self, method: &str, parameters: &Value) -> Answer {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
        let about_file: fn(&View, &Value) -> Answer = match (self.stage, method) {
            (Stage::New, "initialize") => return Ok(self.initialise(parameters)),
            (Stage::New, _) => return refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Stage::ShutDown, _) => return refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => return refuse(ErrorCode::InvalidRequest, "the server is initialised already"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                return Ok(Value::Null);
            }
            (_, "textDocument/references") => return navigation::references(&mut self.session, parameters),
            (_, "textDocument/rename") => {
                self.distrust_files();
                return rename::rename(&mut self.session, parameters);
            }
            (_, "workspace/symbol") => return symbols::of_workspace(&mut self.session, parameters),
            (_, "completionItem/resolve") => return completion::resolve(&self.session, parameters),
            (_, "curry/statistics") => {
                let project = &self.session.project;
                return Ok(json!({ "checks": project.checks(), "revisions": project.revisions() }));
            }
            (_, "textDocument/hover") => hover::hover,
            (_, "textDocument/definition") => navigation::definition,
            (_, "textDocument/documentHighlight") => navigation::highlights,
            (_, "textDocument/prepareRename") => rename::prepare,
            (_, "textDocument/completion") => completion::complete,
            (_, "textDocument/signatureHelp") => signature::help,
            (_, "textDocument/documentSymbol") => symbols::of_document,
            (_, "textDocument/semanticTokens/full" | "textDocument/semanticTokens/range") => highlighting::tokens,
            (_, "textDocument/inlayHint") => inlay::hints,
            (_, "textDocument/formatting") => formatting::format,
            (_, "textDocument/codeAction") => fixes::actions,
            _ => return refuse(ErrorCode::MethodNotFound, &format!("there is no method `{method}`")),
        };
        let file = self.session.file(parameters)?;
        if matches!(method, "textDocument/completion" | "textDocument/codeAction") {
            // Any module of the package may have the name that is wanted.
            for path in self.publisher.package_files(&self.session) {
                if !self.session.project.has_checked(path) {
                    self.session.project.update(&self.session.buffers, path);
                }
            }
        }
        about_file(&self.session.view(file)?, parameters)
    }

    fn initialise(&mut self, parameters: &Value) -> Value {
        let listed = parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        self.session.folders =
            listed.chain([&parameters["rootUri"]]).filter_map(|uri| path_of(uri.as_str()?)).collect();
        self.session.folders.dedup();
        self.session.capabilities = parameters["capabilities"].clone();
        self.stage = Stage::Running;
        self.distrust_files();
        json!({
            "capabilities": features::capabilities(),
            "serverInfo": { "name": "curry", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn notice(&mut self, method: &str, parameters: &Value) -> Answer<()> {
        let uri = || parameter::<String>(parameters, "/textDocument/uri");
        let version = parameters["textDocument"]["version"].as_i64();
        let buffers = &mut self.session.buffers;
        let path = match method {
            _ if self.stage != Stage::Running => return Ok(()),
            "textDocument/didChange" => {
                let path = buffers.path_of(&uri()?);
                let changes: Vec<Change> = parameter(parameters, "/contentChanges")?;
                let not_open = || Refusal(ErrorCode::InvalidParams, format!("{} is not open", path.display()));
                let buffer = buffers.open.get_mut(&path).ok_or_else(not_open)?;
                changes.into_iter().for_each(|change| buffer.change(change));
                buffer.version = version;
                self.session.project.touch(&path);
                self.publisher.note_edit(path);
                return Ok(());
            }
            "textDocument/didOpen" => {
                let buffer = Buffer::new(uri()?, version, parameter(parameters, "/textDocument/text")?);
                let path = buffers.path_of(&buffer.uri);
                buffers.open.insert(path.clone(), buffer);
                Some(path)
            }
            "textDocument/didClose" => {
                buffers.open.remove(&buffers.path_of(&uri()?));
                let of_packages = self.session.package_files();
                let Session { project, buffers, .. } = &mut self.session;
                project.keep_only(|path| buffers.open.contains_key(path) || of_packages.contains(path));
                None
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => None,
            _ => return Ok(()),
        };
        self.distrust_files();
        path.into_iter().for_each(|path| self.publisher.note_edit(path));
        Ok(())
    }
}
