//! Copies the strings of one call out of JS.
//!
//! They are read as UTF-16, the one form in which Node-API loses nothing, and encoded a batch at a time.

use napi::{Env, Error, Result, Unknown};

use super::error::Fault;
use super::raw::{self, Refusal};
use crate::limit::Limit;
use crate::list::{ScopeList, Scopes};

/// A batch fits the processor's first cache.
const BATCH_UNITS: usize = 8192;
const BATCH_STRINGS: usize = 512;

#[derive(Default)]
pub struct Strings {
    encoded: ScopeList,
    encoded_characters: usize,
    batch: Vec<u16>,
    batch_ends: Vec<u32>,
}

impl Strings {
    #[inline]
    pub fn clear(&mut self) {
        self.encoded.clear();
        self.encoded_characters = 0;
        self.batch.clear();
        self.batch_ends.clear();
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.encoded.scopes().len() + self.batch_ends.len() as u32
    }

    /// How many bytes of memory this holds on to.
    #[inline]
    pub fn footprint(&self) -> usize {
        self.encoded.footprint() + size_of::<u16>() * self.batch.capacity()
    }

    /// Checks the limit for this many more characters, and takes the memory for them.
    pub fn reserve(&mut self, env: &Env, characters: usize) -> Result<()> {
        Limit::Characters
            .check(self.encoded_characters + characters)
            .map_err(|limit| Fault::over(limit, "call", "").throw(env))?;
        self.encoded.try_reserve(characters).map(raw::prefer_huge_pages).map_err(out_of_memory)
    }

    /// Gives each value the next position. One that is not a string has no text, and goes to `other`.
    #[inline(always)]
    pub fn extend<'a>(
        &mut self,
        env: &Env,
        mut values: impl Iterator<Item = Unknown<'a>>,
        mut other: impl FnMut(u32, Unknown) -> Result<()>,
    ) -> Result<()> {
        while let Some((value, refusal)) =
            raw::append_strings(&mut values, &mut self.batch, &mut self.batch_ends)
        {
            if matches!(refusal, Refusal::NotAString) || !self.start_batch_with(env, value)? {
                other(self.len(), value)?;
                self.batch_ends.push(self.batch.len() as u32);
            }
        }
        Ok(())
    }

    /// False if the value is not a string.
    #[cold]
    fn start_batch_with(&mut self, env: &Env, value: Unknown) -> Result<bool> {
        self.finish();
        let Some(length) = raw::string_length(value) else { return Ok(false) };
        self.reserve(env, length)?;
        // Two places more let `raw::copy_string` see that the string ended.
        self.batch.try_reserve_exact(BATCH_UNITS.max(length + 2)).map_err(out_of_memory)?;
        self.batch_ends.reserve(BATCH_STRINGS);
        Ok(raw::append_strings(&mut [value].into_iter(), &mut self.batch, &mut self.batch_ends).is_none())
    }

    #[inline]
    pub fn finish(&mut self) -> Scopes<'_> {
        self.encoded.extend_utf16(&self.batch, &self.batch_ends);
        self.encoded_characters += self.batch.len();
        self.batch.clear();
        self.batch_ends.clear();
        self.encoded.scopes()
    }
}

fn out_of_memory(_: std::collections::TryReserveError) -> Error {
    Error::from_reason("out of memory")
}
