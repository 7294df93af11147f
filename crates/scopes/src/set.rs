//! An owned set of scopes.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use serde_core::de::Error as _;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use crate::raw::normalized::Normalized;
use crate::raw::roles::Expansion;
use crate::raw::store::list::Scopes;
use crate::raw::{self, wording};
use crate::texts::Texts;
use crate::{Error, ErrorKind, Expression, Limit, Numbered};

const SUBJECT: &str = "scope set";

/// The scopes that someone holds, sorted, and without those that others cover. It never changes.
///
/// ```
/// use taskcluster_scopes_core::ScopeSet;
///
/// let held = ScopeSet::new(["queue:route:a", "secrets:get:app/*", "queue:*"])?;
/// assert!(held.iter().eq(["queue:*", "secrets:get:app/*"]));
/// assert!(held.grants("secrets:get:app/key"));
/// # Ok::<(), taskcluster_scopes_core::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct ScopeSet {
    /// A resolver's known scopes, which all its expansions share. The fields are those of a raw [`Expansion`].
    known: Arc<Texts>,
    numbers: Vec<u32>,
    others: Texts,
}

impl ScopeSet {
    /// Takes valid scopes in any order.
    pub fn new(scopes: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        let texts = Texts::within_limits(scopes, Limit::Scopes).map_err(Error::over(SUBJECT))?;
        let invalid = texts.scopes().iter().enumerate().find(|(_, scope)| !raw::scope::is_valid(scope));
        if let Some((index, scope)) = invalid {
            let kind = ErrorKind::InvalidScope(wording::readable(scope));
            return Err(Error::new(kind, SUBJECT, format!("[{index}]"), wording::not_printable(scope)));
        }
        Ok(Self::normalizing(texts))
    }

    fn normalizing(others: Texts) -> Self {
        let mut numbers = (0..others.scopes().len()).collect();
        raw::set::sort_and_normalize(others.scopes(), &mut numbers);
        Self { known: Arc::default(), numbers, others }
    }

    pub(crate) fn expanded(known: Arc<Texts>, numbers: Vec<u32>, others: Texts) -> Self {
        Self { known, numbers, others }
    }

    #[inline]
    fn raw(&self) -> Expansion<'_> {
        Expansion { known: self.known.scopes(), numbers: &self.numbers, others: self.others.scopes() }
    }

    #[inline]
    fn text(&self, number: u32) -> &str {
        match number.checked_sub(self.known.scopes().len()) {
            Some(other) => self.others.get(other),
            None => self.known.get(number),
        }
    }

    /// How many scopes it has.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// The scopes, in the order of [`compare`](crate::scope::compare).
    pub fn iter(&self) -> Iter<'_> {
        Iter { set: self, numbers: self.numbers.iter() }
    }

    /// The same, by the numbers of the resolver that made it.
    pub fn numbered(&self) -> impl ExactSizeIterator<Item = Numbered<'_>> {
        self.numbers.iter().map(|number| Numbered::new(*number, &self.known, &self.others))
    }

    /// Whether it satisfies one scope. That may be any text, since required scopes are made from URLs.
    pub fn grants(&self, required: &str) -> bool {
        self.raw().granting(required.as_bytes()).is_some()
    }

    /// Whether it satisfies an expression.
    pub fn satisfies(&self, required: &Expression) -> Result<bool, Error> {
        required.check_limits()?;
        Ok(required.is_satisfied_by(|scope| self.grants(scope)))
    }

    /// The required scopes in every branch that is satisfied, sorted and normalized. `None` unless the whole
    /// expression is.
    pub fn satisfying(&self, required: &Expression) -> Result<Option<Self>, Error> {
        required.check_limits()?;
        let satisfied = required.satisfied_by(|scope| self.grants(scope));
        Ok(satisfied.map(|scopes| Self::normalizing(scopes.into_iter().collect())))
    }

    /// The part of an expression that is not satisfied; `None` if all of it is.
    pub fn missing(&self, required: &Expression) -> Result<Option<Expression>, Error> {
        required.check_limits()?;
        Ok(required.missing_from(|scope| self.grants(scope)))
    }

    /// A set that satisfies what either does.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, |own, other, positions, numbers| own.unite(other, positions, numbers))
    }

    /// A set that satisfies exactly what both do.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, |own, other, positions, numbers| own.intersect(other, positions, numbers))
    }

    fn combine(
        &self,
        other: &Self,
        operation: fn(Expansion, Scopes, &[u32], &mut Vec<u32>),
    ) -> Result<Self, Error> {
        let other: Texts = other.iter().collect();
        let (positions, mut numbers) = (Vec::from_iter(0..other.scopes().len()), Vec::new());
        operation(self.raw(), other.scopes(), &positions, &mut numbers);
        let scopes = numbers.into_iter().map(|number| match self.numbers.get(number as usize) {
            Some(own) => self.text(*own),
            None => other.get(number - self.raw().count()),
        });
        let others = Texts::within_limits(scopes, Limit::Scopes).map_err(Error::over(SUBJECT))?;
        Ok(Self { known: Arc::default(), numbers: (0..others.scopes().len()).collect(), others })
    }

    /// Its scopes that grant anything which `other` does not.
    ///
    /// ```
    /// # use taskcluster_scopes_core::ScopeSet;
    /// let (before, after) = (ScopeSet::new(["a:1", "b:*"])?, ScopeSet::new(["a:*", "b:1"])?);
    /// assert!(after.difference(&before).eq(["a:*"]));
    /// # Ok::<(), taskcluster_scopes_core::Error>(())
    /// ```
    pub fn difference<'a>(&'a self, other: &Self) -> impl Iterator<Item = &'a str> {
        self.iter().filter(|scope| !other.raw().covers(scope.as_bytes()))
    }

    /// Whether it satisfies all that `other` does.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.difference(self).next().is_none()
    }
}

/// The scopes of a [`ScopeSet`], in order.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    set: &'a ScopeSet,
    numbers: std::slice::Iter<'a, u32>,
}

impl<'a> Iterator for Iter<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        self.numbers.next().map(|number| self.set.text(*number))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.numbers.size_hint()
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl<'a> IntoIterator for &'a ScopeSet {
    type Item = &'a str;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl PartialEq for ScopeSet {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl Eq for ScopeSet {}

impl fmt::Debug for ScopeSet {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_set().entries(self).finish()
    }
}

/// As a list of its scopes.
impl Serialize for ScopeSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de> Deserialize<'de> for ScopeSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Vec::<String>::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
