//! What stops a command.

use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Its message is for the user. Its own line breaks are kept, so any input in it is quoted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Something that the user gave is wrong.
    Input,
    /// The options do not go together, so the command's usage is worth showing.
    Usage,
    /// A deployment did not answer as it should, which is no mistake of the user's.
    Unavailable,
    /// There is no such role, client or task. That is an answer, and not a failure to get one.
    Absent,
    /// The listing does not have it, but it may exist.
    NotListed,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub fn unavailable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unavailable, message)
    }
}

impl From<scopes::Error> for Error {
    fn from(error: scopes::Error) -> Self {
        Self::input(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns from the function with an error about the input.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::input(format!($($message)*)))
    };
}
