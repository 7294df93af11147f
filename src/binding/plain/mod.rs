//! The 14 functions as the original has them, on JS arrays and objects.

mod expressions;
mod grammar;
mod sets;
pub mod single;
mod tree;

pub use self::grammar::{Grammar, Reading, SUBJECT};
use super::Exports;
use crate::expression::{Operator, SingleMember};

pub const MAIN: Exports = &[
    ("validScope", single::valid_scope),
    ("patternMatch", single::pattern_match),
    ("scopeCompare", single::scope_compare),
    ("normalizeScopeSet", sets::normalize_scope_set),
    ("mergeScopeSets", sets::merge_scope_sets),
    ("scopeUnion", sets::scope_union),
    ("scopeIntersection", sets::scope_intersection),
    ("validExpression", |call| expressions::valid_expression(call, Grammar::Strict)),
    ("satisfiesExpression", expressions::satisfies_expression),
    ("scopesSatisfying", expressions::scopes_satisfying),
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, SingleMember::Collapse)),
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
    ("removeGivenScopes", |call| expressions::remove_given_scopes(call, SingleMember::KeepList)),
    ("scopeMatch", |call| expressions::scope_match(call, Grammar::Layers)),
    ("validateScopeSets", |call| expressions::validate_scope_sets(call, Grammar::Layers)),
];
