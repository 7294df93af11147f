//! Many strings in one, for the types that own their scopes.

use crate::Limit;
use crate::raw::store::list::Scopes;

/// As a raw `ScopeList`, but it knows that its text is UTF-8, and so lends a `&str` without checking it.
#[derive(Clone)]
pub struct Texts {
    text: String,
    bounds: Vec<u32>,
}

impl Default for Texts {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0] }
    }
}

impl Texts {
    /// Stops at the first string that is over a limit, so that an endless iterator ends.
    pub fn within_limits(strings: impl IntoIterator<Item: AsRef<str>>, count: Limit) -> Result<Self, Limit> {
        let mut texts = Self::default();
        for string in strings {
            texts.push_within(string.as_ref(), count)?;
        }
        Ok(texts)
    }

    /// The same for each role's id followed by its scopes. It also gives the position of each id.
    pub fn of_roles<'a>(
        roles: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = &'a str>)>,
    ) -> Result<(Self, Vec<u32>), Limit> {
        let (mut texts, mut starts) = (Self::default(), Vec::new());
        for (id, scopes) in roles {
            starts.push(texts.scopes().len());
            std::iter::once(id)
                .chain(scopes)
                .try_for_each(|one| texts.push_within(one, Limit::RoleStrings))?;
        }
        Ok((texts, starts))
    }

    #[inline]
    fn push_within(&mut self, string: &str, count: Limit) -> Result<(), Limit> {
        count.check(self.bounds.len())?;
        Limit::Characters.check(self.text.len().saturating_add(string.len()))?;
        self.push(string);
        Ok(())
    }

    /// A copy of scopes that were put together from whole strings and ASCII, and so are UTF-8.
    pub fn copy_of(scopes: Scopes) -> Self {
        scopes.iter().map(String::from_utf8_lossy).collect()
    }

    fn push(&mut self, string: &str) {
        self.text.push_str(string);
        self.bounds.push(self.text.len() as u32);
    }

    #[inline]
    pub fn get(&self, position: u32) -> &str {
        let position = position as usize;
        &self.text[self.bounds[position] as usize..self.bounds[position + 1] as usize]
    }

    #[inline]
    pub fn scopes(&self) -> Scopes<'_> {
        Scopes::new(self.text.as_bytes(), &self.bounds)
    }
}

/// For strings that are known to be within the limits.
impl<S: AsRef<str>> FromIterator<S> for Texts {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut texts = Self::default();
        strings.into_iter().for_each(|string| texts.push(string.as_ref()));
        texts
    }
}
