//! What JS can call: it reads arguments, keeps the limits, makes every error, and leaves every decision
//! to the core. It reaches JS only through `host`.

mod error;
mod input;
mod output;
mod packed;
mod plain;
mod reason;
mod roles;
mod scratch;
mod value;

use self::output::Realm;
use self::value::define;
use crate::host::{Call, Handler, Host, Result, Value};
use scopes::Limit;

type Exports = &'static [(&'static str, Handler)];

const LIMITS: [(&str, Limit); 4] = [
    ("depth", Limit::Depth),
    ("nodes", Limit::Nodes),
    ("scopes", Limit::Scopes),
    ("characters", Limit::Characters),
];

pub fn register(call: &Call, exports: Value) -> Result<()> {
    let realm = Realm::of(call)?;
    add_functions(call, exports, plain::MAIN)?;
    add_functions(call, call.named(exports, "simplifyScopeExpression")?, plain::SIMPLIFY_HELPERS)?;

    let limits = realm.object(&[])?;
    for (name, limit) in LIMITS {
        define(call, limits, name, call.number(limit.most() as i32)?)?;
    }
    // What only `js/` calls, and any release may change.
    let version = call.string(env!("CARGO_PKG_VERSION"))?;
    let internal = realm.object(&[("limits", limits), ("version", version)])?;
    for (name, functions) in [
        ("v1", plain::V1),
        ("scopeSet", plain::SCOPE_SET),
        ("packed", packed::EXPORTS),
        ("roles", roles::EXPORTS),
    ] {
        let group = realm.object(&[])?;
        add_functions(call, group, functions)?;
        define(call, internal, name, group)?;
    }
    define(call, exports, "internal", internal)
}

fn add_functions(call: &Call, object: Value, functions: Exports) -> Result<()> {
    functions.iter().try_for_each(|(name, handler)| define(call, object, name, call.function(name, handler)?))
}
