//! Expands `assume:` scopes as Taskcluster's auth service does. docs/roles.md has the rules.

mod cycle;
mod expansion;
mod granting;
pub mod json;
mod known;
mod precompute;
mod resolver;
mod rules;
mod walk;

pub use self::expansion::Expansion;
pub use self::resolver::{Chain, Resolver};
use crate::limit::Limit;
use crate::store::list::Scopes;

/// Roles as they were given.
#[derive(Clone, Copy, Debug)]
pub struct Roles<'a> {
    /// Each role's id, followed by its scopes.
    pub strings: Scopes<'a>,
    /// The position of each role's id.
    pub starts: &'a [u32],
}

impl<'a> Roles<'a> {
    pub fn id(self, role: usize) -> &'a [u8] {
        self.strings.get(self.starts[role])
    }

    pub fn scopes(self, role: usize) -> Scopes<'a> {
        let end = self.starts.get(role + 1).copied().unwrap_or(self.strings.len());
        self.strings.slice(self.starts[role] + 1..end)
    }
}

/// Why a list of roles is refused. Roles and their scopes are numbered as they were given.
#[derive(Debug, PartialEq, Eq)]
pub enum RolesError {
    InvalidId {
        role: usize,
    },
    InvalidScope {
        role: usize,
        scope: u32,
        problem: &'static str,
    },
    Duplicate {
        role: usize,
        first: usize,
    },
    /// The `assume:` patterns around the cycle, with the first one again at the end.
    Cycle(Vec<Vec<u8>>),
    Over(Limit),
}

/// The scope that stands for a role.
pub fn pattern(id: &[u8]) -> Vec<u8> {
    [ASSUME, id].concat()
}

const ASSUME: &[u8] = b"assume:";
