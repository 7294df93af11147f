//! The Node-API addon: converts values and errors, and leaves every decision to the core.

mod error;
mod grammar;
mod input;
mod output;
mod packed;
mod plain_expressions;
mod plain_sets;
mod raw;
mod role_input;
mod role_queries;
mod scope_set;
mod scratch;
mod single;
mod strings;
mod subtrees;
mod tree;
mod value;
mod wire;

use napi::bindgen_prelude::{JsObjectValue, Object};
use napi::{Env, Result};
use napi_derive::napi;

use self::grammar::Grammar;
use self::plain_expressions as expressions;
use self::raw::Handler;
use self::value::define;
use crate::expression::{Operator, SingleMember};
use crate::limit::Limit;

type Exports = &'static [(&'static str, Handler)];

const MAIN: Exports = &[
    ("validScope", single::valid_scope),
    ("patternMatch", single::pattern_match),
    ("scopeCompare", single::scope_compare),
    ("normalizeScopeSet", plain_sets::normalize_scope_set),
    ("mergeScopeSets", plain_sets::merge_scope_sets),
    ("scopeUnion", plain_sets::scope_union),
    ("scopeIntersection", plain_sets::scope_intersection),
    ("validExpression", |call| expressions::valid_expression(call, Grammar::Strict)),
    ("satisfiesExpression", expressions::satisfies_expression),
    ("scopesSatisfying", expressions::scopes_satisfying),
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, SingleMember::Collapse)),
    ("simplifyScopeExpression", expressions::simplify_scope_expression),
    ("scopeMatch", |call| expressions::scope_match(call, Grammar::TwoLayers)),
    ("validateScopeSets", |call| expressions::validate_scope_sets(call, Grammar::TwoLayers)),
];

const SIMPLIFY_HELPERS: Exports = &[
    ("isScope", expressions::is_scope),
    ("isAnyOf", |call| expressions::members_of(call, Operator::AnyOf)),
    ("isAllOf", |call| expressions::members_of(call, Operator::AllOf)),
    ("divideSubexpressions", expressions::divide_subexpressions),
];

/// The functions in which the `/v1` entry differs.
const V1: Exports = &[
    ("validExpression", |call| expressions::valid_expression(call, Grammar::StrictNonEmpty)),
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, SingleMember::KeepList)),
    ("scopeMatch", |call| expressions::scope_match(call, Grammar::Layers)),
    ("validateScopeSets", |call| expressions::validate_scope_sets(call, Grammar::Layers)),
];

const PACKED: Exports = &[
    ("superfluous", packed::superfluous),
    ("merge", packed::merge),
    ("sortAndUnite", packed::sort_and_unite),
    ("intersect", packed::intersect),
    ("satisfies", packed::satisfies),
    ("satisfiesValid", packed::satisfies_valid),
    ("satisfying", packed::satisfying),
    ("missing", |call| packed::missing(call, SingleMember::Collapse)),
    ("missingKeepingLists", |call| packed::missing(call, SingleMember::KeepList)),
    ("validate", packed::validate),
    ("simplify", packed::simplify),
    ("compileSet", scope_set::compile),
    ("satisfiesShortScope", scope_set::satisfies_short_scope),
    ("unsatisfied", scope_set::unsatisfied),
    #[cfg(feature = "panic-probe")]
    ("overflow", |call| scratch::with_scratch(|_| value::to_js(&call.env, u32::MAX + call.count() as u32))),
];

const ROLES: Exports = &[
    ("fromObjects", role_input::from_objects),
    ("fromJson", role_input::from_json),
    ("expand", role_queries::expand),
    ("explain", role_queries::explain),
    ("rolesGranting", role_queries::roles_granting),
];

const LIMITS: [(&str, Limit); 4] = [
    ("depth", Limit::Depth),
    ("nodes", Limit::Nodes),
    ("scopes", Limit::Scopes),
    ("characters", Limit::Characters),
];

#[napi(module_exports)]
pub fn register(exports: Object, env: Env) -> Result<()> {
    let env = &env;
    let exports = with_functions(env, exports, MAIN)?;
    with_functions(env, exports.get_named_property_unchecked("simplifyScopeExpression")?, SIMPLIFY_HELPERS)?;

    let mut limits = Object::new(env)?;
    for (name, limit) in LIMITS {
        define(env, &mut limits, name, limit.most() as u32)?;
    }
    // What only `js/` calls, and any release may change.
    let mut internal = Object::new(env)?;
    define(env, &mut internal, "limits", limits)?;
    for (name, functions) in [("v1", V1), ("packed", PACKED), ("roles", ROLES)] {
        define(env, &mut internal, name, with_functions(env, Object::new(env)?, functions)?)?;
    }
    define(env, &mut { exports }, "internal", internal)
}

fn with_functions<'a>(env: &Env, mut object: Object<'a>, functions: Exports) -> Result<Object<'a>> {
    for (name, handler) in functions {
        define(env, &mut object, name, raw::function(env, name, handler)?)?;
    }
    Ok(object)
}
