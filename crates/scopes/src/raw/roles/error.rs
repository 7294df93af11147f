//! Why roles are refused, in data and in words.

use super::json::Layout;
use super::{Roles, pattern};
use crate::Limit;
use crate::raw::wording::{not_printable, quote};

/// Why a list of roles is refused. Roles and their scopes are numbered as they were given.
#[derive(Debug, PartialEq, Eq)]
pub enum RolesError {
    /// An id is not printable ASCII.
    InvalidId {
        /// The role that has it.
        role: usize,
    },
    /// A scope is not printable ASCII, or misuses `<..>`.
    InvalidScope {
        /// The role that has it.
        role: usize,
        /// Which of its scopes it is.
        scope: u32,
        /// The end of a sentence about the scope.
        problem: &'static str,
    },
    /// Two roles have one id.
    Duplicate {
        /// The later one.
        role: usize,
        /// The earlier one.
        first: usize,
    },
    /// The `assume:` patterns around the cycle, with the first one again at the end.
    Cycle(Vec<Vec<u8>>),
    /// There are too many.
    Over(Limit),
}

impl RolesError {
    /// The way to the value at fault.
    pub fn path(&self, layout: &Layout) -> String {
        match *self {
            Self::InvalidId { role } | Self::Duplicate { role, .. } => layout.path(role, ".roleId"),
            Self::InvalidScope { role, scope, .. } => layout.path(role, &format!(".scopes[{scope}]")),
            Self::Cycle(_) | Self::Over(_) => String::new(),
        }
    }

    /// The scope that is invalid, which for an id is the role's pattern. It is empty for any other error.
    pub fn scope(&self, roles: Roles) -> Vec<u8> {
        match *self {
            Self::InvalidId { role } => pattern(roles.id(role)),
            Self::InvalidScope { role, scope, .. } => roles.scopes(role).get(scope).to_vec(),
            _ => Vec::new(),
        }
    }

    /// What is wrong.
    pub fn reason(&self, roles: Roles, layout: &Layout) -> String {
        const SHOWN_OF_CYCLE: usize = 20;
        match self {
            Self::InvalidId { role } => not_printable(roles.id(*role)),
            Self::InvalidScope { role, problem, .. } => {
                format!("{} {problem}, in role {}", quote(&self.scope(roles)), quote(roles.id(*role)))
            }
            Self::Duplicate { role, first } => {
                format!(
                    "{} is a duplicate of the roleId at {}",
                    quote(roles.id(*role)),
                    layout.path(*first, "")
                )
            }
            Self::Cycle(patterns) => {
                let shown: Vec<_> =
                    patterns.iter().take(SHOWN_OF_CYCLE).map(|pattern| quote(pattern)).collect();
                let more = if patterns.len() > SHOWN_OF_CYCLE { " -> ..." } else { "" };
                format!("dependency cycle {}{more}", shown.join(" -> "))
            }
            Self::Over(limit) => limit.to_string(),
        }
    }
}
