//! The methods of `RoleResolver`. Each takes the table first.

use napi::bindgen_prelude::{Null, Object};
use napi::{Env, JsValue, Result, Unknown};

use super::error::{Fault, Kind};
use super::input::{Input, Set};
use super::raw::{self, Call};
use super::scratch::with_scratch;
use super::value::{array, define, string, strings, to_js};
use super::wire::{malformed, reply};
use crate::limit::Limit;
use crate::list::Scopes;
use crate::roles::Resolver;

/// Replies with the numbers of an `Expansion`. If it has other scopes than known ones, gives an array
/// of the reply and those.
pub fn expand(call: &Call) -> Result<Unknown<'_>> {
    let (env, [table, held]) = (&call.env, call.first());
    let mut input = Input::new(env);
    input.add_set(Set::of(env, held, "scope set", Kind::Type)?)?;
    let expansion = ask(table, &input, |resolver, held| resolver.expand(held))?;
    let Some(others) = expansion.others else { return reply(call, &expansion.scopes) };
    array(env, [reply(call, &expansion.scopes), strings(env, others.scopes())])
}

/// The held scopes and the required one come as an array of two.
pub fn explain(call: &Call) -> Result<Unknown<'_>> {
    let (env, [table, pair]) = (&call.env, call.first());
    let pair = Set::of(env, pair, "call", Kind::Type)?.list;
    let mut input = Input::new(env);
    input.add_scope(pair.get(1)?, "scope", String::new)?;
    input.add_set(Set::of(env, pair.get(0)?, "scope set", Kind::Type)?)?;
    let chain = ask(table, &input, |resolver, scopes| {
        resolver.explain(scopes.slice(1..scopes.len()), scopes.get(0))
    })?;
    let Some(chain) = chain else { return to_js(env, Null) };
    let step = |[role, granted]: &[Vec<u8>; 2]| {
        record(env, [("roleId", string(env, role)?), ("granted", string(env, granted)?)])
    };
    record(env, [("held", string(env, &chain.held)?), ("steps", array(env, chain.steps.iter().map(step))?)])
}

pub fn roles_granting(call: &Call) -> Result<Unknown<'_>> {
    let (env, [table, required]) = (&call.env, call.first());
    let mut input = Input::new(env);
    input.add_scope(required, "scope", String::new)?;
    strings(env, ask(table, &input, |resolver, scopes| resolver.roles_granting(scopes.get(0)))?.scopes())
}

fn ask<T>(
    table: Unknown,
    input: &Input,
    question: impl FnOnce(&Resolver, Scopes) -> std::result::Result<T, Limit> + Send,
) -> Result<T> {
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.strings)?;
        raw::with_bytes(table, |bytes| Resolver::open(bytes).map(|resolver| question(&resolver, scopes)))
            .flatten()
            .ok_or_else(malformed)?
            .map_err(|limit| Fault::over(limit, "role expansion", "").throw(input.env))
    })
}

fn record<'a>(env: &'a Env, fields: [(&str, Unknown); 2]) -> Result<Unknown<'a>> {
    let mut object = Object::new(env)?;
    for (name, value) in fields {
        define(env, &mut object, name, value)?;
    }
    Ok(object.to_unknown())
}
