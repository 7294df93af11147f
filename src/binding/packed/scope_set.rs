//! What `ScopeSet` needs besides the packed functions: a table of its scopes and their index.

use std::mem::MaybeUninit;

use scopes::Limit;
use scopes::raw::normalized::Normalized;
use scopes::raw::store::index::Index;
use scopes::raw::store::list::{ScopeList, Scopes, narrow_ascii};
use scopes::raw::store::table::Writer;
use scopes::raw::wording::not_printable;
use scopes::raw::{scope, set};

use super::wire::{reply, split_last, with_index, with_values};
use crate::binding::error::{Fault, Kind};
use crate::binding::reason::expected;
use crate::binding::scratch::{Scratch, Text, with_scratch};
use crate::host::{Call, Host, Result, Value};

/// Copies values that must be valid scopes, and gives their positions, sorted and normalized.
fn read_valid<'a>(
    call: &'a Call,
    text: &mut Text,
    values: &[Value<'a>],
    positions: &mut Vec<u32>,
) -> Result<()> {
    let invalid =
        |index: u32, reason| Fault::new(Kind::Type, "scope set", format!("[{index}]"), reason).throw(call);
    Limit::Scopes.check(values.len()).map_err(|limit| Fault::over(limit, "scope set", "").throw(call))?;
    text.copy(call, values, values.len(), |index, value, _| {
        Err(invalid(index, expected(call, "a string", value)?))
    })?;
    let scopes = text.scopes();
    if let Some((index, scope)) = (0..).zip(scopes.iter()).find(|(_, scope)| !scope::is_valid(scope)) {
        return Err(invalid(index, not_printable(scope)));
    }
    positions.clear();
    positions.extend(0..scopes.len());
    set::sort_and_normalize(scopes, positions);
    Ok(())
}

/// Takes scopes. Gives the table, and the normalized positions as a reply.
pub fn compile(call: &Call) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, index, answer, .. }| {
        with_values(call, text, Limit::Scopes.most(), |text, values| read_valid(call, text, values, answer))?;
        let normalized: ScopeList = answer.iter().map(|position| text.scopes().get(*position)).collect();
        let mut table = Writer::default();
        Index::for_lookups(normalized.scopes(), u32::MAX, index).write(&mut table);
        call.array(&[call.buffer(table.bytes())?, reply(call, answer)?])
    })
}

/// Takes scopes in any order, and a table. Replies as [`Normalized::unite`].
pub fn unite(call: &Call) -> Result<Value<'_>> {
    combine(call, |own, other, positions, answer| own.unite(other, positions, answer))
}

/// The same for [`Normalized::intersect`].
pub fn intersect(call: &Call) -> Result<Value<'_>> {
    combine(call, |own, other, positions, answer| own.intersect(other, positions, answer))
}

fn combine(call: &Call, operation: fn(Scopes, Scopes, &[u32], &mut Vec<u32>)) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, index: positions, answer, .. }| {
        let table = with_values(call, text, Limit::Scopes.most() + 1, |text, values| {
            let (table, scopes) = split_last(values)?;
            read_valid(call, text, scopes, positions).map(|()| table)
        })?;
        let other = text.scopes();
        with_index(call, table, |own| operation(own.scopes(), other, positions, answer))?;
        reply(call, answer)
    })
}

/// Takes a table and one scope, with no scratch and no expression. `null` unless that is short and ASCII.
pub fn satisfies_short_scope(call: &Call) -> Result<Value<'_>> {
    const ROOM: usize = 160;
    let [table, required] = call.first();
    let (mut units, mut bytes) = ([MaybeUninit::uninit(); ROOM], [0; ROOM]);
    match call.short_string(required, &mut units).and_then(|units| narrow_ascii(units, &mut bytes)) {
        Some(required) => call.boolean(with_index(call, table, |held| held.satisfies(required))?),
        None => call.null(),
    }
}

/// Takes scopes and a table. Replies with the positions of those that the table does not cover.
pub fn uncovered(call: &Call) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, answer, .. }| {
        let table = with_values(call, text, Limit::Scopes.most() + 1, |text, values| {
            let (table, scopes) = split_last(values)?;
            text.copy_strings(call, scopes).map(|()| table)
        })?;
        let scopes = text.scopes();
        with_index(call, table, |held| {
            answer.extend((0..scopes.len()).filter(|at| !held.scopes().covers(scopes.get(*at))))
        })?;
        reply(call, answer)
    })
}
