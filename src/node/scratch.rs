//! Memory that one call after another works in, so that a usual call allocates nothing.

use std::cell::Cell;

use napi::{Env, Error, Result, Unknown};

use super::error::Fault;
use super::raw::{self, Refusal};
use crate::expression::{Expression, Node, Token};
use crate::limit::Limit;
use crate::list::{ScopeList, Scopes};

/// After a call with more text or more values than these, the memory goes back to the system.
const KEEP_CHARACTERS: usize = 1 << 18;
const KEEP_VALUES: usize = 1 << 13;

thread_local! {
    static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Scratch {
    pub strings: Strings,
    pub tokens: Vec<Token>,
    pub nodes: Vec<Node>,
    pub index: Vec<u32>,
    pub answer: Vec<u32>,
}

/// The scratch is taken away while in use, so a getter that calls back in gets one of its own.
#[inline]
pub fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> Result<T>) -> Result<T> {
    let mut scratch = SPARE.take().unwrap_or_default();
    scratch.strings.units.clear();
    scratch.strings.ends.clear();
    scratch.tokens.clear();
    scratch.answer.clear();
    let result = work(&mut scratch);
    let values = scratch.strings.ends.len().max(scratch.answer.len());
    if scratch.strings.units.capacity() <= KEEP_CHARACTERS && values <= KEEP_VALUES {
        SPARE.set(Some(scratch));
    }
    result
}

/// The strings of one call. They are copied as UTF-16, the one form in which Node-API loses nothing.
#[derive(Default)]
pub struct Strings {
    units: Vec<u16>,
    ends: Vec<u32>,
    encoded: ScopeList,
}

impl Strings {
    #[inline]
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    /// Gives each value the next position. One that is not a string has no text, and goes to `other`.
    #[inline(always)]
    pub fn extend<'a>(
        &mut self,
        env: &Env,
        mut values: impl Iterator<Item = Unknown<'a>>,
        mut other: impl FnMut(u32, Unknown) -> Result<()>,
    ) -> Result<()> {
        while let Some((value, refusal)) = raw::append_strings(&mut values, &mut self.units, &mut self.ends) {
            if matches!(refusal, Refusal::NotAString) || !self.grow_and_append(env, value)? {
                other(self.len(), value)?;
                self.ends.push(self.units.len() as u32);
            }
        }
        Ok(())
    }

    /// False if the value is not a string.
    #[cold]
    fn grow_and_append(&mut self, env: &Env, value: Unknown) -> Result<bool> {
        let Some(length) = raw::string_length(value) else { return Ok(false) };
        self.reserve(env, length)?;
        self.ends.reserve(1);
        Ok(raw::append_strings(&mut [value].into_iter(), &mut self.units, &mut self.ends).is_none())
    }

    pub fn reserve(&mut self, env: &Env, characters: usize) -> Result<()> {
        Limit::Characters
            .check(self.units.len() + characters)
            .map_err(|limit| Fault::over(limit, "call", "").throw(env))?;
        // Two places more let `raw::copy_string` see that the string ended.
        self.units.try_reserve(characters + 2).map_err(|_| Error::from_reason("out of memory"))
    }

    #[inline]
    pub fn finish(&mut self) -> Scopes<'_> {
        self.encoded.assign_utf16(&self.units, &self.ends);
        self.encoded.scopes()
    }
}

#[inline]
pub fn parse<'a>(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Result<Expression<'a>> {
    Expression::parse(tokens, scopes, nodes)
        .ok_or_else(|| Error::from_reason("the tokens are not one expression"))
}
