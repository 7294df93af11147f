//! Sorts scopes into the order of [`scope::compare`].

use crate::list::Scopes;
use crate::scope;

pub fn sort(scopes: Scopes, positions: &mut [u32]) {
    positions.sort_unstable_by(|a, b| scope::compare(scopes.get(*a), scopes.get(*b)));
}
