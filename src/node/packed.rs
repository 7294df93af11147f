//! The functions of the fast crossing, which answer with positions. `wire` has their format.

use napi::bindgen_prelude::Null;
use napi::{Result, Unknown};

use super::error::Fault;
use super::grammar::SUBJECT;
use super::raw::Call;
use super::scratch::{Scratch, parse, with_scratch};
use super::value::to_js;
use super::wire::{Stretch, malformed, read_expression, read_sets, read_stretches, reply, with_index};
use crate::expression::{Evaluation, Expression, SingleMember, Token};
use crate::index::Index;
use crate::{set, simplify};

/// The indexes in the whole set of the scopes that normalizing drops from some stretches of it.
pub fn superfluous(call: &Call) -> Result<Unknown<'_>> {
    with_scratch(|Scratch { strings, stretches, answer, .. }| {
        read_stretches(call, strings, stretches)?;
        let scopes = strings.finish();
        for Stretch { positions, indexes } in stretches.drain(..) {
            let mut is_superfluous = set::superfluity_test();
            let members = indexes.zip(scopes.slice(positions).iter());
            answer.extend(members.filter(|(_, scope)| is_superfluous(scope)).map(|(index, _)| index));
        }
        reply(call, answer)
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
        let split = read_sets(call, &mut scratch.strings)?;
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
    let Scratch { strings, tokens, nodes, index, answer: words, .. } = scratch;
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
