//! What `ScopeSet` needs besides the packed functions: a table of its scopes and their index.

use std::mem::MaybeUninit;

use napi::bindgen_prelude::{ArrayBuffer, Null};
use napi::{Result, Unknown};

use super::error::{Fault, Kind};
use super::raw::{self, Call};
use super::scratch::{Scratch, with_scratch};
use super::value::{array, expected, not_printable, to_js};
use super::wire::{malformed, read, reply, with_index};
use crate::index::Index;
use crate::limit::Limit;
use crate::list::{ScopeList, narrow_ascii};
use crate::table::Writer;
use crate::{scope, set};

/// Takes scopes and a last value that is ignored. Gives the table, and the normalized positions as a reply.
pub fn compile(call: &Call) -> Result<Unknown<'_>> {
    let env = &call.env;
    let invalid =
        |index: u32, reason| Fault::new(Kind::Type, "scope set", format!("[{index}]"), reason).throw(env);
    with_scratch(|Scratch { strings, index, answer, .. }| {
        read(call, strings, Limit::Scopes.most(), |index, value| {
            Err(invalid(index, expected("a string", value)))
        })?;
        let scopes = strings.finish();
        if let Some((index, scope)) = (0..).zip(scopes.iter()).find(|(_, scope)| !scope::is_valid(scope)) {
            return Err(invalid(index, not_printable(scope)));
        }
        let characters = scopes.iter().map(<[u8]>::len).sum();
        Limit::Characters
            .check(characters)
            .map_err(|limit| Fault::over(limit, "scope set", "").throw(env))?;
        answer.extend(0..scopes.len());
        set::sort_and_normalize(scopes, answer);
        let normalized: ScopeList = answer.iter().map(|position| scopes.get(*position)).collect();
        let mut table = Writer::default();
        Index::for_lookups(normalized.scopes(), u32::MAX, index).write(&mut table);
        array(env, [to_js(env, ArrayBuffer::copy_from(env, table.bytes())?), reply(call, answer)])
    })
}

/// Takes a table and one scope, with no scratch and no expression. `null` unless that is short and ASCII.
pub fn satisfies_short_scope(call: &Call) -> Result<Unknown<'_>> {
    const ROOM: usize = 160;
    let [table, required] = call.first();
    let (mut units, mut bytes) = ([MaybeUninit::uninit(); ROOM], [0; ROOM]);
    match raw::copy_string(required, &mut units).ok().and_then(|units| narrow_ascii(units, &mut bytes)) {
        Some(required) => to_js(&call.env, with_index(table, |held| held.satisfies(required))?),
        None => to_js(&call.env, Null),
    }
}

/// Takes scopes and a table. Replies with the positions of those that the table does not satisfy.
pub fn unsatisfied(call: &Call) -> Result<Unknown<'_>> {
    with_scratch(|Scratch { strings, answer, .. }| {
        let table = read(call, strings, Limit::Scopes.most(), |_, _| Err(malformed()))?;
        let scopes = strings.finish();
        with_index(table, |held| {
            answer.extend((0..scopes.len()).filter(|at| !held.satisfies(scopes.get(*at))))
        })?;
        reply(call, answer)
    })
}
