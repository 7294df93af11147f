//! The rules for single scopes.

use std::cmp::Ordering;

use crate::raw;

/// Whether the text is a scope: printable ASCII, or empty.
pub fn is_valid(scope: &str) -> bool {
    raw::scope::is_valid(scope.as_bytes())
}

/// Whether holding one scope grants another. Only one final `*` is a wildcard.
///
/// ```
/// use taskcluster_scopes_core::scope::satisfies;
///
/// assert!(satisfies("queue:*", "queue:route:a"));
/// assert!(!satisfies("queue:*:a", "queue:route:a"));
/// ```
#[inline]
pub fn satisfies(held: &str, required: &str) -> bool {
    raw::scope::satisfies(held.as_bytes(), required.as_bytes())
}

/// The order of a [`ScopeSet`](crate::ScopeSet), in which a wildcard comes just before all that it satisfies.
#[inline]
pub fn compare(a: &str, b: &str) -> Ordering {
    raw::scope::compare(a.as_bytes(), b.as_bytes())
}
