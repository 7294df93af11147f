//! Memory that one call after another works in, so that a usual call allocates nothing.

use std::cell::Cell;
use std::ops::Range;

use super::error::Fault;
use crate::host::{Batch, Call, Failure, Host, Result, Strings, Type, Value};
use scopes::Limit;
use scopes::raw::expression::{Expression, Node, Token};
use scopes::raw::store::list::{ScopeList, Scopes};

/// After a call with more text or more values than these, the memory is freed.
const KEEP_BYTES: usize = 1 << 20;
const KEEP_VALUES: usize = 1 << 13;

thread_local! {
    static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Scratch {
    pub text: Text,
    pub tokens: Vec<Token>,
    pub stretches: Vec<Stretch>,
    pub nodes: Vec<Node>,
    pub index: Vec<u32>,
    pub answer: Vec<u32>,
}

/// Scopes that follow one another in a set.
pub struct Stretch {
    /// Where they are among the values of the call.
    pub positions: Range<u32>,
    /// Where they are in the set.
    pub indexes: Range<u32>,
}

/// The strings of a call.
#[derive(Default)]
pub struct Text {
    list: ScopeList,
    batch: Batch,
}

impl Text {
    /// Checks the limit for this many characters, and takes the memory for them at once.
    pub fn reserve(&mut self, call: &Call, characters: usize) -> Result<()> {
        Limit::Characters.check(characters).map_err(|_| too_long(call))?;
        self.list.try_reserve(characters).map_err(|_| Failure::OutOfMemory)
    }

    /// Gives each value a position, in place of any before. See [`Host::copy_strings`].
    #[inline(always)]
    pub fn copy<'a>(
        &mut self,
        call: &'a Call,
        values: &[Value<'a>],
        mixed: usize,
        other: impl FnMut(u32, Value<'a>, Type) -> Result<()>,
    ) -> Result<()> {
        self.list.clear();
        let strings = Strings { values, mixed, most_characters: Limit::Characters.most() };
        if call.copy_strings(strings, &mut self.list, &mut self.batch, other)? {
            Ok(())
        } else {
            Err(too_long(call))
        }
    }

    /// The same for values that are all strings.
    pub fn copy_strings(&mut self, call: &Call, strings: &[Value]) -> Result<()> {
        self.copy(call, strings, 0, |_, _, _| Err(Failure::Malformed))
    }

    #[inline]
    pub fn scopes(&self) -> Scopes<'_> {
        self.list.scopes()
    }
}

#[cold]
fn too_long(call: &Call) -> Failure {
    Fault::over(Limit::Characters, "call", "").throw(call)
}

/// The scratch is taken away while in use, so a getter that calls back in gets one of its own.
#[inline]
pub fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> Result<T>) -> Result<T> {
    let mut scratch = take_scratch();
    let result = work(&mut scratch);
    give_back(scratch);
    result
}

fn take_scratch() -> Box<Scratch> {
    let mut scratch = SPARE.take().unwrap_or_default();
    scratch.text.list.clear();
    scratch.tokens.clear();
    scratch.stretches.clear();
    scratch.answer.clear();
    scratch
}

fn give_back(scratch: Box<Scratch>) {
    let Scratch { text, tokens, answer, .. } = &*scratch;
    let values = tokens.len().max(answer.len()).max(text.scopes().len() as usize);
    if text.list.footprint() + text.batch.footprint() <= KEEP_BYTES && values <= KEEP_VALUES {
        SPARE.set(Some(scratch));
    }
}

/// Lends the text of one string.
pub fn with_text<T>(call: &Call, string: Value, read: impl FnOnce(&[u8]) -> T) -> Result<T> {
    with_scratch(|Scratch { text, .. }| {
        text.copy_strings(call, &[string])?;
        Ok(read(text.scopes().get(0)))
    })
}

#[inline]
pub fn parse<'a>(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Result<Expression<'a>> {
    Expression::parse(tokens, scopes, nodes).ok_or(Failure::Malformed)
}
