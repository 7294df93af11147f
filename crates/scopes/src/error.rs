//! The one error of this crate.

use std::fmt;

use crate::Limit;

/// Why some input was refused. An error never stands for a grant.
///
/// ```
/// use taskcluster_scopes_core::ScopeSet;
///
/// let error = ScopeSet::new(["a", "b\n"]).unwrap_err();
/// assert_eq!(error.to_string(), r#"invalid scope set at [1]: "b\n" is not printable ASCII"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    subject: &'static str,
    path: String,
    reason: String,
}

/// What kind of thing is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// This scope is not printable ASCII, or misuses `<..>`. A role's id is given with `assume:` before it.
    InvalidScope(String),
    /// Two roles have the same id.
    DuplicateRole,
    /// A role can reach itself through these `assume:` scopes. The first is there again at the end.
    Cycle(Vec<String>),
    /// The auth service may expand the role with this id to more than is written, so a search cannot be sure.
    ReplacementPattern(String),
    /// The text is not JSON, or not JSON of the right shape.
    Json,
    /// The input, or the work that it takes, is too large.
    Over(Limit),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, subject: &'static str, path: String, reason: String) -> Self {
        Self(Box::new(Details { kind, subject, path, reason }))
    }

    pub(crate) fn over(subject: &'static str) -> impl Fn(Limit) -> Self {
        move |limit| Self::new(ErrorKind::Over(limit), subject, String::new(), limit.to_string())
    }

    /// What kind of thing is wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The way to the value at fault, such as `[3].scopes[0]`. It is empty if that is the whole input.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// What is wrong with that value.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Details { subject, path, reason, .. } = &*self.0;
        let at = if path.is_empty() { "" } else { " at " };
        write!(formatter, "invalid {subject}{at}{path}: {reason}")
    }
}

impl std::error::Error for Error {}
