//! The programs that have a twin: small ones of one idea each, and longer ones written with no thought of the optimiser.

use crate::measure::{Result, source};
use std::path::PathBuf;

const FOLDERS: [&str; 2] = ["everyday", "programs"];

pub struct Program {
    pub folder: &'static str,
    pub name: String,
    /// The command that runs or compiles its twin.
    pub language: String,
    /// Times as multiples of the twin's.
    pub target: f64,
    pub best_peer: Option<f64>,
}

impl Program {
    /// Those of each folder's `peers.tsv`; with any names, only these.
    pub fn all(only: &[String]) -> Result<Vec<Program>> {
        let mut programs = vec![];
        for folder in FOLDERS {
            for line in std::fs::read_to_string(source(&format!("{folder}/peers.tsv")))?.lines().skip(1) {
                let [name, language, ref peers @ .., target] = line.split('\t').collect::<Vec<_>>()[..] else {
                    return Err(format!("{folder}/peers.tsv has too few columns in: {line}").into());
                };
                let (target, best_peer) = (target.parse()?, peers.last().map(|best| best.parse()).transpose()?);
                programs.push(Program { folder, name: name.into(), language: language.into(), target, best_peer });
            }
        }
        if let Some(unknown) = only.iter().find(|name| programs.iter().all(|program| program.name != **name)) {
            return Err(format!("there is no program {unknown}").into());
        }
        programs.retain(|program| only.is_empty() || only.contains(&program.name));
        Ok(programs)
    }

    pub fn file(&self, extension: &str) -> PathBuf {
        source(&format!("{}/{}.{extension}", self.folder, self.name))
    }
}
