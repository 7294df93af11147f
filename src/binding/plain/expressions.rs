//! The exported functions on expressions, taking and giving JS objects and arrays.

use super::grammar::{Grammar, Reading, SUBJECT};
use crate::binding::error::{Fault, Kind};
use crate::binding::input::{Input, Set};
use crate::binding::output::Realm;
use crate::binding::reason::expected;
use crate::binding::scratch::{parse, with_scratch};
use crate::binding::value::own;
use crate::host::{Call, Host, Result, Type, Value};
use scopes::raw::expression::{Evaluation, Expression, Operator, SingleMember, simplify};
use scopes::raw::store::index::Index;

// Callers may depend on these messages, which are the original library's.
const NOT_AN_ARRAY: Kind = Kind::Assertion("Scopeset must be an array.");
const NOT_VALID: Kind = Kind::Assertion("expected a valid scope expression");
const NOT_SIMPLIFIABLE: Kind = Kind::Plain("Cannot simplify invalid scope expression");
const NOT_LAYERS: Kind =
    Kind::Plain("scopes must be an array of arrays of strings (disjunctive normal form)");
pub const REMOVING: Reading = Reading {
    grammar: Grammar::NeedsOperator("removeGivenScopes expected a valid scope expression"),
    malformed: Kind::Type,
};

pub fn satisfies_expression(call: &Call, reading: Reading) -> Result<Value<'_>> {
    evaluate(call, reading, NOT_AN_ARRAY, |_, evaluation| call.boolean(evaluation.is_satisfied()))
}

pub fn scopes_satisfying(call: &Call, reading: Reading) -> Result<Value<'_>> {
    evaluate(call, reading, Kind::Type, |input, evaluation| {
        if !evaluation.is_satisfied() {
            return call.undefined();
        }
        let mut positions = Vec::new();
        evaluation.satisfying(&mut positions);
        Realm::of(call)?.pick(&input.values, &positions)
    })
}

pub fn remove_given_scopes(call: &Call, reading: Reading, single_member: SingleMember) -> Result<Value<'_>> {
    evaluate(call, reading, Kind::Type, |input, evaluation| {
        let missing: Vec<_> = evaluation.missing(single_member).collect();
        Realm::of(call)?.expression(&input.values, &missing)
    })
}

pub fn scope_match(call: &Call, grammar: Grammar) -> Result<Value<'_>> {
    let reading = Reading { grammar, malformed: NOT_LAYERS };
    evaluate(call, reading, Kind::Type, |_, evaluation| call.boolean(evaluation.is_satisfied()))
}

pub fn valid_expression(call: &Call, grammar: Grammar) -> Result<Value<'_>> {
    validate(call, Reading { grammar, malformed: NOT_VALID }, |_, _| call.boolean(true))
}

pub fn validate_scope_sets(call: &Call, grammar: Grammar) -> Result<Value<'_>> {
    validate(call, Reading { grammar, malformed: NOT_LAYERS }, |_, _| call.boolean(true))
}

pub fn simplify_scope_expression(call: &Call) -> Result<Value<'_>> {
    validate(call, Reading { grammar: Grammar::Strict, malformed: NOT_SIMPLIFIABLE }, |input, expression| {
        let tokens =
            simplify::simplify(&expression).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(call))?;
        Realm::of(call)?.expression(&input.values, &tokens)
    })
}

pub fn is_scope(call: &Call) -> Result<Value<'_>> {
    call.boolean(call.type_of(call.first()[0]) == Type::String)
}

/// The expression's members if it has this operator, or else `undefined`.
pub fn members_of(call: &Call, operator: Operator) -> Result<Value<'_>> {
    let [value, _] = call.first();
    let members = match call.type_of(value) {
        Type::Object => own(call, value, call.string(operator.name())?)?,
        Type::String => None,
        _ => {
            let reason = expected(call, "a scope or an object", value)?;
            return Err(Fault::new(Kind::Type, SUBJECT, "", reason).throw(call));
        }
    };
    members.map_or_else(|| call.undefined(), Ok)
}

pub fn divide_subexpressions(call: &Call) -> Result<Value<'_>> {
    let realm = Realm::of(call)?;
    let list = realm.object(&[("AllOf", call.first()[0])])?;
    let reading = Reading {
        grammar: Grammar::NeedsOperator("expected a valid scope expression"),
        malformed: Kind::Type,
    };
    with_scratch(|scratch| {
        let mut input = Input::new(call);
        reading.read(list, &mut input, &mut scratch.tokens)?;
        let expression = parse(&scratch.tokens, input.copy_text(&mut scratch.text)?, &mut scratch.nodes)?;
        let groups =
            simplify::divide(&expression).map_err(|limit| Fault::over(limit, SUBJECT, "").throw(call))?;
        let [scopes, any_ofs, all_ofs] = groups.map(|nodes| realm.pick(&input.values, &nodes));
        realm.object(&[("scopes", scopes?), ("anyOfs", any_ofs?), ("allOfs", all_ofs?)])
    })
}

/// For a call of `(set, expression)`.
fn evaluate<'a>(
    call: &'a Call,
    reading: Reading,
    not_an_array: Kind,
    answer: impl FnOnce(&Input<'a>, Evaluation) -> Result<Value<'a>>,
) -> Result<Value<'a>> {
    let [held, root] = call.first();
    let held = Set::of(call, held, "scope set", not_an_array)?;
    with_scratch(|scratch| {
        let mut input = Input::new(call);
        reading.read(root, &mut input, &mut scratch.tokens)?;
        let split = input.len();
        input.add_held(held)?;
        let scopes = input.copy_text(&mut scratch.text)?;
        let expression = parse(&scratch.tokens, scopes, &mut scratch.nodes)?;
        if reading.is_layered() {
            reading.require_valid_scopes(call, &scratch.tokens, &expression)?;
        }
        let held = Index::for_lookups(scopes.slice(split..scopes.len()), split, &mut scratch.index);
        answer(&input, expression.evaluate(held))
    })
}

/// For a call of `(expression)`.
fn validate<'a>(
    call: &'a Call,
    reading: Reading,
    answer: impl FnOnce(&Input<'a>, Expression) -> Result<Value<'a>>,
) -> Result<Value<'a>> {
    with_scratch(|scratch| {
        let mut input = Input::new(call);
        reading.read(call.first()[0], &mut input, &mut scratch.tokens)?;
        let expression = parse(&scratch.tokens, input.copy_text(&mut scratch.text)?, &mut scratch.nodes)?;
        reading.require_valid_scopes(call, &scratch.tokens, &expression)?;
        answer(&input, expression)
    })
}
