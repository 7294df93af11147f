//! Memory that one call after another works in, so that a usual call allocates nothing.

use std::cell::Cell;

use napi::{Error, Result};

use super::strings::Strings;
use super::wire::Stretch;
use crate::expression::{Expression, Node, Token};
use crate::list::Scopes;

/// After a call with more text or more values than these, the memory goes back to the system.
const KEEP_BYTES: usize = 1 << 20;
const KEEP_VALUES: u32 = 1 << 13;

thread_local! {
    static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Scratch {
    pub strings: Strings,
    pub tokens: Vec<Token>,
    pub stretches: Vec<Stretch>,
    pub nodes: Vec<Node>,
    pub index: Vec<u32>,
    pub answer: Vec<u32>,
}

/// The scratch is taken away while in use, so a getter that calls back in gets one of its own.
#[inline]
pub fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> Result<T>) -> Result<T> {
    let mut scratch = SPARE.take().unwrap_or_default();
    scratch.strings.clear();
    scratch.tokens.clear();
    scratch.stretches.clear();
    scratch.answer.clear();
    let result = work(&mut scratch);
    let values = scratch.strings.len().max(scratch.tokens.len().max(scratch.answer.len()) as u32);
    if scratch.strings.footprint() <= KEEP_BYTES && values <= KEEP_VALUES {
        SPARE.set(Some(scratch));
    }
    result
}

#[inline]
pub fn parse<'a>(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Result<Expression<'a>> {
    Expression::parse(tokens, scopes, nodes)
        .ok_or_else(|| Error::from_reason("the tokens are not one expression"))
}
