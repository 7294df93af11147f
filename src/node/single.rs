//! The functions that take single scopes. `index.js` has no faster way to call these.

use std::mem::MaybeUninit;

use napi::{Env, JsValue, Result, Unknown};

use super::error::{Fault, Kind};
use super::raw::{self, Call, Copied};
use super::value::{expected, to_js};
use crate::limit::Limit;
use crate::scope;

/// Scopes shorter than this are copied to the stack.
const STACK_ROOM: usize = 256;

pub fn valid_scope(call: &Call) -> Result<Unknown<'_>> {
    let [value, _] = call.first();
    let valid = match raw::copy_string(value, &mut [MaybeUninit::uninit(); STACK_ROOM]) {
        Copied::Whole(scope) => scope::is_valid(scope),
        Copied::MayBeCut => is_valid_long(value)?,
        Copied::NotAString => false,
    };
    to_js(&call.env, valid)
}

/// No limit applies here, so the copy takes one byte a character and no more.
#[cold]
fn is_valid_long(value: Unknown) -> Result<bool> {
    let string = value.coerce_to_string()?;
    // The two lengths agree only for ASCII, of which a Latin-1 copy is exact.
    Ok(string.utf8_len()? == string.utf16_len()? && scope::is_valid(string.into_latin1()?.as_slice()))
}

pub fn pattern_match(call: &Call) -> Result<Unknown<'_>> {
    to_js(&call.env, with_two_scopes(call, ["pattern", "scope"], scope::satisfies)?)
}

pub fn scope_compare(call: &Call) -> Result<Unknown<'_>> {
    to_js(&call.env, with_two_scopes(call, ["first scope", "second scope"], scope::compare)? as i32)
}

#[inline]
fn with_two_scopes<T>(
    call: &Call,
    subjects: [&'static str; 2],
    decide: impl Fn(&[u16], &[u16]) -> T,
) -> Result<T> {
    let [a, b] = call.first();
    let [a_room, b_room] = &mut [[MaybeUninit::uninit(); STACK_ROOM]; 2];
    if let (Copied::Whole(a), Copied::Whole(b)) = (raw::copy_string(a, a_room), raw::copy_string(b, b_room)) {
        return Ok(decide(a, b));
    }
    let [a, b] = copy_to_heap(&call.env, [a, b], subjects)?;
    Ok(decide(&a, &b))
}

#[cold]
fn copy_to_heap(env: &Env, values: [Unknown; 2], subjects: [&'static str; 2]) -> Result<[Vec<u16>; 2]> {
    let length = |at: usize| {
        raw::string_length(values[at]).ok_or_else(|| {
            Fault::new(Kind::Type, subjects[at], "", expected("a string", values[at])).throw(env)
        })
    };
    let lengths = [length(0)?, length(1)?];
    Limit::Characters
        .check(lengths[0] + lengths[1])
        .map_err(|limit| Fault::over(limit, "call", "").throw(env))?;
    let copy = |at: usize| {
        let mut units = Vec::new();
        let copied =
            units.try_reserve_exact(lengths[at] + 2).is_ok() && raw::append_string(values[at], &mut units);
        copied.then_some(units).ok_or_else(|| napi::Error::from_reason("out of memory"))
    };
    Ok([copy(0)?, copy(1)?])
}
