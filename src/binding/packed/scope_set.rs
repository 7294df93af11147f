//! What `ScopeSet` needs besides the packed functions: a table of its scopes and their index.

use std::mem::MaybeUninit;

use super::wire::{reply, split_last, with_index, with_values};
use crate::binding::error::{Fault, Kind};
use crate::binding::reason::{expected, not_printable};
use crate::binding::scratch::{Scratch, with_scratch};
use crate::host::{Call, Host, Result, Value};
use crate::limit::Limit;
use crate::store::index::Index;
use crate::store::list::{ScopeList, narrow_ascii};
use crate::store::table::Writer;
use crate::{scope, set};

/// Takes scopes. Gives the table, and the normalized positions as a reply.
pub fn compile(call: &Call) -> Result<Value<'_>> {
    let invalid =
        |index: u32, reason| Fault::new(Kind::Type, "scope set", format!("[{index}]"), reason).throw(call);
    with_scratch(|Scratch { text, index, answer, .. }| {
        with_values(call, text, Limit::Scopes.most(), |text, values| {
            text.copy(call, values, values.len(), |index, value, _| {
                Err(invalid(index, expected(call, "a string", value)?))
            })
        })?;
        let scopes = text.scopes();
        if let Some((index, scope)) = (0..).zip(scopes.iter()).find(|(_, scope)| !scope::is_valid(scope)) {
            return Err(invalid(index, not_printable(scope)));
        }
        answer.extend(0..scopes.len());
        set::sort_and_normalize(scopes, answer);
        let normalized: ScopeList = answer.iter().map(|position| scopes.get(*position)).collect();
        let mut table = Writer::default();
        Index::for_lookups(normalized.scopes(), u32::MAX, index).write(&mut table);
        call.array(&[call.buffer(table.bytes())?, reply(call, answer)?])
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
            answer.extend((0..scopes.len()).filter(|at| !held.covers(scopes.get(*at))))
        })?;
        reply(call, answer)
    })
}
