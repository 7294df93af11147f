//! The exported functions on scope sets, taking and giving JS arrays.

use crate::binding::error::Kind;
use crate::binding::input::{Input, Set};
use crate::binding::output::Realm;
use crate::binding::scratch::with_scratch;
use crate::binding::value::List;
use crate::host::{Call, Host, Result, Value};
use scopes::raw::set;

pub fn normalize_scope_set(call: &Call) -> Result<Value<'_>> {
    let mut input = Input::new(call);
    input.add_set(Set::of(call, call.first()[0], "scope set", Kind::Type)?)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        scratch.answer.extend(0..scopes.len());
        set::normalize(scopes, &mut scratch.answer);
        Realm::of(call)?.pick(&input.values, &scratch.answer)
    })
}

pub fn merge_scope_sets(call: &Call) -> Result<Value<'_>> {
    let (input, [first, _]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        set::merge(scopes, 0..first.length, first.length..scopes.len(), &mut scratch.answer);
        Realm::of(call)?.pick(&input.values, &scratch.answer)
    })
}

pub fn scope_intersection(call: &Call) -> Result<Value<'_>> {
    let (input, [first, _]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        set::intersect(scopes, first.length, &mut scratch.index, &mut scratch.answer);
        Realm::of(call)?.pick(&input.values, &scratch.answer)
    })
}

pub fn scope_union(call: &Call) -> Result<Value<'_>> {
    let (input, [first, second]) = read_two_sets(call)?;
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        set::sort_and_unite(scopes, first.length, &mut scratch.answer);
        let (sorted, union) = scratch.answer.split_at(scopes.len() as usize);
        let (first_sorted, second_sorted) = sorted.split_at(first.length as usize);
        reorder(&input, first, 0, first_sorted)?;
        reorder(&input, second, first.length, second_sorted)?;
        Realm::of(call)?.pick(&input.values, union)
    })
}

fn read_two_sets(call: &Call) -> Result<(Input<'_>, [List<'_>; 2])> {
    let [first, second] = call.first();
    let first = Set::of(call, first, "first scope set", Kind::Type)?;
    let second = Set::of(call, second, "second scope set", Kind::Type)?;
    let mut input = Input::new(call);
    input.add_set(first)?;
    input.add_set(second)?;
    Ok((input, [first.list, second.list]))
}

/// Sorts the caller's array, whose values begin at `start` in the input. One that refuses a write,
/// as a frozen array does, is put back as it was: half a reordering would lose scopes.
fn reorder(input: &Input, List { array, .. }: List, start: u32, sorted: &[u32]) -> Result<()> {
    let call = input.call;
    let [set, is] =
        [call.named(call.builtin("Reflect")?, "set")?, call.named(call.builtin("Object")?, "is")?];
    let no_receiver = call.undefined()?;
    let write = |index: u32, position: u32| {
        let scope = input.values[position as usize];
        call.apply(set, no_receiver, &[array, call.number(index as i32)?, scope])?;
        call.is_true(call.apply(is, no_receiver, &[call.element(array, index)?, scope])?)
    };
    for (index, position) in (0..).zip(sorted).filter(|(index, position)| **position != start + index) {
        let exception = match write(index, *position) {
            Ok(true) => continue,
            Ok(false) => None,
            Err(_) => Some(call.catch()?),
        };
        (0..index).try_for_each(|index| write(index, start + index).map(drop))?;
        return exception.map_or(Ok(()), |exception| Err(call.throw(exception)));
    }
    Ok(())
}
