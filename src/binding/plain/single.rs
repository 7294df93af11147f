//! The functions that take single scopes.

use std::mem::MaybeUninit;

use crate::binding::input::Input;
use crate::binding::scratch::{with_scratch, with_text};
use crate::host::{Call, Host, Result, Type, Value};
use scopes::raw::scope;

/// Scopes shorter than this are copied to the stack.
const STACK_ROOM: usize = 256;

pub fn valid_scope(call: &Call) -> Result<Value<'_>> {
    if call.type_of(call.first()[0]) == Type::String { is_valid(call) } else { call.boolean(false) }
}

/// `valid_scope` for what is known to be a string.
pub fn is_valid(call: &Call) -> Result<Value<'_>> {
    let [string, _] = call.first();
    call.boolean(match call.short_string(string, &mut [MaybeUninit::uninit(); STACK_ROOM]) {
        Some(scope) => scope::is_valid(scope),
        None => is_valid_in_pieces(call, string)?,
    })
}

/// No limit applies here, so the string is taken a piece at a time.
#[cold]
fn is_valid_in_pieces(call: &Call, string: Value) -> Result<bool> {
    const PIECE: i32 = 1 << 16;
    let slice = call.named(call.named(call.builtin("String")?, "prototype")?, "slice")?;
    let length = i32::try_from(call.string_length(string)?).unwrap_or(i32::MAX);
    for start in (0..length).step_by(PIECE as usize) {
        let piece =
            call.apply(slice, string, &[call.number(start)?, call.number(start.saturating_add(PIECE))?])?;
        if !with_text(call, piece, scope::is_valid)? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn pattern_match(call: &Call) -> Result<Value<'_>> {
    call.boolean(with_any_scopes(call, ["pattern", "scope"], scope::satisfies)?)
}

/// `pattern_match` for what are known to be strings.
pub fn matches(call: &Call) -> Result<Value<'_>> {
    let [held, required] = call.first();
    let [held_room, required_room] = &mut [[MaybeUninit::uninit(); STACK_ROOM]; 2];
    match (call.short_string(held, held_room), call.short_string(required, required_room)) {
        (Some(held), Some(required)) => call.boolean(scope::satisfies(held, required)),
        _ => pattern_match(call),
    }
}

pub fn scope_compare(call: &Call) -> Result<Value<'_>> {
    call.number(with_any_scopes(call, ["first scope", "second scope"], scope::compare)? as i32)
}

fn with_any_scopes<T>(call: &Call, subjects: [&'static str; 2], decide: fn(&[u8], &[u8]) -> T) -> Result<T> {
    let mut input = Input::new(call);
    for (value, subject) in call.first().into_iter().zip(subjects) {
        input.add_scope(value, subject, &String::new)?;
    }
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        Ok(decide(scopes.get(0), scopes.get(1)))
    })
}
