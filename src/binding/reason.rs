//! The words in which an error says what it met.

use super::scratch::with_text;
use super::value::List;
use crate::host::{Call, Host, Result, Type, Value};
use scopes::raw::wording::readable;

/// Such as "expected a string, got null".
pub fn expected(call: &Call, wanted: &str, value: Value) -> Result<String> {
    let got = match call.type_of(value) {
        Type::Undefined => "undefined",
        Type::Null => "null",
        Type::Boolean => "a boolean",
        Type::Number => {
            let digits = call.apply(call.builtin("String")?, call.undefined()?, &[value])?;
            &format!("the number {}", with_text(call, digits, readable)?)
        }
        Type::String => "a string",
        Type::Symbol => "a symbol",
        Type::Function => "a function",
        Type::BigInt => "a bigint",
        Type::Object if List::of(call, value)?.is_some() => "an array",
        Type::Object => "an object",
    };
    Ok(format!("expected {wanted}, got {got}"))
}
