//! The exported functions on scope sets, taking and giving JS arrays.

use napi::bindgen_prelude::JsObjectValue;
use napi::{Result, Unknown};

use super::error::Kind;
use super::input::{Input, Set};
use super::output;
use super::raw::Call;
use super::scratch::with_scratch;
use super::value::List;
use crate::set;

pub fn normalize_scope_set(call: &Call) -> Result<Unknown<'_>> {
    let mut input = Input::new(&call.env);
    input.add_set(Set::of(&call.env, call.first()[0], "scope set", Kind::Type)?)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        scratch.answer.extend(0..scopes.len());
        set::normalize(scopes, &mut scratch.answer);
        output::pick(&input, &scratch.answer)
    })
}

pub fn merge_scope_sets(call: &Call) -> Result<Unknown<'_>> {
    let (input, [first, _]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        set::merge(scopes, 0..first.length, first.length..scopes.len(), &mut scratch.answer);
        output::pick(&input, &scratch.answer)
    })
}

pub fn scope_intersection(call: &Call) -> Result<Unknown<'_>> {
    let (input, [first, _]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        set::intersect(scopes, first.length, &mut scratch.index, &mut scratch.answer);
        output::pick(&input, &scratch.answer)
    })
}

pub fn scope_union(call: &Call) -> Result<Unknown<'_>> {
    let (input, [first, second]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        set::sort_and_unite(scopes, first.length, &mut scratch.answer);
        let (sorted, union) = scratch.answer.split_at(scopes.len() as usize);
        let (first_sorted, second_sorted) = sorted.split_at(first.length as usize);
        reorder(&input, first, 0, first_sorted)?;
        reorder(&input, second, first.length, second_sorted)?;
        output::pick(&input, union)
    })
}

fn read_two_sets(call: &Call) -> Result<(Input<'_>, [List<'_>; 2])> {
    let [first, second] = call.first();
    let first = Set::of(&call.env, first, "first scope set", Kind::Type)?;
    let second = Set::of(&call.env, second, "second scope set", Kind::Type)?;
    let mut input = Input::new(&call.env);
    input.add_set(first)?;
    input.add_set(second)?;
    Ok((input, [first.list, second.list]))
}

/// Sorts the caller's array, whose values begin at `start` in the input. One that refuses a write,
/// as a frozen array does, is put back as it was: half a reordering would lose scopes.
fn reorder(input: &Input, mut list: List, start: u32, sorted: &[u32]) -> Result<()> {
    let original = &input.values[start as usize..];
    for (index, position) in (0..).zip(sorted).filter(|(index, position)| **position != start + index) {
        let scope = input.values[*position as usize];
        let written = list
            .object
            .set_element(index, scope)
            .and_then(|()| input.env.strict_equals(list.get(index)?, scope));
        if !matches!(written, Ok(true)) {
            super::raw::despite_exception(input.env, || {
                (0..index).zip(original).try_for_each(|(index, scope)| list.object.set_element(index, *scope))
            })?;
            return written.map(drop);
        }
    }
    Ok(())
}
