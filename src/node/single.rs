//! The functions that take single scopes.

use std::mem::MaybeUninit;

use napi::bindgen_prelude::{FnArgs, Function, JsObjectValue};
use napi::{JsValue, Result, Unknown};

use super::input::Input;
use super::raw::{self, Call, Refusal};
use super::scratch::with_scratch;
use super::value::to_js;
use crate::scope;

/// Scopes shorter than this are copied to the stack.
const STACK_ROOM: usize = 256;

pub fn valid_scope(call: &Call) -> Result<Unknown<'_>> {
    let [value, _] = call.first();
    let valid = match raw::copy_string(value, &mut [MaybeUninit::uninit(); STACK_ROOM]) {
        Ok(scope) => scope::is_valid(scope),
        Err(Refusal::NoRoom) => is_valid_long(value)?,
        Err(Refusal::NotAString) => false,
    };
    to_js(&call.env, valid)
}

/// No limit applies here, so the string is taken a piece at a time.
#[cold]
fn is_valid_long(value: Unknown) -> Result<bool> {
    const PIECE: u32 = 1 << 16;
    let length = raw::string_length(value).unwrap_or(0) as u32;
    let mut room = Box::new_uninit_slice(length.min(PIECE) as usize + 2);
    let slice: Function<FnArgs<(u32, u32)>, Unknown> =
        value.coerce_to_object()?.get_named_property("slice")?;
    for start in (0..length).step_by(PIECE as usize) {
        let piece = slice.apply(value, (start, start + PIECE).into())?;
        if !raw::copy_string(piece, &mut room).is_ok_and(scope::is_valid) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn pattern_match(call: &Call) -> Result<Unknown<'_>> {
    let matches = with_short_scopes(call, scope::satisfies)
        .map_or_else(|| with_any_scopes(call, ["pattern", "scope"], scope::satisfies), Ok)?;
    to_js(&call.env, matches)
}

pub fn scope_compare(call: &Call) -> Result<Unknown<'_>> {
    let order = with_short_scopes(call, scope::compare)
        .map_or_else(|| with_any_scopes(call, ["first scope", "second scope"], scope::compare), Ok)?;
    to_js(&call.env, order as i32)
}

/// `None` unless both arguments are strings that fit on the stack.
#[inline(always)]
fn with_short_scopes<T>(call: &Call, decide: impl Fn(&[u16], &[u16]) -> T) -> Option<T> {
    let [a, b] = call.first();
    let [a_room, b_room] = &mut [[MaybeUninit::uninit(); STACK_ROOM]; 2];
    Some(decide(raw::copy_string(a, a_room).ok()?, raw::copy_string(b, b_room).ok()?))
}

#[cold]
fn with_any_scopes<T>(call: &Call, subjects: [&'static str; 2], decide: fn(&[u8], &[u8]) -> T) -> Result<T> {
    let mut input = Input::new(&call.env);
    for (value, subject) in call.first().into_iter().zip(subjects) {
        input.add_scope(value, subject, String::new)?;
    }
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        Ok(decide(scopes.get(0), scopes.get(1)))
    })
}
