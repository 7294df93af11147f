//! Builds the arrays and objects that callers get, in their own realm.

use super::value::define;
use crate::host::{Call, Host, Result, Value};
use scopes::raw::expression::Token;

pub struct Realm<'a> {
    call: &'a Call,
    object: Value<'a>,
    array: Value<'a>,
    array_from: Value<'a>,
}

impl<'a> Realm<'a> {
    pub fn of(call: &'a Call) -> Result<Self> {
        let array = call.builtin("Array")?;
        Ok(Self { call, object: call.builtin("Object")?, array, array_from: call.named(array, "from")? })
    }

    pub fn object(&self, properties: &[(&str, Value)]) -> Result<Value<'a>> {
        let object = self.call.apply(self.object, self.call.undefined()?, &[])?;
        properties.iter().try_for_each(|(name, value)| define(self.call, object, name, *value))?;
        Ok(object)
    }

    /// A copy of an array from [`Host::array`].
    pub fn adopt(&self, array: Value) -> Result<Value<'a>> {
        self.call.apply(self.array_from, self.array, &[array])
    }

    /// A new array of the values at these positions.
    pub fn pick(&self, values: &[Value], positions: &[u32]) -> Result<Value<'a>> {
        let picked: Vec<_> = positions.iter().map(|position| values[*position as usize]).collect();
        self.adopt(self.call.array(&picked)?)
    }

    /// The JS expression for these tokens; `null` for no tokens.
    pub fn expression(&self, values: &[Value<'a>], tokens: &[Token]) -> Result<Value<'a>> {
        let mut finished = Vec::new();
        for token in tokens.iter().rev() {
            let value = match *token {
                Token::Scope(position) => values[position as usize],
                Token::List(operator, length) => {
                    let members: Vec<_> = finished.drain(finished.len() - length as usize..).rev().collect();
                    self.object(&[(operator.name(), self.adopt(self.call.array(&members)?)?)])?
                }
            };
            finished.push(value);
        }
        finished.pop().map_or_else(|| self.call.null(), Ok)
    }
}
