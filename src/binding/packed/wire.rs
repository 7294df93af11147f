//! The format of the fast crossing, in which `js/` flattens a call into one list of values.
//!
//! The values are the arguments, or the elements of one array when they are too many to spread.
//! They are: a first part, a second part, and the length of the first. An expression is a first
//! part in which lists are numbers ([`Token::to_word`]), negated if all their members are scopes.
//! A `ScopeSet`'s table can stand for the second part and the length. Stretches of a set, of two
//! scopes or more, are each followed by the index in the set at which they end.
//! None of this is trusted: a wrong count or type is an error.
//!
//! An answer is its length and then its words. It is written to the `ArrayBuffer` that is `this`,
//! and the call gives `undefined`; one that does not fit there is returned in a new buffer.

use bytemuck::cast_slice;

use crate::binding::error::Fault;
use crate::binding::scratch::{Stretch, Text};
use crate::binding::value::{List, whole};
use crate::expression::Token;
use crate::host::{Call, Failure, Host, Result, Type, Value};
use crate::limit::Limit;
use crate::store::index::Index;
use crate::store::table::Reader;

/// Two full sets.
const MOST_VALUES: usize = 2 * Limit::Scopes.most();

/// Gives the length of the first set.
#[inline]
pub fn read_sets(call: &Call, text: &mut Text) -> Result<u32> {
    with_values(call, text, MOST_VALUES, |text, values, last| {
        let split =
            word(call, last).filter(|split| *split as usize <= values.len()).ok_or(Failure::Malformed)?;
        text.copy_strings(call, values).map(|()| split)
    })
}

#[inline]
pub fn read_stretches(call: &Call, text: &mut Text, stretches: &mut Vec<Stretch>) -> Result<()> {
    with_values(call, text, MOST_VALUES, |text, values, last| {
        let mut start = 0;
        let mut close = |position: u32, value: Value| {
            let end = word(call, value).ok_or(Failure::Malformed)?;
            let indexes = end.checked_sub(position - start).ok_or(Failure::Malformed)?..end;
            stretches.push(Stretch { positions: start..position, indexes });
            start = position + 1;
            Ok(())
        };
        text.copy(call, values, values.len(), |position, value, _| close(position, value).map(|()| 2))?;
        close(values.len() as u32, last)
    })
}

/// Gives the number of tokens, and the table if that is where the held scopes are. Since JS marks
/// where the tokens end, a miscounted list cannot pass required scopes off as held.
#[inline]
pub fn read_expression<'a>(
    call: &'a Call,
    text: &mut Text,
    tokens: &mut Vec<Token>,
) -> Result<(u32, Option<Value<'a>>)> {
    let fill_up_to =
        |tokens: &mut Vec<Token>, end: u32| tokens.extend((tokens.len() as u32..end).map(Token::Scope));
    with_values(call, text, MOST_VALUES, |text, values, last| {
        let (split, table) = match word(call, last) {
            Some(split) if split as usize > values.len() => return Err(Failure::Malformed),
            Some(split) => (split, None),
            None => (values.len() as u32, Some(last)),
        };
        text.copy(call, values, split as usize, |position, value, kind| {
            let number =
                if kind == Type::Number { call.read_number(value)? } else { return Err(Failure::Malformed) };
            let Some(list @ Token::List(_, members)) = whole(number.abs()).and_then(Token::from_word) else {
                return Err(Failure::Malformed);
            };
            fill_up_to(tokens, position);
            tokens.push(list);
            Ok(if number < 0.0 { members } else { 0 })
        })?;
        fill_up_to(tokens, split);
        Ok((split, table))
    })
}

/// Lends `read` the last value, and the others, of which there may be `most`.
#[inline(always)]
pub fn with_values<'a, T>(
    call: &'a Call,
    text: &mut Text,
    most: usize,
    read: impl FnOnce(&mut Text, &[Value<'a>], Value<'a>) -> Result<T>,
) -> Result<T> {
    call.with_arguments(|arguments| {
        let elements;
        let values = match arguments {
            [array] if call.type_of(*array) == Type::Object && !call.is_buffer(*array) => {
                elements = read_array(call, *array, text, most)?;
                &elements
            }
            _ => arguments,
        };
        let (last, others) = values.split_last().ok_or(Failure::Malformed)?;
        read(text, others, *last)
    })
}

#[cold]
fn read_array<'a>(call: &'a Call, array: Value<'a>, text: &mut Text, most: usize) -> Result<Vec<Value<'a>>> {
    let length = List::of(call, array)?.ok_or(Failure::Malformed)?.length;
    if length.saturating_sub(1) as usize > most {
        return Err(Fault::over(Limit::Scopes, "scope set", "").throw(call));
    }
    let mut values = Vec::with_capacity(length as usize);
    let mut characters = 0usize;
    for index in 0..length {
        let value = call.element(array, index)?;
        if call.type_of(value) == Type::String {
            characters = characters.saturating_add(call.string_length(value)?);
        }
        values.push(value);
    }
    text.reserve(call, characters).map(|()| values)
}

#[inline]
fn word(call: &Call, value: Value) -> Option<u32> {
    if call.type_of(value) == Type::Number { whole(call.read_number(value).ok()?) } else { None }
}

#[inline]
pub fn with_index<T>(call: &Call, table: Value, work: impl FnOnce(Index) -> T + Send) -> Result<T> {
    call.with_tables([table], |[bytes]| Index::read(&mut Reader::new(bytes)?).map(work))?
        .flatten()
        .ok_or(Failure::Malformed)
}

#[inline]
pub fn reply<'a>(call: &'a Call, answer: &[u32]) -> Result<Value<'a>> {
    if call.write_words(call.this(), answer) {
        return call.undefined();
    }
    call.buffer(cast_slice(&[&[answer.len() as u32], answer].concat()))
}
