//! Small steps on JS values that the whole binding shares.

use crate::host::{Call, Host, Result, Value};
use scopes::raw::store::list::to_utf16;

pub fn define(call: &Call, object: Value, name: &str, value: Value) -> Result<()> {
    call.define(object, call.string(name)?, value)
}

/// Reads a property unless it is inherited or missing.
pub fn own<'a>(call: &'a Call, object: Value, key: Value) -> Result<Option<Value<'a>>> {
    call.has_own(object, key)?.then(|| call.get(object, key)).transpose()
}

/// `None` unless the number is a `u32`.
#[inline]
pub fn whole(number: f64) -> Option<u32> {
    (f64::from(number as u32) == number).then_some(number as u32)
}

/// An array, or a proxy of one, with the length that it had when it was first looked at.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub array: Value<'a>,
    pub length: u32,
}

impl<'a> List<'a> {
    pub fn of(call: &Call, value: Value<'a>) -> Result<Option<Self>> {
        Ok(call.array_length(value)?.and_then(whole).map(|length| Self { array: value, length }))
    }
}

/// A new JS string from a scope of the core.
pub fn string<'a>(call: &'a Call, scope: &[u8]) -> Result<Value<'a>> {
    if scope.is_ascii() { call.ascii_string(scope) } else { call.utf16_string(&to_utf16(scope)) }
}

/// An array of new strings, for `js/`.
pub fn strings<'a, 's>(call: &'a Call, scopes: impl Iterator<Item = &'s [u8]>) -> Result<Value<'a>> {
    call.array(&scopes.map(|scope| string(call, scope)).collect::<Result<Vec<_>>>()?)
}
