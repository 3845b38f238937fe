//! Sources that note each question and a digest of its answer.

use super::store::{Digest, digest};
use curry_driver::Sources;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

#[derive(Serialize, Deserialize)]
pub struct Observation(Question, OsString, Digest);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Question {
    Content,
    Listing,
    Time,
}

type Content = Result<Option<Vec<u8>>, String>;

pub struct Observed<'a> {
    plain: &'a dyn Sources,
    /// A file is read once, since it may be a pipe.
    contents: Mutex<HashMap<PathBuf, Content>>,
    answers: Mutex<BTreeMap<(Question, OsString), Digest>>,
}

impl<'a> Observed<'a> {
    pub fn new(plain: &'a dyn Sources) -> Observed<'a> {
        Observed { plain, contents: Mutex::default(), answers: Mutex::default() }
    }

    /// Whether the answers are the same now. These questions are not noted.
    pub fn confirm(&self, observations: &[Observation]) -> bool {
        let holds = observations.iter().all(|Observation(question, path, answer)| {
            match question {
                Question::Content => _ = self.read(path.as_ref()),
                Question::Listing => _ = self.list(path.as_ref()),
                Question::Time => _ = self.modified(path.as_ref()),
            }
            lock(&self.answers).get(&(*question, path.clone())) == Some(answer)
        });
        lock(&self.answers).clear();
        holds
    }

    pub fn observations(&self) -> Vec<Observation> {
        let answers = std::mem::take(&mut *lock(&self.answers));
        answers.into_iter().map(|((question, path), answer)| Observation(question, path, answer)).collect()
    }

    /// If one question has got two answers, none will ever be confirmed.
    fn note(&self, question: Question, path: &Path, answer: Digest) {
        let mut answers = lock(&self.answers);
        let noted = answers.entry((question, path.into())).or_insert(answer);
        if *noted != answer {
            *noted = Digest::default();
        }
    }
}

impl Sources for Observed<'_> {
    fn read(&self, path: &Path) -> Content {
        let known = lock(&self.contents).get(path).cloned();
        let content = known.unwrap_or_else(|| self.plain.read(path));
        lock(&self.contents).entry(path.to_owned()).or_insert_with(|| content.clone());
        let answer = match &content {
            Ok(Some(bytes)) => digest(&[b"file", bytes]),
            other => digest(&[format!("{other:?}").as_bytes()]),
        };
        self.note(Question::Content, path, answer);
        content
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        let names = self.plain.list(folder);
        self.note(Question::Listing, folder, digest(&[format!("{names:?}").as_bytes()]));
        names
    }

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        let time = self.plain.modified(path);
        self.note(Question::Time, path, digest(&[format!("{time:?}").as_bytes()]));
        time
    }

    fn current_folder(&self) -> PathBuf {
        self.plain.current_folder()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        self.plain.home_folder()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
