//! The packed call: how `js/` hands a call to Rust, and how the answer comes back.
//!
//! Reading a JS object from Rust is slow, and so is making a JS string. So JS flattens a call into one
//! list of values, and Rust answers with positions in that list, from which JS picks its own strings.
//!
//! Take the expression `{AllOf: ['a', {AnyOf: ['b', 'c']}]}`, and the held scopes `['a*', 'c']`:
//!
//! ```text
//! position    0     1     2     3     4     5     6     7
//! value       9    'a'   10    'b'   'c'   'a*'  'c'    5
//!            '------- the expression ---'  '- held -'   where the expression ends
//! ```
//!
//! A list is a number, and its members follow it. The number is four times the count of members, plus
//! 1 for `AllOf` or 2 for `AnyOf` ([`Token::to_word`]). So 9 is an `AllOf` of two, and 10 an `AnyOf` of two.
//!
//! An answer is its length, and then its words:
//!
//! - `satisfying` answers `2, 1, 4`. Those are two positions, from which JS picks `['a', 'c']`.
//! - `missing`, if only `'a*'` is held, answers `3, 10, 12, 16`. Those are three tokens, in which a scope
//!   is four times its position, and JS rebuilds `{AnyOf: ['b', 'c']}` from them.
//!
//! The first argument is an `ArrayBuffer`, and the values are the others. The answer is written to that
//! buffer, and the call gives `undefined`. Values that are too many to be arguments come as one array, with
//! no buffer. An answer that has none, or does not fit, is returned in a new one.
//!
//! Other calls vary the values. One set is its scopes. Two are the scopes of both, and the length of the
//! first. A `ScopeSet`'s table takes the place of the held scopes and the last number. Stretches of a set
//! are each followed by the index in the set at which they end.
//!
//! None of it is trusted: a wrong count or type is an error.

use bytemuck::cast_slice;

use crate::binding::error::Fault;
use crate::binding::scratch::{Stretch, Text};
use crate::binding::value::{List, whole};
use crate::host::{Call, Failure, Host, Result, Type, Value};
use scopes::Limit;
use scopes::raw::expression::Token;
use scopes::raw::store::index::Index;
use scopes::raw::store::table::Reader;

/// Two full sets, and a number.
const MOST_VALUES: usize = 2 * Limit::Scopes.most() + 1;

/// Gives the length of the first set.
#[inline]
pub fn read_sets(call: &Call, text: &mut Text) -> Result<u32> {
    with_values(call, text, MOST_VALUES, |text, values| {
        let (last, values) = split_last(values)?;
        let split =
            word(call, last).filter(|split| *split as usize <= values.len()).ok_or(Failure::Malformed)?;
        text.copy_strings(call, values).map(|()| split)
    })
}

#[inline]
pub fn read_stretches(call: &Call, text: &mut Text, stretches: &mut Vec<Stretch>) -> Result<()> {
    with_values(call, text, MOST_VALUES, |text, values| {
        let mut start = 0;
        text.copy(call, values, values.len(), |position, value, _| {
            let end = word(call, value).ok_or(Failure::Malformed)?;
            let indexes = end.checked_sub(position - start).ok_or(Failure::Malformed)?..end;
            stretches.push(Stretch { positions: start..position, indexes });
            start = position + 1;
            Ok(())
        })?;
        if start as usize == values.len() { Ok(()) } else { Err(Failure::Malformed) }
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
    with_values(call, text, MOST_VALUES, |text, values| {
        let (last, values) = split_last(values)?;
        let (split, table) = match word(call, last) {
            Some(split) if split as usize > values.len() => return Err(Failure::Malformed),
            Some(split) => (split, None),
            None => (values.len() as u32, Some(last)),
        };
        text.copy(call, values, split as usize, |position, value, kind| {
            let number =
                if kind == Type::Number { call.read_number(value)? } else { return Err(Failure::Malformed) };
            let Some(list @ Token::List(..)) = whole(number).and_then(Token::from_word) else {
                return Err(Failure::Malformed);
            };
            fill_up_to(tokens, position);
            tokens.push(list);
            Ok(())
        })?;
        fill_up_to(tokens, split);
        Ok((split, table))
    })
}

/// Lends `read` the values, of which there may be `most`.
#[inline(always)]
pub fn with_values<'a, T>(
    call: &'a Call,
    text: &mut Text,
    most: usize,
    read: impl FnOnce(&mut Text, &[Value<'a>]) -> Result<T>,
) -> Result<T> {
    call.with_arguments(|arguments| {
        let elements;
        let values = match arguments {
            [array] if call.type_of(*array) == Type::Object && !call.is_buffer(*array) => {
                elements = read_array(call, *array, text, most)?;
                &elements
            }
            [_buffer, values @ ..] => values,
            [] => return Err(Failure::Malformed),
        };
        read(text, values)
    })
}

#[inline]
pub fn split_last<'a, 'v>(values: &'v [Value<'a>]) -> Result<(Value<'a>, &'v [Value<'a>])> {
    values.split_last().map(|(last, others)| (*last, others)).ok_or(Failure::Malformed)
}

#[cold]
fn read_array<'a>(call: &'a Call, array: Value<'a>, text: &mut Text, most: usize) -> Result<Vec<Value<'a>>> {
    let length = List::of(call, array)?.ok_or(Failure::Malformed)?.length;
    if length as usize > most {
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
    if call.write_words(call.first()[0], answer) {
        return call.undefined();
    }
    call.buffer(cast_slice(&[&[answer.len() as u32], answer].concat()))
}
