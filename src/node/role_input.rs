//! Compiles roles, from JS objects or from JSON, into what a `RoleResolver` holds.

use napi::bindgen_prelude::ArrayBuffer;
use napi::{Env, Error, Result, Unknown};

use super::error::{Fault, Kind};
use super::input::Input;
use super::raw::{self, Call};
use super::scratch::with_scratch;
use super::value::{
    List, array, as_object, builtin, expected, not_printable, own, quote, string, strings, to_js,
};
use super::wire::malformed;
use crate::limit::Limit;
use crate::roles::json::{JsonError, Listing};
use crate::roles::{Resolver, Roles, RolesError, pattern};

const SUBJECT: &str = "roles";
const INVALID_SCOPE: Kind = Kind::Coded("InvalidScopeError");

/// Gives the table, and an array of its known scopes.
pub fn from_objects(call: &Call) -> Result<Unknown<'_>> {
    let mut input = Input::new(&call.env);
    let starts = read_roles(call.first()[0], &mut input)?;
    with_scratch(|scratch| {
        compile(&call.env, Roles { strings: input.copy_text(&mut scratch.strings)?, starts: &starts })
    })
}

/// The same, for the bytes of a file in an `ArrayBuffer`.
pub fn from_json(call: &Call) -> Result<Unknown<'_>> {
    let (env, [json, _]) = (&call.env, call.first());
    let fault = match raw::with_bytes(json, |bytes| Listing::parse(bytes)) {
        Some(Ok(listing)) => return compile(env, listing.roles()),
        Some(Err(JsonError::Syntax(reason))) => Fault::new(Kind::Syntax, "JSON", "", reason),
        Some(Err(JsonError::Shape { path, reason })) => Fault::new(Kind::Type, SUBJECT, path, reason),
        Some(Err(JsonError::NotAScope { path, reason, json })) => {
            let scope = builtin(env, "JSON", "parse")?.apply((), to_js(env, json)?)?;
            return Err(Fault::new(INVALID_SCOPE, SUBJECT, path, reason).throw_with(env, &[("scope", scope)]));
        }
        Some(Err(JsonError::Over(limit))) => Fault::over(limit, SUBJECT, ""),
        None => Fault::new(Kind::Type, "JSON", "", expected("a string or a Buffer", json)),
    };
    Err(fault.throw(env))
}

/// Gives the position of each role's id.
fn read_roles<'a>(roles: Unknown<'a>, input: &mut Input<'a>) -> Result<Vec<u32>> {
    let env = input.env;
    let wrong = |path: String, reason: String| Fault::new(Kind::Type, SUBJECT, path, reason);
    let roles =
        List::of(env, roles)?.ok_or_else(|| wrong(String::new(), expected("an array", roles)).throw(env))?;
    let mut count = 0;
    let mut count_in = |list: List| {
        count += list.length as usize;
        Limit::RoleStrings.check(count).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(env))
    };
    count_in(roles)?;
    let keys = [env.create_string("roleId")?, env.create_string("scopes")?];
    let mut starts = Vec::new();
    for index in 0..roles.length {
        let role = roles.get(index)?;
        let role = as_object(role)?
            .ok_or_else(|| wrong(format!("[{index}]"), expected("an object", role)).throw(env))?;
        let field = |key| own(role, key)?.map_or_else(|| to_js(env, ()), Ok);
        let id = field(keys[0])?;
        starts.push(input.len());
        input.add_scope(id, SUBJECT, || format!("[{index}].roleId"))?;

        let in_role = |reason: String| {
            with_scratch(|scratch| {
                scratch.strings.extend(env, [id].into_iter(), |_, _| Ok(()))?;
                Ok(format!("{reason}, in role {}", quote(scratch.strings.finish().get(0))))
            })
        };
        let scopes = field(keys[1])?;
        let Some(scopes) = List::of(env, scopes)? else {
            return Err(wrong(format!("[{index}].scopes"), in_role(expected("an array", scopes))?).throw(env));
        };
        count_in(scopes)?;
        for at in 0..scopes.length {
            let scope = scopes.get(at)?;
            let path = || format!("[{index}].scopes[{at}]");
            if !input.add_string(scope).map_err(|limit| Fault::over(limit, SUBJECT, path()).throw(env))? {
                let fault = Fault::new(INVALID_SCOPE, SUBJECT, path(), in_role(expected("a string", scope))?);
                return Err(fault.throw_with(env, &[("scope", scope)]));
            }
        }
    }
    Ok(starts)
}

fn compile<'a>(env: &'a Env, roles: Roles) -> Result<Unknown<'a>> {
    let table = Resolver::compile(roles)
        .map_err(|error| refuse(env, roles, error).unwrap_or_else(|failure| failure))?;
    let known_scopes = Resolver::open(table.bytes()).ok_or_else(malformed)?.known_scopes();
    array(env, [to_js(env, ArrayBuffer::copy_from(env, table.bytes())?), strings(env, known_scopes)])
}

fn refuse(env: &Env, roles: Roles, error: RolesError) -> Result<Error> {
    Ok(match error {
        RolesError::InvalidId { role } => {
            Fault::new(INVALID_SCOPE, SUBJECT, format!("[{role}].roleId"), not_printable(roles.id(role)))
                .throw_with(env, &[("scope", string(env, &pattern(roles.id(role)))?)])
        }
        RolesError::InvalidScope { role, scope, problem } => {
            let text = roles.scopes(role).get(scope);
            let reason = format!("{} {problem}, in role {}", quote(text), quote(roles.id(role)));
            Fault::new(INVALID_SCOPE, SUBJECT, format!("[{role}].scopes[{scope}]"), reason)
                .throw_with(env, &[("scope", string(env, text)?)])
        }
        RolesError::Duplicate { role, first } => {
            let reason = format!("{} is a duplicate of the roleId at [{first}]", quote(roles.id(role)));
            Fault::new(Kind::Type, SUBJECT, format!("[{role}].roleId"), reason).throw(env)
        }
        RolesError::Cycle(patterns) => {
            const SHOWN: usize = 20;
            let shown: Vec<_> = patterns.iter().take(SHOWN).map(|pattern| quote(pattern)).collect();
            let reason = format!(
                "dependency cycle {}{}",
                shown.join(" -> "),
                if patterns.len() > SHOWN { " -> ..." } else { "" }
            );
            let cycle = array(env, patterns.iter().map(|pattern| string(env, pattern)))?;
            Fault::new(Kind::Coded("DependencyCycleError"), SUBJECT, "", reason)
                .throw_with(env, &[("cycle", cycle)])
        }
        RolesError::Over(limit) => Fault::over(limit, SUBJECT, "").throw(env),
    })
}
