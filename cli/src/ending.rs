//! How a command ends.

/// The status of a command that has failed. It has said why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure(pub i32);

impl Failure {
    pub const ERROR: Failure = Failure(1);
    pub const NO_VALUE: Failure = Failure(2);
    pub const INTERRUPTED: Failure = Failure(130);
    pub const BUG: Failure = Failure(101);
}

pub type Ending<T = ()> = Result<T, Failure>;
