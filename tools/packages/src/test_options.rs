//! The `options` of a `testsuite`, which are CurryCheck's.

use crate::{Fault, Result};
use curry_driver::Property;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TestOptions {
    /// How many inputs a property is tried on.
    pub tests: Option<u64>,
    /// What type variables stand for.
    pub default_type: Option<String>,
    /// Whether equivalences are tested on whole values only.
    pub is_ground: bool,
    without_contracts: bool,
    without_actions: bool,
    without_properties: bool,
    /// Those that would change a run of CurryCheck, and have no counterpart.
    pub unused: Vec<String>,
}

/// Those with a value, each by its short and its long name.
const WITH_VALUE: [(&str, &str); 4] =
    [("-m", "--maxtests"), ("-d", "--deftype"), ("-f", "--maxfails"), ("-e", "--equivalence")];

/// They are about CurryCheck's output, or turn off checks that we do not make.
const ALREADY_MET: [&str; 11] =
    ["-q", "--quiet", "-k", "--keep", "-t", "--time", "--nosource", "--nodet", "--noproof", "--nocolor", "--verbosity"];

impl TestOptions {
    pub fn parse(text: &str) -> Result<TestOptions> {
        let fault = |reason: &str| Fault::new(format!("in the options `{text}` of `testsuite`: {reason}"));
        let mut words = shlex::split(text).ok_or_else(|| fault("a quote is not closed"))?.into_iter();
        let mut options = TestOptions::default();
        while let Some(word) = words.next() {
            let valued = WITH_VALUE.iter().find_map(|(short, long)| {
                let rest =
                    word.strip_prefix(long).map(|rest| rest.trim_start_matches('=')).or(word.strip_prefix(short))?;
                Some((*short, if rest.is_empty() { words.next().unwrap_or_default() } else { rest.to_owned() }))
            });
            match (valued.as_ref().map(|(flag, value)| (*flag, value.as_str())), word.as_str()) {
                (Some(("-m", count)), _) => {
                    let count = count.parse().ok().filter(|count| *count > 0);
                    options.tests = Some(count.ok_or_else(|| fault("the number of tests must be at least 1"))?);
                }
                (Some(("-d", name @ ("Bool" | "Int" | "Char" | "Ordering"))), _) => {
                    options.default_type = Some(name.into())
                }
                (Some(("-d", _)), _) => return Err(fault("the default type must be Bool, Int, Char or Ordering")),
                (Some(("-e", mode)), _) if !mode.is_empty() && "ground".starts_with(mode) => options.is_ground = true,
                (Some(("-e", mode)), _) if !mode.is_empty() && "manual".starts_with(mode) => {}
                (None, "--nospec") => options.without_contracts = true,
                (Some((flag, value)), _) => options.unused.push(format!("{flag} {value}")),
                (None, "--noiotest") => options.without_actions = true,
                (None, "--noprop") => options.without_properties = true,
                (None, other)
                    if other.starts_with("-v") || ALREADY_MET.contains(&other.split('=').next().unwrap_or("")) => {}
                (None, other) => options.unused.push(other.to_owned()),
            }
        }
        Ok(options)
    }

    /// Whether a property is tested.
    pub fn includes(&self, property: &Property) -> bool {
        let is_left_out =
            property.is_action() && self.without_actions || property.is_contract() && self.without_contracts;
        !(self.without_properties || is_left_out)
    }
}

#[cfg(test)]
mod tests {
    use super::TestOptions;

    #[test]
    fn a_value_may_be_written_in_three_ways() {
        for text in ["-m40", "-v -m 40 --nosource", "--maxtests=40 -e manual"] {
            assert_eq!(TestOptions::parse(text).unwrap(), TestOptions { tests: Some(40), ..TestOptions::default() });
        }
        assert_eq!(TestOptions::parse("-f 9 --what").unwrap().unused, ["-f 9", "--what"]);
        assert!(["-m", "-m0", "-dFoo", "'"].iter().all(|text| TestOptions::parse(text).is_err()));
    }
}
