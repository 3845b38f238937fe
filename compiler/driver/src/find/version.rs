//! Versions and constraints as the Curry package manager reads them, which is not as Cargo does: a bare version is
//! exact, and `^0.1.0` reaches to 1.0.0.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Version {
    numbers: [u64; 3],
    pre_release: Option<String>,
}

impl Version {
    pub fn major(&self) -> u64 {
        self.numbers[0]
    }

    pub fn is_release(&self) -> bool {
        self.pre_release.is_none()
    }

    /// Also takes one or two numbers, and says how many were written.
    pub(super) fn abbreviated(text: &str) -> Option<(Version, usize)> {
        let (digits, pre_release) = text.split_once('-').map_or((text, None), |(digits, rest)| (digits, Some(rest)));
        // A version becomes part of a folder's name.
        let is_plain = |rest: &str| rest.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '-' | '.' | '_'));
        if pre_release.is_some_and(|rest| rest.is_empty() || !is_plain(rest)) {
            return None;
        }
        let (mut numbers, mut written) = ([0; 3], 0);
        for part in digits.split('.') {
            *numbers.get_mut(written)? = part.parse().ok().filter(|_| !part.starts_with('+'))?;
            written += 1;
        }
        (written == 3 || pre_release.is_none())
            .then(|| (Version { numbers, pre_release: pre_release.map(str::to_owned) }, written))
    }

    /// A number comes before a word, and words go by their length first.
    fn rank(&self) -> impl Ord {
        let pre_release = self.pre_release.as_deref().map(|text| (text.parse::<u64>().map_err(drop), text.len(), text));
        (self.numbers, self.is_release(), pre_release)
    }
}

impl FromStr for Version {
    type Err = String;

    fn from_str(text: &str) -> Result<Version, String> {
        match Version::abbreviated(text) {
            Some((version, 3)) => Ok(version),
            _ => Err(format!("`{text}` is no version, such as 1.2.0")),
        }
    }
}

impl TryFrom<String> for Version {
    type Error = String;

    fn try_from(text: String) -> Result<Version, String> {
        text.parse()
    }
}

impl From<Version> for String {
    fn from(version: Version) -> String {
        version.to_string()
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Version) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Version) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [major, minor, patch] = self.numbers;
        let suffix = self.pre_release.as_ref().map_or(String::new(), |text| format!("-{text}"));
        formatter.pad(&format!("{major}.{minor}.{patch}{suffix}"))
    }
}

/// Alternatives, each of comparisons that must all hold.
#[derive(Clone, Debug)]
pub struct Constraint {
    alternatives: Vec<Vec<(Relation, Version)>>,
    is_standard: bool,
}

#[derive(Clone, Copy, Debug)]
enum Relation {
    Exactly,
    Below,
    AtMost,
    Above,
    AtLeast,
    /// At least the bound, with so many of its numbers unchanged.
    Within(usize),
}

const SIGNS: [(&str, Relation); 9] = [
    ("~>", Relation::Within(2)),
    ("~", Relation::Within(2)),
    ("^", Relation::Within(1)),
    ("<=", Relation::AtMost),
    ("<", Relation::Below),
    (">=", Relation::AtLeast),
    (">", Relation::Above),
    ("=", Relation::Exactly),
    ("", Relation::Exactly),
];

impl Constraint {
    pub fn admits(&self, version: &Version) -> bool {
        let holds = |(relation, bound): &(Relation, Version)| {
            let in_order = match *relation {
                Relation::Exactly => version == bound,
                Relation::Below => version < bound,
                Relation::AtMost => version <= bound,
                Relation::Above => version > bound,
                Relation::AtLeast => version >= bound,
                Relation::Within(kept) => version >= bound && version.numbers[..kept] == bound.numbers[..kept],
            };
            in_order && version.is_release() == bound.is_release()
        };
        self.alternatives.iter().any(|comparisons| comparisons.iter().all(holds))
    }

    /// Whether cypm reads it too. We also take `*`, nothing at all, and versions of fewer than three numbers.
    pub fn is_standard(&self) -> bool {
        self.is_standard
    }
}

impl FromStr for Constraint {
    type Err = String;

    fn from_str(text: &str) -> Result<Constraint, String> {
        if matches!(text.trim(), "" | "*") {
            return Ok(Constraint { alternatives: vec![vec![]], is_standard: false });
        }
        let mut is_standard = true;
        let mut comparison = |part: &str| {
            let (relation, rest) = SIGNS.iter().find_map(|(sign, it)| Some((*it, part.trim().strip_prefix(sign)?)))?;
            let rest = rest.trim_start();
            let (bound, written) = Version::abbreviated(rest.trim_end_matches(".*"))?;
            is_standard &= written == 3 && !rest.ends_with('*');
            Some(match relation {
                Relation::Exactly if written < 3 => (Relation::Within(written), bound),
                Relation::Within(kept) => (Relation::Within(kept.min(written)), bound),
                other => (other, bound),
            })
        };
        let alternatives = text.split("||").map(|all| all.split(',').map(&mut comparison).collect()).collect();
        match alternatives {
            Some(alternatives) => Ok(Constraint { alternatives, is_standard }),
            None => Err(format!("`{text}` is no constraint, such as `>= 1.2.0, < 2.0.0`")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admitted(constraint: &str) -> String {
        let all = ["0.0.1", "0.0.2", "0.1.0", "0.9.0", "1.0.0-rc", "1.0.0", "1.2.0", "1.2.7", "1.3.0", "2.0.0"];
        let constraint: Constraint = constraint.parse().unwrap();
        all.into_iter().filter(|it| constraint.admits(&it.parse().unwrap())).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn constraints_mean_what_they_mean_to_cypm() {
        assert_eq!(admitted("1.2.0"), "1.2.0");
        assert_eq!(admitted("= 01.2.0"), "1.2.0");
        assert_eq!(admitted("^0.0.2"), "0.0.2 0.1.0 0.9.0");
        assert_eq!(admitted("^1.2.0"), "1.2.0 1.2.7 1.3.0");
        assert_eq!(admitted("~> 1.2.0"), "1.2.0 1.2.7");
        assert_eq!(admitted("> 0.1.0, <= 1.0.0 || >=2.0.0"), "0.9.0 1.0.0 2.0.0");
        assert_eq!(admitted(">= 1.0.0-b"), "1.0.0-rc");
        assert_eq!(admitted("1.2.*"), "1.2.0 1.2.7");
    }

    #[test]
    fn versions_are_ordered_by_number_and_then_by_pre_release() {
        let ordered = ["1.9.0", "1.10.0-2", "1.10.0-10", "1.10.0-z", "1.10.0-aa", "1.10.0"];
        assert!(ordered.map(|it| it.parse::<Version>().unwrap()).is_sorted_by(|left, right| left < right));
    }

    #[test]
    fn other_texts_are_refused() {
        for text in ["1.2", "1.2.3.4", "1.2.+3", "1.2.3-", "1.2.3-../x", "v1.2.3", "99999999999999999999.0.0"] {
            assert!(text.parse::<Version>().is_err(), "{text}");
        }
        for text in ["newest", ">= 1.0.0,", "=> 1.0.0", "1.0.0 2.0.0"] {
            assert!(text.parse::<Constraint>().is_err(), "{text}");
        }
    }
}
