//! The 14 functions as the original has them, on JS arrays and objects.

mod expressions;
mod grammar;
mod sets;
pub mod single;
mod tree;

use self::expressions::REMOVING;
use self::grammar::Grammar;
pub use self::grammar::{Reading, SUBJECT};
use super::Exports;
use scopes::raw::expression::{Operator, SingleMember};

pub const MAIN: Exports = &[
    ("validScope", single::valid_scope),
    ("patternMatch", single::pattern_match),
    ("scopeCompare", single::scope_compare),
    ("normalizeScopeSet", sets::normalize_scope_set),
    ("mergeScopeSets", sets::merge_scope_sets),
    ("scopeUnion", sets::scope_union),
    ("scopeIntersection", sets::scope_intersection),
    ("validExpression", |call| expressions::valid_expression(call, Grammar::Strict)),
    ("satisfiesExpression", |call| expressions::satisfies_expression(call, Reading::LENIENT)),
    ("scopesSatisfying", |call| expressions::scopes_satisfying(call, Reading::LENIENT)),
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, REMOVING, SingleMember::Collapse)),
    ("simplifyScopeExpression", expressions::simplify_scope_expression),
    ("scopeMatch", |call| expressions::scope_match(call, Grammar::TwoLayers)),
    ("validateScopeSets", |call| expressions::validate_scope_sets(call, Grammar::TwoLayers)),
];

pub const SIMPLIFY_HELPERS: Exports = &[
    ("isScope", expressions::is_scope),
    ("isAnyOf", |call| expressions::members_of(call, Operator::AnyOf)),
    ("isAllOf", |call| expressions::members_of(call, Operator::AllOf)),
    ("divideSubexpressions", expressions::divide_subexpressions),
];

/// The functions in which the `/v1` entry differs.
pub const V1: Exports = &[
    ("validExpression", |call| expressions::valid_expression(call, Grammar::StrictNonEmpty)),
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, REMOVING, SingleMember::KeepList)),
    ("scopeMatch", |call| expressions::scope_match(call, Grammar::Layers)),
    ("validateScopeSets", |call| expressions::validate_scope_sets(call, Grammar::Layers)),
];

/// The checks of `ScopeSet`, which differ from the functions in what they refuse.
pub const SCOPE_SET: Exports = &[
    ("satisfies", |call| expressions::satisfies_expression(call, Reading::METHODS)),
    ("satisfying", |call| expressions::scopes_satisfying(call, Reading::METHODS)),
    ("missing", |call| expressions::remove_given_scopes(call, Reading::METHODS, SingleMember::Collapse)),
];
