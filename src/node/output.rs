//! Builds results out of the caller's own values.

use napi::bindgen_prelude::Object;
use napi::{JsValue, Result, Unknown};

use super::input::Input;
use super::value::{array, define, operator_name};
use crate::expression::Token;

/// A new array of the values at these positions.
pub fn pick<'a>(input: &Input<'a>, positions: &[u32]) -> Result<Unknown<'a>> {
    array(input.env, positions.iter().map(|position| Ok(input.values[*position as usize])))
}

/// The JS expression for these tokens; `None` for no tokens.
pub fn expression<'a>(input: &Input<'a>, tokens: &[Token]) -> Result<Option<Unknown<'a>>> {
    let mut finished = Vec::new();
    for token in tokens.iter().rev() {
        let value = match *token {
            Token::Scope(position) => input.values[position as usize],
            Token::List(operator, length) => {
                let members =
                    array(input.env, finished.drain(finished.len() - length as usize..).rev().map(Ok))?;
                let mut object = Object::new(input.env)?;
                define(input.env, &mut object, operator_name(operator), members)?;
                object.to_unknown()
            }
        };
        finished.push(value);
    }
    Ok(finished.pop())
}
