//! Scope expressions, as people type them and as answers give them.

use scopes::Expression;

use super::{Scope, Shown};
use crate::words::quoted;
use crate::{Error, Result, refuse};

pub type Required = Expression<Scope>;

/// With each scope replaced by an expression.
pub fn map_scopes<From, To>(
    expression: &Expression<From>,
    change: &impl Fn(&From) -> Expression<To>,
) -> Expression<To> {
    let changed =
        |members: &[Expression<From>]| members.iter().map(|member| map_scopes(member, change)).collect();
    match expression {
        Expression::Scope(scope) => change(scope),
        Expression::AllOf(members) => Expression::AllOf(changed(members)),
        Expression::AnyOf(members) => Expression::AnyOf(changed(members)),
    }
}

/// An expression whose text is all known.
pub fn required(expression: &Expression) -> Required {
    map_scopes(expression, &|scope| Expression::Scope(Scope::known(scope)))
}

pub fn shown(expression: &Required) -> Expression<Shown> {
    map_scopes(expression, &|scope| Expression::Scope(scope.shown()))
}

/// As the services would say it: nothing, the one member, or all of them.
pub fn all_of<S>(mut members: Vec<Expression<S>>) -> Option<Expression<S>> {
    if members.len() > 1 { Some(Expression::AllOf(members)) } else { members.pop() }
}

/// A scope, or an expression in JSON. `{"AnyOf": []}` and `"a:b"` are JSON; `a:b` is not.
pub fn parse_required(operand: &str) -> Result<Required> {
    if operand.is_empty() {
        refuse!("the required scope is empty");
    }
    let is_json = operand.trim_start().starts_with(['[', '{', '"']);
    let parsed = if is_json { Expression::from_json(operand) } else { Ok(operand.into()) };
    parsed.and_then(|expression| expression.validate().map(|()| required(&expression))).map_err(|error| {
        let place = if error.path().is_empty() { String::new() } else { format!(", at {}", error.path()) };
        Error::input(format!(
            "{} is neither a scope nor a JSON expression: {}{place}",
            quoted(operand),
            error.reason()
        ))
    })
}
