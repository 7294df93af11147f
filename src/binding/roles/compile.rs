//! Compiles roles, from JS objects or from JSON, into what a `RoleResolver` holds.

use crate::binding::error::{Fault, Kind};
use crate::binding::input::Input;
use crate::binding::output::Realm;
use crate::binding::reason::expected;
use crate::binding::scratch::{with_scratch, with_text};
use crate::binding::value::{List, own, string, strings};
use crate::host::{Call, Failure, Host, Result, Type, Value};
use scopes::Limit;
use scopes::raw::roles::json::{self, JsonError, Layout, Listing};
use scopes::raw::roles::{Resolver, Roles, RolesError};
use scopes::raw::wording::quote;

const SUBJECT: &str = "roles";
const INVALID_SCOPE: Kind = Kind::Coded("InvalidScopeError");

/// Gives the table, and an array of its known scopes.
pub fn from_objects(call: &Call) -> Result<Value<'_>> {
    let mut input = Input::new(call);
    let starts = read_roles(call.first()[0], &mut input)?;
    with_scratch(|scratch| {
        compile(call, Roles { strings: input.copy_text(&mut scratch.text)?, starts: &starts }, &Layout::Array)
    })
}

/// The same, for JSON in a string, or the bytes of a file in an `ArrayBuffer`.
pub fn from_json(call: &Call) -> Result<Value<'_>> {
    let [json, _] = call.first();
    let listing = if call.type_of(json) == Type::String {
        Some(with_text(call, json, Listing::parse_string)?)
    } else {
        call.with_bytes(json, Listing::parse)?
    };
    let fault = match listing {
        Some(Ok(listing)) => return compile(call, listing.roles(), listing.layout()),
        Some(Err(JsonError::Syntax(reason))) => Fault::new(Kind::Syntax, "JSON", "", reason),
        Some(Err(JsonError::Shape { path, reason })) => Fault::new(Kind::Type, SUBJECT, path, reason),
        Some(Err(JsonError::NotAScope { path, reason, json })) => {
            let scope = call.call_builtin("JSON", "parse", &[call.string(&json)?])?;
            return Err(
                Fault::new(INVALID_SCOPE, SUBJECT, path, reason).throw_with(call, &[("scope", scope)])
            );
        }
        Some(Err(JsonError::Over(limit))) => Fault::over(limit, SUBJECT, ""),
        None => Fault::new(Kind::Type, "JSON", "", expected(call, "a string or a Buffer", json)?),
    };
    Err(fault.throw(call))
}

/// Takes the first bytes of a file and its length, and throws if it is too large, so that JS need not copy it.
pub fn check_json_size(call: &Call) -> Result<Value<'_>> {
    let [start, length] = call.first();
    let length = call.read_number(length)? as usize;
    let size = call.with_bytes(start, |start| json::check_size(start, length))?.ok_or(Failure::Malformed)?;
    size.map_err(|limit| Fault::over(limit, SUBJECT, "").throw(call))?;
    call.undefined()
}

/// Gives the position of each role's id.
fn read_roles<'a>(roles: Value<'a>, input: &mut Input<'a>) -> Result<Vec<u32>> {
    let call = input.call;
    let wrong = |path: String, reason: String| Fault::new(Kind::Type, SUBJECT, path, reason).throw(call);
    let Some(roles) = List::of(call, roles)? else {
        return Err(wrong(String::new(), expected(call, "an array", roles)?));
    };
    let mut count = 0usize;
    let mut count_in = |list: List| {
        count = count.saturating_add(list.length as usize);
        Limit::RoleStrings.check(count).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(call))
    };
    count_in(roles)?;
    let keys = [call.string("roleId")?, call.string("scopes")?];
    let mut starts = Vec::new();
    for index in 0..roles.length {
        let role = call.element(roles.array, index)?;
        if call.type_of(role) != Type::Object {
            return Err(wrong(format!("[{index}]"), expected(call, "an object", role)?));
        }
        let field = |key| own(call, role, key)?.map_or_else(|| call.undefined(), Ok);
        let id = field(keys[0])?;
        starts.push(input.len());
        input.add_scope(id, SUBJECT, &|| format!("[{index}].roleId"))?;

        let in_role = |wanted, value| {
            Ok(format!("{}, in role {}", expected(call, wanted, value)?, with_text(call, id, quote)?))
        };
        let scopes = field(keys[1])?;
        let Some(scopes) = List::of(call, scopes)? else {
            return Err(wrong(format!("[{index}].scopes"), in_role("an array", scopes)?));
        };
        count_in(scopes)?;
        for at in 0..scopes.length {
            let scope = call.element(scopes.array, at)?;
            let path = || format!("[{index}].scopes[{at}]");
            if !input.add_string(scope, SUBJECT, &path)? {
                let fault = Fault::new(INVALID_SCOPE, SUBJECT, path(), in_role("a string", scope)?);
                return Err(fault.throw_with(call, &[("scope", scope)]));
            }
        }
    }
    Ok(starts)
}

fn compile<'a>(call: &'a Call, roles: Roles, layout: &Layout) -> Result<Value<'a>> {
    let table = Resolver::compile(roles)
        .map_err(|error| refuse(call, roles, layout, error).unwrap_or_else(|failure| failure))?;
    let known_scopes = Resolver::open(table.bytes()).ok_or(Failure::Malformed)?.known_scopes();
    call.array(&[call.buffer(table.bytes())?, strings(call, known_scopes.iter())?])
}

fn refuse(call: &Call, roles: Roles, layout: &Layout, error: RolesError) -> Result<Failure> {
    let fault = |kind| Fault::new(kind, SUBJECT, error.path(layout), error.reason(roles, layout));
    Ok(match &error {
        RolesError::InvalidId { .. } | RolesError::InvalidScope { .. } => {
            fault(INVALID_SCOPE).throw_with(call, &[("scope", string(call, &error.scope(roles))?)])
        }
        RolesError::Duplicate { .. } => fault(Kind::Type).throw(call),
        RolesError::Cycle(patterns) => {
            let cycle = Realm::of(call)?.adopt(strings(call, patterns.iter().map(Vec::as_slice))?)?;
            fault(Kind::Coded("DependencyCycleError")).throw_with(call, &[("cycle", cycle)])
        }
        RolesError::Over(limit) => fault(Kind::Range(*limit)).throw(call),
    })
}
