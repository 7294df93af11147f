//! Expands `assume:` scopes as Taskcluster's auth service does. docs/roles.md has the rules.

pub(crate) mod cycle;
mod error;
mod expansion;
mod granting;
pub mod json;
mod known;
mod precompute;
pub(crate) mod replacement;
mod resolver;
pub(crate) mod rules;
mod walk;

pub use self::error::RolesError;
pub use self::expansion::Expansion;
pub use self::replacement::Doubt;
pub use self::resolver::{Chain, Origin, Resolver, SearchError};
use crate::raw::store::list::Scopes;

/// Roles as they were given.
#[derive(Clone, Copy, Debug)]
pub struct Roles<'a> {
    /// Each role's id, followed by its scopes.
    pub strings: Scopes<'a>,
    /// The position of each role's id.
    pub starts: &'a [u32],
}

impl<'a> Roles<'a> {
    /// The id of a role, by its number.
    pub fn id(self, role: usize) -> &'a [u8] {
        self.strings.get(self.starts[role])
    }

    fn scopes(self, role: usize) -> Scopes<'a> {
        let end = self.starts.get(role + 1).copied().unwrap_or(self.strings.len());
        self.strings.slice(self.starts[role] + 1..end)
    }
}

/// The scope that stands for a role.
pub fn pattern(id: &[u8]) -> Vec<u8> {
    [ASSUME, id].concat()
}

const ASSUME: &[u8] = b"assume:";
