//! The functions of the fast crossing, which answer with positions. `wire` has their format.

mod scope_set;
pub mod wire;

use self::wire::{read_expression, read_sets, read_stretches, reply, with_index, with_values};
use super::Exports;
use super::error::Fault;
use super::plain::{SUBJECT, single};
use super::scratch::{Scratch, Stretch, parse, with_scratch};
use crate::host::{Call, Failure, Host, Result, Value};
use scopes::Limit;
use scopes::raw::expression::{Evaluation, Expression, SingleMember, Token, simplify};
use scopes::raw::set;
use scopes::raw::store::index::Index;

pub const EXPORTS: Exports = &[
    ("isValid", single::is_valid),
    ("matches", single::matches),
    ("superfluous", superfluous),
    ("superfluousInSet", superfluous_in_set),
    ("merge", merge),
    ("sortAndUnite", sort_and_unite),
    ("intersect", intersect),
    ("satisfies", satisfies),
    ("satisfiesValid", satisfies_valid),
    ("satisfying", satisfying),
    ("missing", |call| missing(call, SingleMember::Collapse)),
    ("missingKeepingLists", |call| missing(call, SingleMember::KeepList)),
    ("validate", validate),
    ("simplify", simplify),
    ("compileSet", scope_set::compile),
    ("satisfiesShortScope", scope_set::satisfies_short_scope),
    ("uniteWithSet", scope_set::unite),
    ("intersectWithSet", scope_set::intersect),
    ("uncovered", scope_set::uncovered),
    #[cfg(feature = "panic-probe")]
    ("overflow", |call| {
        call.with_arguments(|values| with_scratch(|_| call.number(i32::MAX + values.len() as i32)))
    }),
];

/// The indexes in the whole set of the scopes that normalizing drops from some stretches of it.
fn superfluous(call: &Call) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, stretches, answer, .. }| {
        read_stretches(call, text, stretches)?;
        let scopes = text.scopes();
        for Stretch { positions, indexes } in stretches.drain(..) {
            let mut is_superfluous = set::superfluity_test();
            let members = indexes.zip(scopes.slice(positions).iter());
            answer.extend(members.filter(|(_, scope)| is_superfluous(scope)).map(|(index, _)| index));
        }
        reply(call, answer)
    })
}

/// The same for a whole set.
fn superfluous_in_set(call: &Call) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, answer, .. }| {
        with_values(call, text, Limit::Scopes.most(), |text, scopes| text.copy_strings(call, scopes))?;
        let mut is_superfluous = set::superfluity_test();
        let members = (0..).zip(text.scopes().iter());
        answer.extend(members.filter(|(_, scope)| is_superfluous(scope)).map(|(index, _)| index));
        reply(call, answer)
    })
}

fn merge(call: &Call) -> Result<Value<'_>> {
    answer_for_sets(call, |scratch, split| {
        let scopes = scratch.text.scopes();
        set::merge(scopes, 0..split, split..scopes.len(), &mut scratch.answer);
    })
}

fn sort_and_unite(call: &Call) -> Result<Value<'_>> {
    answer_for_sets(call, |scratch, split| {
        set::sort_and_unite(scratch.text.scopes(), split, &mut scratch.answer)
    })
}

fn intersect(call: &Call) -> Result<Value<'_>> {
    answer_for_sets(call, |scratch, split| {
        set::intersect(scratch.text.scopes(), split, &mut scratch.index, &mut scratch.answer);
    })
}

fn satisfies(call: &Call) -> Result<Value<'_>> {
    with_scratch(|scratch| call.boolean(evaluate(call, scratch, |evaluation, _| evaluation.is_satisfied())?))
}

/// `null` when the expression is not satisfied.
fn satisfying(call: &Call) -> Result<Value<'_>> {
    with_scratch(|scratch| {
        let satisfied = evaluate(call, scratch, |evaluation, answer| {
            evaluation.satisfying(answer);
            evaluation.is_satisfied()
        })?;
        if satisfied { reply(call, &scratch.answer) } else { call.null() }
    })
}

/// `null` when the expression is satisfied.
fn missing(call: &Call, single_member: SingleMember) -> Result<Value<'_>> {
    with_scratch(|scratch| {
        let satisfied = evaluate(call, scratch, |evaluation, answer| {
            answer.extend(evaluation.missing(single_member).map(Token::to_word));
            evaluation.is_satisfied()
        })?;
        if satisfied { call.null() } else { reply(call, &scratch.answer) }
    })
}

/// As `satisfies`, but `null` when the expression has an invalid scope.
fn satisfies_valid(call: &Call) -> Result<Value<'_>> {
    with_valid_expression(call, |expression, held| call.boolean(expression.evaluate(held).is_satisfied()))
}

/// `true`, or `null` when the expression has an invalid scope.
fn validate(call: &Call) -> Result<Value<'_>> {
    with_valid_expression(call, |_, _| call.boolean(true))
}

/// `null` when the expression has an invalid scope.
fn simplify(call: &Call) -> Result<Value<'_>> {
    with_valid_expression(call, |expression, _| {
        let tokens =
            simplify::simplify(&expression).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(call))?;
        reply(call, &tokens.into_iter().map(Token::to_word).collect::<Vec<_>>())
    })
}

#[inline]
fn answer_for_sets(call: &Call, work: impl FnOnce(&mut Scratch, u32)) -> Result<Value<'_>> {
    with_scratch(|scratch| {
        let split = read_sets(call, &mut scratch.text)?;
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
    let Scratch { text, tokens, nodes, index, answer: words, .. } = scratch;
    let (split, table) = read_expression(call, text, tokens)?;
    let scopes = text.scopes();
    let expression = parse(tokens, scopes, nodes)?;
    let conclude = |held: Index| answer(expression.evaluate(held), words);
    match table {
        Some(table) => with_index(call, table, conclude),
        None => Ok(conclude(Index::for_lookups(scopes.slice(split..scopes.len()), split, index))),
    }
}

#[inline]
fn with_valid_expression<'a>(
    call: &'a Call,
    answer: impl FnOnce(Expression, Index) -> Result<Value<'a>>,
) -> Result<Value<'a>> {
    with_scratch(|Scratch { text, tokens, nodes, index, .. }| {
        let (split, None) = read_expression(call, text, tokens)? else { return Err(Failure::Malformed) };
        let scopes = text.scopes();
        let expression = parse(tokens, scopes, nodes)?;
        if expression.first_invalid_scope().is_some() {
            return call.null();
        }
        answer(expression, Index::for_lookups(scopes.slice(split..scopes.len()), split, index))
    })
}
