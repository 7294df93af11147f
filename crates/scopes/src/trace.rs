//! What some scopes lead to, for a program that asks about many holders and keeps scopes as numbers.

use std::sync::Arc;

pub use crate::raw::roles::Origin;
use crate::texts::Texts;

/// A scope that a [`RoleResolver`](crate::RoleResolver) has given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbered<'a> {
    /// A position among its [`known_scopes`](crate::RoleResolver::known_scopes). Nearly every scope has one.
    Known(usize),
    /// Any other.
    Other(&'a str),
}

impl<'a> Numbered<'a> {
    #[inline]
    pub(crate) fn new(number: u32, known: &Texts, others: &'a Texts) -> Self {
        match number.checked_sub(known.scopes().len()) {
            Some(other) => Self::Other(others.get(other)),
            None => Self::Known(number as usize),
        }
    }
}

/// Every scope that some scopes lead to, nearest first. Unlike an expansion, it keeps those that a wildcard covers.
///
/// ```
/// use taskcluster_scopes_core::{Numbered, Origin, Role, RoleResolver};
///
/// let resolver = RoleResolver::new(&[Role::new("app:*", ["key:<..>"])])?;
/// let trace = resolver.trace(["assume:app:a"])?;
/// let granted = (Numbered::Other("key:a"), Some(Origin { role: 0, trigger: 0 }));
/// assert!(trace.iter().eq([(Numbered::Other("assume:app:a"), None), granted]));
/// # Ok::<(), taskcluster_scopes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Trace {
    pub(crate) known: Arc<Texts>,
    pub(crate) numbers: Vec<u32>,
    pub(crate) others: Texts,
    pub(crate) origins: Vec<Option<Origin>>,
}

impl Trace {
    /// Each scope, with its origin unless it is one of those that were given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Numbered<'_>, Option<Origin>)> {
        let scopes = self.numbers.iter().map(|number| Numbered::new(*number, &self.known, &self.others));
        scopes.zip(self.origins.iter().copied())
    }

    /// The same for the scope at one place.
    #[inline]
    pub fn get(&self, place: usize) -> Option<(Numbered<'_>, Option<Origin>)> {
        Some((Numbered::new(*self.numbers.get(place)?, &self.known, &self.others), *self.origins.get(place)?))
    }
}
