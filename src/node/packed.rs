//! The fast crossing: `js/` flattens a call into one list of values, and gets positions back.
//!
//! The values are the arguments, or the elements of one array when they are too many to spread.
//! They are: a first part, a second part, and the length of the first. An expression is a first
//! part in which lists are numbers ([`Token::to_word`]). A `ScopeSet`'s table can
//! stand for the second part and the length. None of this is trusted.
//!
//! An answer is its length and then its words. It is written to the `ArrayBuffer` that is `this`,
//! and the call gives `undefined`; one that does not fit there is returned in a new buffer.

use bytemuck::cast_slice;
use napi::bindgen_prelude::{ArrayBuffer, Null};
use napi::{Env, Error, JsValue, Result, Unknown};

use super::error::Fault;
use super::grammar::SUBJECT;
use super::raw::{self, Call};
use super::scratch::{Scratch, parse, with_scratch};
use super::strings::Strings;
use super::value::{List, to_js};
use crate::expression::{Evaluation, Expression, SingleMember, Token};
use crate::index::Index;
use crate::limit::Limit;
use crate::table::Reader;
use crate::{set, simplify};

/// Two full sets.
const MOST_VALUES: usize = 2 * Limit::Scopes.most();

pub fn normalize(call: &Call) -> Result<Unknown<'_>> {
    answer_for_sets(call, |scratch, _| {
        let scopes = scratch.strings.finish();
        scratch.answer.extend(0..scopes.len());
        set::normalize(scopes, &mut scratch.answer);
    })
}

pub fn merge(call: &Call) -> Result<Unknown<'_>> {
    answer_for_sets(call, |scratch, split| {
        let scopes = scratch.strings.finish();
        set::merge(scopes, 0..split, split..scopes.len(), &mut scratch.answer);
    })
}

pub fn sort_and_unite(call: &Call) -> Result<Unknown<'_>> {
    answer_for_sets(call, |scratch, split| {
        set::sort_and_unite(scratch.strings.finish(), split, &mut scratch.answer)
    })
}

pub fn intersect(call: &Call) -> Result<Unknown<'_>> {
    answer_for_sets(call, |scratch, split| {
        set::intersect(scratch.strings.finish(), split, &mut scratch.index, &mut scratch.answer);
    })
}

pub fn satisfies(call: &Call) -> Result<Unknown<'_>> {
    with_scratch(|scratch| {
        to_js(&call.env, evaluate(call, scratch, |evaluation, _| evaluation.is_satisfied())?)
    })
}

/// `null` when the expression is not satisfied.
pub fn satisfying(call: &Call) -> Result<Unknown<'_>> {
    with_scratch(|scratch| {
        let satisfied = evaluate(call, scratch, |evaluation, answer| {
            evaluation.satisfying(answer);
            evaluation.is_satisfied()
        })?;
        if satisfied { reply(call, &scratch.answer) } else { to_js(&call.env, Null) }
    })
}

/// `null` when the expression is satisfied.
pub fn missing(call: &Call, single_member: SingleMember) -> Result<Unknown<'_>> {
    with_scratch(|scratch| {
        let satisfied = evaluate(call, scratch, |evaluation, answer| {
            answer.extend(evaluation.missing(single_member).map(Token::to_word));
            evaluation.is_satisfied()
        })?;
        if satisfied { to_js(&call.env, Null) } else { reply(call, &scratch.answer) }
    })
}

/// As `satisfies`, but `null` when the expression has an invalid scope.
pub fn satisfies_valid(call: &Call) -> Result<Unknown<'_>> {
    with_valid_expression(call, |expression, held| to_js(&call.env, expression.evaluate(held).is_satisfied()))
}

/// `true`, or `null` when the expression has an invalid scope.
pub fn validate(call: &Call) -> Result<Unknown<'_>> {
    with_valid_expression(call, |_, _| to_js(&call.env, true))
}

/// `null` when the expression has an invalid scope.
pub fn simplify(call: &Call) -> Result<Unknown<'_>> {
    with_valid_expression(call, |expression, _| {
        let tokens = simplify::simplify(&expression)
            .map_err(|limit| Fault::over(limit, SUBJECT, "").throw(&call.env))?;
        reply(call, &tokens.into_iter().map(Token::to_word).collect::<Vec<_>>())
    })
}

#[inline]
fn answer_for_sets(call: &Call, work: impl FnOnce(&mut Scratch, u32)) -> Result<Unknown<'_>> {
    with_scratch(|scratch| {
        let last = read(call, &mut scratch.strings, MOST_VALUES, |_, _| Err(malformed()))?;
        let split = read_split(last, &scratch.strings)?;
        work(scratch, split);
        reply(call, &scratch.answer)
    })
}

#[inline]
fn evaluate<T>(
    call: &Call,
    scratch: &mut Scratch,
    answer: impl FnOnce(Evaluation, &mut Vec<u32>) -> T + Send,
) -> Result<T> {
    let Scratch { strings, tokens, nodes, index, answer: words } = scratch;
    let (split, table) = read_expression(call, strings, tokens)?;
    let scopes = strings.finish();
    let expression = parse(tokens, scopes, nodes)?;
    let conclude = |held: Index| answer(expression.evaluate(held), words);
    match table {
        Some(table) => with_index(table, conclude),
        None => Ok(conclude(Index::for_lookups(scopes.slice(split..scopes.len()), split, index))),
    }
}

#[inline]
pub fn with_index<T>(table: Unknown, work: impl FnOnce(Index) -> T + Send) -> Result<T> {
    raw::with_bytes(table, |bytes| Index::read(&mut Reader::new(bytes)?).map(work))
        .flatten()
        .ok_or_else(malformed)
}

#[inline]
fn with_valid_expression<'a>(
    call: &'a Call,
    answer: impl FnOnce(Expression, Index) -> Result<Unknown<'a>>,
) -> Result<Unknown<'a>> {
    with_scratch(|Scratch { strings, tokens, nodes, index, .. }| {
        let (split, None) = read_expression(call, strings, tokens)? else { return Err(malformed()) };
        let scopes = strings.finish();
        let expression = parse(tokens, scopes, nodes)?;
        if expression.first_invalid_scope().is_some() {
            return to_js(&call.env, Null);
        }
        answer(expression, Index::for_lookups(scopes.slice(split..scopes.len()), split, index))
    })
}

/// Gives the number of tokens, and the table if that is where the held scopes are. Since JS marks
/// where the tokens end, a miscounted list cannot pass required scopes off as held.
#[inline]
fn read_expression<'a>(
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

/// Copies all values but the last, which it returns, and at most `most`. Any that is not a string goes to `other`.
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
