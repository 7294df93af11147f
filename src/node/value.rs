//! Small, safe operations on JS values.

use napi::bindgen_prelude::{Function, JsObjectValue, Object, ToNapiValue};
use napi::{Env, JsString, JsValue, Property, Result, Unknown, ValueType};

use crate::expression::Operator;
use crate::list::{Scopes, to_utf16};

#[inline]
pub fn to_js(env: &Env, value: impl ToNapiValue) -> Result<Unknown<'_>> {
    value.into_unknown(env)
}

/// Adds an own property. Unlike assignment, this is not affected by `Object.prototype`.
pub fn define(env: &Env, object: &mut Object, name: &str, value: impl ToNapiValue) -> Result<()> {
    object.define_properties(&[Property::new().with_utf8_name(name)?.with_value(&to_js(env, value)?)])
}

/// Reads a property unless it is inherited or missing.
pub fn own<'a>(object: Object<'a>, key: JsString) -> Result<Option<Unknown<'a>>> {
    object.has_own_property_js(key)?.then(|| object.get_property_unchecked(key)).transpose()
}

pub fn as_object(value: Unknown) -> Result<Option<Object>> {
    Ok((value.get_type()? == ValueType::Object).then(|| Object::from_raw(value.value().env, value.raw())))
}

/// A function such as `Object.keys`, for what Node-API does differently or not at all.
pub fn builtin<'a, T: napi::bindgen_prelude::FromNapiValue>(
    env: &'a Env,
    class: &str,
    name: &str,
) -> Result<Function<'a, Unknown<'a>, T>> {
    env.get_global()?.get_named_property_unchecked::<Object>(class)?.get_named_property(name)
}

/// An array, or a proxy of one, with the length that it had when it was first looked at.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub object: Object<'a>,
    pub length: u32,
}

impl<'a> List<'a> {
    pub fn of(env: &'a Env, value: Unknown<'a>) -> Result<Option<Self>> {
        let Some(object) = as_object(value)? else { return Ok(None) };
        if value.is_array()? {
            return Ok(Some(Self { object, length: object.get_array_length_unchecked()? }));
        }
        // Node-API does not see through a proxy.
        if !builtin::<bool>(env, "Array", "isArray")?.apply((), value)? {
            return Ok(None);
        }
        let length: Unknown = object.get_named_property_unchecked("length")?;
        if length.get_type()? != ValueType::Number {
            return Ok(None);
        }
        let length = length.coerce_to_number()?.get_double()?;
        Ok((f64::from(length as u32) == length).then_some(Self { object, length: length as u32 }))
    }

    pub fn get(self, index: u32) -> Result<Unknown<'a>> {
        self.object.get_element(index)
    }
}

pub fn array<'a>(
    env: &'a Env,
    values: impl IntoIterator<Item = Result<Unknown<'a>>, IntoIter: ExactSizeIterator>,
) -> Result<Unknown<'a>> {
    let values = values.into_iter();
    let mut array = env.create_array(values.len() as u32)?;
    for (index, value) in (0..).zip(values) {
        array.set(index, value?)?;
    }
    to_js(env, array)
}

/// A new JS string from a scope of the core.
pub fn string<'a>(env: &'a Env, scope: &[u8]) -> Result<Unknown<'a>> {
    let string = if scope.is_ascii() {
        env.create_string_latin1(scope)
    } else {
        env.create_string_utf16(to_utf16(scope))
    };
    Ok(string?.to_unknown())
}

pub fn strings<'a>(env: &'a Env, scopes: Scopes) -> Result<Unknown<'a>> {
    array(env, scopes.iter().map(|scope| string(env, scope)))
}

pub fn operator_name(operator: Operator) -> &'static str {
    match operator {
        Operator::AllOf => "AllOf",
        Operator::AnyOf => "AnyOf",
    }
}

/// A reason such as "expected a string, got null".
pub fn expected(wanted: &str, value: Unknown) -> String {
    let got = match value.get_type() {
        Ok(ValueType::Undefined) => "undefined",
        Ok(ValueType::Null) => "null",
        Ok(ValueType::Boolean) => "a boolean",
        Ok(ValueType::Number) => {
            let digits = value.coerce_to_string().and_then(|text| text.into_utf8()?.into_owned());
            &format!("the number {}", digits.unwrap_or_default())
        }
        Ok(ValueType::String) => "a string",
        Ok(ValueType::Symbol) => "a symbol",
        Ok(ValueType::Function) => "a function",
        Ok(ValueType::Object) if value.is_array().unwrap_or(false) => "an array",
        Ok(ValueType::Object | ValueType::External) => "an object",
        _ => "a bigint",
    };
    format!("expected {wanted}, got {got}")
}

/// The start of a scope in quotes, for a message.
pub fn quote(scope: &[u8]) -> String {
    const SHOWN: usize = 200;
    let start = String::from_utf16_lossy(&to_utf16(&scope[..scope.len().min(SHOWN)]));
    format!("{start:?}{}", if scope.len() > SHOWN { "..." } else { "" })
}

pub fn not_printable(scope: &[u8]) -> String {
    format!("{} is not printable ASCII", quote(scope))
}
