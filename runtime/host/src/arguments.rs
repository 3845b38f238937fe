//! The arguments of one call of an operation, by position and type. One of the wrong type, which only a false
//! declaration in the library can give, is an error and no panic.

use crate::error::raise;
use crate::{Context, Host, Stop, Term, text};
use std::ffi::OsString;
use std::path::PathBuf;

pub struct Call<'a> {
    pub host: &'a Host,
    pub context: &'a Context,
    pub name: &'static str,
    pub arguments: &'a [Term],
}

pub type Answer = Result<Term, Stop>;

/// A file as the program named it, for messages, and as the system is to find it.
pub struct Location {
    pub name: String,
    pub path: PathBuf,
}

impl<'a> Call<'a> {
    pub fn term(&self, index: usize) -> Result<&'a Term, Stop> {
        self.arguments.get(index).ok_or_else(|| self.mistyped())
    }

    pub fn int(&self, index: usize) -> Result<i64, Stop> {
        self.as_int(self.term(index)?)
    }

    pub fn text(&self, index: usize) -> Result<&'a [u32], Stop> {
        self.as_text(self.term(index)?)
    }

    pub fn system_text(&self, index: usize) -> Result<OsString, Stop> {
        self.text(index).map(text::to_system)
    }

    pub fn string(&self, index: usize) -> Result<String, Stop> {
        Ok(self.system_text(index)?.to_string_lossy().into_owned())
    }

    pub fn location(&self, index: usize) -> Result<Location, Stop> {
        let written = PathBuf::from(self.system_text(index)?);
        Ok(Location { name: written.display().to_string(), path: self.host.environment().resolve(written) })
    }

    pub fn ints(&self, index: usize) -> Result<Vec<i64>, Stop> {
        self.term(index)?.parts().iter().map(|item| self.as_int(item)).collect()
    }

    pub fn system_texts(&self, index: usize) -> Result<Vec<OsString>, Stop> {
        self.term(index)?.parts().iter().map(|item| self.as_text(item).map(text::to_system)).collect()
    }

    pub fn strings(&self, index: usize) -> Result<Vec<String>, Stop> {
        Ok(self.system_texts(index)?.iter().map(|it| it.to_string_lossy().into_owned()).collect())
    }

    pub fn mistyped(&self) -> Stop {
        raise(format!("an argument of {} has the wrong type", self.name))
    }

    fn as_int(&self, term: &Term) -> Result<i64, Stop> {
        match term {
            Term::Int(value) => Ok(*value),
            Term::Big(value) => Err(raise(format!("{value} is out of the system's range"))),
            _ => Err(self.mistyped()),
        }
    }

    fn as_text(&self, term: &'a Term) -> Result<&'a [u32], Stop> {
        match term {
            Term::Text(text) => Ok(text),
            Term::List(items) if items.is_empty() => Ok(&[]),
            _ => Err(self.mistyped()),
        }
    }
}
