//! Which passes are left out, and after which the optimiser stops: the means to find the pass that breaks a program.

use crate::Pass;
use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

/// The default runs every pass.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub disabled: Vec<Runs>,
    /// The optimiser stops after the first of these.
    pub last: Option<Runs>,
}

/// Every run of a pass, written `strict`, or one of them, written `strict:2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Runs {
    pub pass: Pass,
    pub number: Option<NonZeroU32>,
}

impl Runs {
    pub(crate) fn includes(self, pass: Pass, number: u32) -> bool {
        self.pass == pass && self.number.is_none_or(|own| own.get() == number)
    }
}

impl FromStr for Runs {
    type Err = String;

    fn from_str(text: &str) -> Result<Runs, String> {
        let (name, number) = text.split_once(':').map_or((text, None), |(name, number)| (name, Some(number)));
        let Some(pass) = Pass::all().find(|pass| pass.name() == name) else {
            return Err(format!("the passes are {}", Vec::from_iter(Pass::all().map(Pass::name)).join(", ")));
        };
        let number = number.map(str::parse).transpose();
        Ok(Runs { pass, number: number.map_err(|_| format!("the runs of a pass count from 1, as in {name}:1"))? })
    }
}

impl fmt::Display for Runs {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.pass.name())?;
        self.number.map_or(Ok(()), |number| write!(out, ":{number}"))
    }
}
