//! Who can do what in a Taskcluster deployment, and each answer of `taskcluster-scopes` as data.
//!
//! It reads no file or socket, and prints nothing. Each group of modules uses only the groups below it:
//!
//! | Modules | Job |
//! |---|---|
//! | [`why`], [`check`], [`who`], [`diff`], [`lint`] | One command's answer each |
//! | [`advice`] | What to do about missing scopes |
//! | [`templates`] | What a `.taskcluster.yml` requires on each event, and a hook when it fires |
//! | [`deployment`] | Roles, clients and hooks, and whose scopes a question is about |
//! | [`world`] | The one model of who can do what |
//! | [`refusals`], [`tasks`] | What a text says was refused, and what a task requires |
//! | [`text`] | Scopes and ids, of which a part may be unknown |
//! | [`verdict`] | What was left out, and what may be concluded in spite of it |
#![forbid(unsafe_code)]

pub mod advice;
pub mod check;
pub mod collections;
pub mod deployment;
pub mod diff;
mod error;
pub mod json;
pub mod lint;
pub mod refusals;
pub mod spelling;
pub mod tasks;
pub mod templates;
pub mod text;
pub mod verdict;
pub mod who;
pub mod why;
pub mod words;
pub mod world;

pub use self::error::{Error, ErrorKind, Result};

/// A regular expression that is compiled when it is first used.
#[macro_export]
macro_rules! regex {
    ($pattern:expr) => {{
        #[allow(clippy::expect_used, reason = "the pattern is a constant, which the tests compile")]
        static REGEX: std::sync::LazyLock<::regex::Regex> =
            std::sync::LazyLock::new(|| ::regex::Regex::new($pattern).expect("a valid pattern"));
        &*REGEX
    }};
}
