//! What the server knows: the open texts, and the project that is made of them and of the files around them.

use crate::Host;
use crate::buffers::Buffers;
use crate::protocol::{Answer, failed, parameter, uri_of};
use crate::view::View;
use curry_driver::live::Project;
use curry_driver::packages::package_home;
use curry_driver::source_folders;
use curry_source::{FileId, Files};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub struct Session<'a> {
    pub buffers: Buffers<'a>,
    pub project: Project,
    /// The folders that the editor has open.
    pub folders: Vec<PathBuf>,
    /// What the client can do, as it has said.
    pub capabilities: Value,
}

impl<'a> Session<'a> {
    pub fn new(host: &'a dyn Host, project: Project) -> Self {
        let buffers = Buffers { host, open: <_>::default(), trial: <_>::default() };
        Session { buffers, project, folders: vec![], capabilities: Value::Null }
    }

    pub fn can(&self, capability: &str) -> bool {
        self.capabilities.pointer(capability) == Some(&Value::Bool(true))
    }

    /// The file that a request is about, brought up to date.
    pub fn file(&mut self, parameters: &Value) -> Answer<FileId> {
        let uri: String = parameter(parameters, "/textDocument/uri")?;
        let path = self.buffers.path_of(&uri);
        let file = self.library_file(&path).or_else(|| self.project.update(&self.buffers, &path));
        file.ok_or_else(|| failed(format!("{uri} is not open, and there is no such file")))
    }

    pub fn view(&self, file: FileId) -> Answer<View<'_>> {
        View::new(self, file).ok_or_else(|| failed("this file has not been checked"))
    }

    /// The file of the library that a path shows.
    pub fn library_file(&self, path: &Path) -> Option<FileId> {
        let inside = path.strip_prefix(self.buffers.host.library_folder()).ok()?.with_extension("");
        self.project.library().file_of(&inside.to_str()?.replace('/', "."))
    }

    /// A file of the library is written out for the editor.
    pub fn uri(&self, file: FileId) -> Answer<String> {
        let source = self.project.file(file).ok_or_else(|| failed("this is built in, and has no source"))?;
        let Some(document) = self.project.document(file).filter(|_| !self.project.is_library(file)) else {
            let path = self.buffers.host.library_folder().join(source.path);
            self.buffers.host.provide(&path, source.text).map_err(failed)?;
            return Ok(uri_of(&path));
        };
        Ok(self.buffers.uri_of(&document.path))
    }

    /// The sources and tests of the packages that the editor has open, or a file of.
    pub fn package_files(&self) -> BTreeSet<PathBuf> {
        let is_own = |path: &&PathBuf| self.library_file(path).is_none() && !is_installed(path);
        let open = self.buffers.open.keys().filter(is_own).filter_map(|path| path.parent());
        let places: BTreeSet<_> = open.chain(self.folders.iter().map(PathBuf::as_path)).collect();
        let folders = places.into_iter().filter_map(|place| source_folders(&self.buffers, place)).flatten();
        let folders: BTreeSet<_> = folders.map(|folder| self.buffers.host.current_folder().join(folder)).collect();
        self.buffers.host.source_files(&Vec::from_iter(folders)).0.into_iter().collect()
    }

    /// Brings up to date all that may use what a file defines: all in the folder of its package, or else under its root.
    /// Also gives whether these are all.
    pub fn update_around(&mut self, file: Option<FileId>) -> (Vec<FileId>, bool) {
        let mut paths = self.package_files();
        let document = file.and_then(|file| self.project.document(file)).filter(|document| !document.is_installed);
        let roots = match document {
            Some(document) => {
                vec![package_home(&self.buffers, &document.path).unwrap_or_else(|| document.root.clone())]
            }
            None if paths.is_empty() => self.folders.clone(),
            None => vec![],
        };
        let (near, is_complete) = self.buffers.host.source_files(&roots);
        paths.extend(near);
        paths.extend(self.buffers.open.keys().filter(|path| self.library_file(path).is_none()).cloned());
        paths.extend(self.project.documents().map(|document| document.path.clone()));
        (paths.iter().filter_map(|path| self.project.update(&self.buffers, path)).collect(), is_complete)
    }
}

/// Whether a file is a copy of a dependency's.
pub fn is_installed(path: &Path) -> bool {
    path.ancestors().any(|folder| folder.ends_with(".cpm/packages"))
}
