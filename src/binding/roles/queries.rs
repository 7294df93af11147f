//! The methods of `RoleResolver`. Each takes the table first.

use crate::binding::error::{Fault, Kind};
use crate::binding::input::{Input, Set};
use crate::binding::packed::wire::reply;
use crate::binding::scratch::with_scratch;
use crate::binding::value::strings;
use crate::host::{Call, Host, MALFORMED, Result, Value};
use crate::limit::Limit;
use crate::roles::Resolver;
use crate::store::list::Scopes;

/// Replies with the numbers of an `Expansion`. If it has other scopes than known ones, gives an array
/// of the reply and those.
pub fn expand(call: &Call) -> Result<Value<'_>> {
    let [table, held] = call.first();
    let mut input = Input::new(call);
    input.add_set(Set::of(call, held, "scope set", Kind::Type)?)?;
    let expansion = ask(table, &input, |resolver, held| resolver.expand(held))?;
    let Some(others) = expansion.others else { return reply(call, &expansion.scopes) };
    call.array(&[reply(call, &expansion.scopes)?, strings(call, others.scopes().iter())?])
}

/// Also takes the held scopes and the required one. Gives `null`, or an array of the held scope and
/// then each step's role and scope.
pub fn explain(call: &Call) -> Result<Value<'_>> {
    let [table, held, required] = call.with_arguments(|values| values.try_into().map_err(|_| MALFORMED))?;
    let mut input = Input::new(call);
    input.add_scope(required, "scope", &String::new)?;
    input.add_set(Set::of(call, held, "scope set", Kind::Type)?)?;
    let chain = ask(table, &input, |resolver, scopes| {
        resolver.explain(scopes.slice(1..scopes.len()), scopes.get(0))
    })?;
    let Some(chain) = chain else { return call.null() };
    strings(call, [&chain.held].into_iter().chain(chain.steps.as_flattened()).map(Vec::as_slice))
}

pub fn roles_granting(call: &Call) -> Result<Value<'_>> {
    let [table, required] = call.first();
    let mut input = Input::new(call);
    input.add_scope(required, "scope", &String::new)?;
    let ids = ask(table, &input, |resolver, scopes| resolver.roles_granting(scopes.get(0)))?;
    strings(call, ids.scopes().iter())
}

fn ask<T>(
    table: Value,
    input: &Input,
    question: impl FnOnce(&Resolver, Scopes) -> std::result::Result<T, Limit> + Send,
) -> Result<T> {
    with_scratch(|scratch| {
        let scopes = input.copy_text(&mut scratch.text)?;
        let answer =
            input.call.with_tables([table], |[bytes]| Some(question(&Resolver::open(bytes)?, scopes)))?;
        answer
            .flatten()
            .ok_or(MALFORMED)?
            .map_err(|limit| Fault::over(limit, "role expansion", "").throw(input.call))
    })
}
