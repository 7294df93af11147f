//! The format of the fast crossing, in which `js/` flattens a call into one list of values.
//!
//! The values are the arguments, or the elements of one array when they are too many to spread.
//! They are: a first part, a second part, and the length of the first. An expression is a first
//! part in which lists are numbers ([`Token::to_word`]). A `ScopeSet`'s table can stand for the
//! second part and the length. Stretches of a set are each followed by the index in the set at
//! which they end. None of this is trusted.
//!
//! An answer is its length and then its words. It is written to the `ArrayBuffer` that is `this`,
//! and the call gives `undefined`; one that does not fit there is returned in a new buffer.

use std::ops::Range;

use bytemuck::cast_slice;
use napi::bindgen_prelude::ArrayBuffer;
use napi::{Env, Error, JsValue, Result, Unknown};

use super::error::Fault;
use super::raw::{self, Call};
use super::strings::Strings;
use super::value::{List, to_js};
use crate::expression::Token;
use crate::index::Index;
use crate::limit::Limit;
use crate::table::Reader;

/// Two full sets.
const MOST_VALUES: usize = 2 * Limit::Scopes.most();

/// Gives the length of the first set.
#[inline]
pub fn read_sets(call: &Call, strings: &mut Strings) -> Result<u32> {
    let last = read(call, strings, MOST_VALUES, |_, _| Err(malformed()))?;
    read_split(last, strings)
}

/// Scopes that follow one another in a set.
pub struct Stretch {
    /// Where they are among the values of the call.
    pub positions: Range<u32>,
    /// Where they are in the set.
    pub indexes: Range<u32>,
}

#[inline]
pub fn read_stretches(call: &Call, strings: &mut Strings, stretches: &mut Vec<Stretch>) -> Result<()> {
    let mut start = 0;
    let mut close = |position: u32, value: Unknown| {
        let end = raw::word(value).ok_or_else(malformed)?;
        let indexes = end.checked_sub(position - start).ok_or_else(malformed)?..end;
        stretches.push(Stretch { positions: start..position, indexes });
        start = position + 1;
        Ok(())
    };
    let last = read(call, strings, MOST_VALUES, &mut close)?;
    close(strings.len(), last)
}

/// Gives the number of tokens, and the table if that is where the held scopes are. Since JS marks
/// where the tokens end, a miscounted list cannot pass required scopes off as held.
#[inline]
pub fn read_expression<'a>(
    call: &'a Call,
    strings: &mut Strings,
    tokens: &mut Vec<Token>,
) -> Result<(u32, Option<Unknown<'a>>)> {
    let fill_up_to =
        |tokens: &mut Vec<Token>, end: u32| tokens.extend((tokens.len() as u32..end).map(Token::Scope));
    let last = read(call, strings, MOST_VALUES, |position, value| {
        fill_up_to(tokens, position);
        match raw::word(value).and_then(Token::from_word) {
            Some(list @ Token::List(..)) => tokens.push(list),
            _ => return Err(malformed()),
        }
        Ok(())
    })?;
    let (split, table) = if raw::word(last).is_some() {
        (read_split(last, strings)?, None)
    } else {
        (strings.len(), Some(last))
    };
    fill_up_to(tokens, split);
    if tokens.len() == split as usize { Ok((split, table)) } else { Err(malformed()) }
}

/// Returns the last value, and copies the others, of which there may be `most`. Any of those that is
/// not a string goes to `other`.
#[inline]
pub fn read<'a>(
    call: &'a Call,
    strings: &mut Strings,
    most: usize,
    other: impl FnMut(u32, Unknown) -> Result<()>,
) -> Result<Unknown<'a>> {
    let [first, _] = call.first();
    if call.count() == 1 && first.is_array()? {
        return read_array(&call.env, first, strings, most, other);
    }
    call.with_arguments(|arguments| {
        let mut values = arguments.iter();
        let last = values.next_back().ok_or_else(malformed)?;
        strings.extend(&call.env, values, other)?;
        Ok(last)
    })
}

#[cold]
fn read_array<'a>(
    env: &'a Env,
    array: Unknown<'a>,
    strings: &mut Strings,
    most: usize,
    other: impl FnMut(u32, Unknown) -> Result<()>,
) -> Result<Unknown<'a>> {
    let list = List::of(env, array)?.filter(|list| list.length > 0).ok_or_else(malformed)?;
    if list.length as usize - 1 > most {
        return Err(Fault::over(Limit::Scopes, "scope set", "").throw(env));
    }
    let mut values = Vec::with_capacity(list.length as usize);
    let mut characters = 0;
    for index in 0..list.length - 1 {
        let value = list.get(index)?;
        characters += raw::string_length(value).unwrap_or(0);
        values.push(value);
    }
    strings.reserve(env, characters)?;
    strings.extend(env, values.into_iter(), other)?;
    list.get(list.length - 1)
}

#[inline]
fn read_split(last: Unknown, strings: &Strings) -> Result<u32> {
    raw::word(last).filter(|split| *split <= strings.len()).ok_or_else(malformed)
}

#[inline]
pub fn with_index<T>(table: Unknown, work: impl FnOnce(Index) -> T + Send) -> Result<T> {
    raw::with_bytes(table, |bytes| Index::read(&mut Reader::new(bytes)?).map(work))
        .flatten()
        .ok_or_else(malformed)
}

#[inline]
pub fn reply<'a>(call: &'a Call, answer: &[u32]) -> Result<Unknown<'a>> {
    let (length, words): (_, &[u8]) = ((answer.len() as u32).to_ne_bytes(), cast_slice(answer));
    let written = raw::with_bytes(call.this(), |bytes| {
        let (length_room, rest) = bytes.split_first_chunk_mut()?;
        rest.get_mut(..words.len())?.copy_from_slice(words);
        *length_room = length;
        Some(())
    });
    match written.flatten() {
        Some(()) => to_js(&call.env, ()),
        None => to_js(&call.env, ArrayBuffer::copy_from(&call.env, [&length, words].concat())?),
    }
}

#[cold]
pub fn malformed() -> Error {
    Error::from_reason("malformed packed call")
}
