//! The exported functions on expressions, taking and giving JS objects and arrays.

use napi::bindgen_prelude::{Null, Object};
use napi::{JsValue, Result, Unknown, ValueType};

use super::error::{Fault, Kind};
use super::grammar::{Grammar, Reading, SUBJECT};
use super::input::{Input, Set};
use super::output;
use super::raw::{self, Call};
use super::scratch::{parse, with_scratch};
use super::value::{as_object, define, expected, operator_name, own, to_js};
use crate::expression::{Evaluation, Expression, Operator, SingleMember};
use crate::index::Index;
use crate::simplify;

// Callers may depend on these messages, which are the original library's.
const NOT_AN_ARRAY: Kind = Kind::Assertion("Scopeset must be an array.");
const NOT_VALID: Kind = Kind::Assertion("expected a valid scope expression");
const NOT_SIMPLIFIABLE: Kind = Kind::Plain("Cannot simplify invalid scope expression");
const NOT_LAYERS: Kind =
    Kind::Plain("scopes must be an array of arrays of strings (disjunctive normal form)");
const NOT_REMOVABLE: Grammar = Grammar::NeedsOperator("removeGivenScopes expected a valid scope expression");

pub fn satisfies_expression(call: &Call) -> Result<Unknown<'_>> {
    let reading = Reading { grammar: Grammar::Lenient, malformed: Kind::Type };
    evaluate(call, reading, NOT_AN_ARRAY, |_, evaluation| to_js(&call.env, evaluation.is_satisfied()))
}

pub fn scopes_satisfying(call: &Call) -> Result<Unknown<'_>> {
    let reading = Reading { grammar: Grammar::Lenient, malformed: Kind::Type };
    evaluate(call, reading, Kind::Type, |input, evaluation| {
        if !evaluation.is_satisfied() {
            return to_js(&call.env, ());
        }
        let mut positions = Vec::new();
        evaluation.satisfying(&mut positions);
        output::pick(input, &positions)
    })
}

pub fn remove_given_scopes(call: &Call, single_member: SingleMember) -> Result<Unknown<'_>> {
    let reading = Reading { grammar: NOT_REMOVABLE, malformed: Kind::Type };
    evaluate(call, reading, Kind::Type, |input, evaluation| {
        let missing: Vec<_> = evaluation.missing(single_member).collect();
        output::expression(input, &missing)?.map_or_else(|| to_js(&call.env, Null), Ok)
    })
}

pub fn scope_match(call: &Call, grammar: Grammar) -> Result<Unknown<'_>> {
    let reading = Reading { grammar, malformed: NOT_LAYERS };
    evaluate(call, reading, Kind::Type, |_, evaluation| to_js(&call.env, evaluation.is_satisfied()))
}

pub fn valid_expression(call: &Call, grammar: Grammar) -> Result<Unknown<'_>> {
    validate(call, Reading { grammar, malformed: NOT_VALID }, |_, _| to_js(&call.env, true))
}

pub fn validate_scope_sets(call: &Call, grammar: Grammar) -> Result<Unknown<'_>> {
    validate(call, Reading { grammar, malformed: NOT_LAYERS }, |_, _| to_js(&call.env, true))
}

pub fn simplify_scope_expression(call: &Call) -> Result<Unknown<'_>> {
    validate(call, Reading { grammar: Grammar::Strict, malformed: NOT_SIMPLIFIABLE }, |input, expression| {
        let tokens = simplify::simplify(&expression)
            .map_err(|limit| Fault::over(limit, SUBJECT, "").throw(&call.env))?;
        to_js(&call.env, output::expression(input, &tokens)?)
    })
}

pub fn is_scope(call: &Call) -> Result<Unknown<'_>> {
    to_js(&call.env, raw::string_length(call.first()[0]).is_some())
}

/// The expression's members if it has this operator, or else `undefined`.
pub fn members_of(call: &Call, operator: Operator) -> Result<Unknown<'_>> {
    let (env, [value, _]) = (&call.env, call.first());
    let members = match as_object(value)? {
        Some(object) => own(object, env.create_string(operator_name(operator))?)?,
        None if value.get_type()? == ValueType::String => None,
        None => {
            return Err(
                Fault::new(Kind::Type, SUBJECT, "", expected("a scope or an object", value)).throw(env)
            );
        }
    };
    members.map_or_else(|| to_js(env, ()), Ok)
}

pub fn divide_subexpressions(call: &Call) -> Result<Unknown<'_>> {
    let env = &call.env;
    let mut list = Object::new(env)?;
    define(env, &mut list, "AllOf", call.first()[0])?;
    let reading = Reading {
        grammar: Grammar::NeedsOperator("expected a valid scope expression"),
        malformed: Kind::Type,
    };
    with_scratch(|scratch| {
        let mut input = Input::new(env);
        reading.read(list.to_unknown(), &mut input, &mut scratch.tokens)?;
        let expression = parse(&scratch.tokens, input.copy_text(&mut scratch.strings)?, &mut scratch.nodes)?;
        let groups =
            simplify::divide(&expression).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(env))?;
        let mut division = Object::new(env)?;
        for (name, nodes) in ["scopes", "anyOfs", "allOfs"].into_iter().zip(groups) {
            define(env, &mut division, name, output::pick(&input, &nodes)?)?;
        }
        Ok(division.to_unknown())
    })
}

/// For a call of `(set, expression)`.
fn evaluate<'a>(
    call: &'a Call,
    reading: Reading,
    not_an_array: Kind,
    answer: impl FnOnce(&Input<'a>, Evaluation) -> Result<Unknown<'a>>,
) -> Result<Unknown<'a>> {
    let [held, root] = call.first();
    let held = Set::of(&call.env, held, "scope set", not_an_array)?;
    with_scratch(|scratch| {
        let mut input = Input::new(&call.env);
        reading.read(root, &mut input, &mut scratch.tokens)?;
        let split = input.len();
        input.add_held(held)?;
        let scopes = input.copy_text(&mut scratch.strings)?;
        let expression = parse(&scratch.tokens, scopes, &mut scratch.nodes)?;
        if reading.is_layered() {
            reading.require_valid_scopes(&call.env, &scratch.tokens, &expression)?;
        }
        let held = Index::for_lookups(scopes.slice(split..scopes.len()), split, &mut scratch.index);
        answer(&input, expression.evaluate(held))
    })
}

/// For a call of `(expression)`.
fn validate<'a>(
    call: &'a Call,
    reading: Reading,
    answer: impl FnOnce(&Input<'a>, Expression) -> Result<Unknown<'a>>,
) -> Result<Unknown<'a>> {
    with_scratch(|scratch| {
        let mut input = Input::new(&call.env);
        reading.read(call.first()[0], &mut input, &mut scratch.tokens)?;
        let expression = parse(&scratch.tokens, input.copy_text(&mut scratch.strings)?, &mut scratch.nodes)?;
        reading.require_valid_scopes(&call.env, &scratch.tokens, &expression)?;
        answer(&input, expression)
    })
}
