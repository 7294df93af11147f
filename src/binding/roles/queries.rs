//! The methods of `RoleResolver`. All but `unite` take its table first.

use crate::binding::error::{Fault, Kind};
use crate::binding::input::{Input, Set};
use crate::binding::packed::wire::{reply, with_values};
use crate::binding::plain::Reading;
use crate::binding::scratch::{Scratch, parse, with_scratch};
use crate::binding::value::{string, strings};
use crate::host::{Call, Failure, Host, Result, Value};
use scopes::Limit;
use scopes::raw::normalized::Normalized;
use scopes::raw::roles::{Expansion, Resolver, SearchError};
use scopes::raw::set;
use scopes::raw::store::list::Scopes;

/// Gives the table of an `Expansion`, and an array of its scopes that are not known ones.
pub fn expand(call: &Call) -> Result<Value<'_>> {
    let [table, held] = call.first();
    let mut input = Input::new(call);
    input.add_set(Set::of(call, held, "scope set", Kind::Type)?)?;
    let (numbers, others) = with_scratch(|scratch| {
        let held = input.copy_text(&mut scratch.text)?;
        ask(call, table, |resolver| resolver.expand(held))
    })?;
    let expansion = Expansion { known: Scopes::default(), numbers: &numbers, others: others.scopes() };
    call.array(&[call.buffer(expansion.write().bytes())?, strings(call, others.scopes().iter())?])
}

/// A packed call of scopes, an expansion's table and the resolver's. Replies as [`Normalized::unite`].
pub fn unite(call: &Call) -> Result<Value<'_>> {
    with_scratch(|Scratch { text, index: positions, answer, .. }| {
        let tables = with_values(call, text, Limit::Scopes.most() + 2, |text, values| {
            let (scopes, tables) = values.split_last_chunk::<2>().ok_or(Failure::Malformed)?;
            text.copy_strings(call, scopes).map(|()| *tables)
        })?;
        let added = text.scopes();
        positions.clear();
        positions.extend(0..added.len());
        set::sort_and_normalize(added, positions);
        let united = call.with_tables(tables, |[expansion, resolver]| {
            let expansion = Expansion::open(expansion, Resolver::open(resolver)?.known_scopes());
            expansion.map(|expansion| expansion.unite(added, positions, answer))
        })?;
        united.flatten().ok_or(Failure::Malformed).and_then(|()| reply(call, answer))
    })
}

/// Also takes the held scopes and the required one. Gives `null`, or an array of the held scope and
/// then each step's role and scope.
pub fn explain(call: &Call) -> Result<Value<'_>> {
    let [table, held, required] =
        call.with_arguments(|values| values.try_into().map_err(|_| Failure::Malformed))?;
    let mut input = Input::new(call);
    input.add_scope(required, "scope", &String::new)?;
    input.add_set(Set::of(call, held, "scope set", Kind::Type)?)?;
    let chain = with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        ask(call, table, |resolver| resolver.explain(scopes.slice(1..scopes.len()), scopes.get(0)))
    })?;
    let Some(chain) = chain else { return call.null() };
    strings(call, [&chain.held].into_iter().chain(chain.steps.as_flattened()).map(Vec::as_slice))
}

pub fn roles_granting(call: &Call) -> Result<Value<'_>> {
    let [table, required] = call.first();
    let ids = with_scratch(|Scratch { text, tokens, nodes, .. }| {
        let mut input = Input::new(call);
        Reading::METHODS.read(required, &mut input, tokens)?;
        let required = parse(tokens, input.copy_text(text)?, nodes)?;
        ask(call, table, |resolver| resolver.roles_granting(&required))
    })?;
    strings(call, ids.scopes().iter())
}

pub fn roles_granting_any(call: &Call) -> Result<Value<'_>> {
    let [table, prefix] = call.first();
    let mut input = Input::new(call);
    input.add_scope(prefix, "prefix", &String::new)?;
    let ids = with_scratch(|scratch| {
        let prefix = input.copy_text(&mut scratch.text)?.get(0);
        ask(call, table, |resolver| resolver.roles_granting_any(prefix))
    })?;
    strings(call, ids.scopes().iter())
}

/// Gives an array for each role, of its id and then its scopes.
pub fn listed(call: &Call) -> Result<Value<'_>> {
    let roles = ask(call, call.first()[0], |resolver| Ok::<_, Limit>(resolver.listed()))?;
    call.array(&roles.iter().map(|role| strings(call, role.scopes().iter())).collect::<Result<Vec<_>>>()?)
}

fn ask<T, E: Into<SearchError>>(
    call: &Call,
    table: Value,
    question: impl FnOnce(&Resolver) -> std::result::Result<T, E> + Send,
) -> Result<T> {
    let answer = call.with_tables([table], |[bytes]| Some(question(&Resolver::open(bytes)?)))?;
    match answer.flatten().ok_or(Failure::Malformed)?.map_err(Into::into) {
        Ok(answer) => Ok(answer),
        Err(SearchError::Over(limit)) => Err(Fault::over(limit, "role expansion", "").throw(call)),
        Err(SearchError::Unsure(doubt)) => {
            let named = [("roleId", string(call, &doubt.role_id)?), ("scope", string(call, &doubt.scope)?)];
            let fault = Fault::new(Kind::Coded("ReplacementPatternError"), "roles", "", doubt.reason());
            Err(fault.throw_with(call, &named))
        }
    }
}
