//! Makes and throws JS errors.

use super::output::Realm;
use super::scratch::with_text;
use super::value::{define, own};
use crate::host::{Call, Failure, Host, Result, Type, Value};
use scopes::Limit;

/// The kinds of error that are thrown. The last two are the original library's, with its messages.
#[derive(Clone, Copy)]
pub enum Kind {
    Type,
    Syntax,
    Range(Limit),
    /// An `Error` with this name and code.
    Coded(&'static str),
    Assertion(&'static str),
    Plain(&'static str),
}

/// Something wrong with an argument.
pub struct Fault {
    pub kind: Kind,
    /// What the argument is, such as "scope set".
    pub subject: &'static str,
    /// The way from the argument to the value at fault; empty for the argument itself.
    pub path: String,
    pub reason: String,
}

impl Fault {
    pub fn new(kind: Kind, subject: &'static str, path: impl ToString, reason: impl ToString) -> Self {
        Self { kind, subject, path: path.to_string(), reason: reason.to_string() }
    }

    pub fn over(limit: Limit, subject: &'static str, path: impl ToString) -> Self {
        Self::new(Kind::Range(limit), subject, path, limit)
    }

    #[cold]
    pub fn throw(&self, call: &Call) -> Failure {
        self.throw_with(call, &[])
    }

    #[cold]
    pub fn throw_with(&self, call: &Call, properties: &[(&str, Value)]) -> Failure {
        self.to_js(call, properties).map_or_else(|failure| failure, |error| call.throw(error))
    }

    fn to_js<'a>(&self, call: &'a Call, properties: &[(&str, Value)]) -> Result<Value<'a>> {
        let at = if self.path.is_empty() { "" } else { " at " };
        let message = format!("{}Invalid {}{at}{}: {}", method(call)?, self.subject, self.path, self.reason);
        let error = match self.kind {
            Kind::Type => construct(call, "TypeError", &message)?,
            Kind::Syntax => construct(call, "SyntaxError", &message)?,
            Kind::Coded(code) => {
                let error = construct(call, "Error", &message)?;
                define(call, error, "name", call.string(code)?)?;
                define(call, error, "code", call.string(code)?)?;
                error
            }
            Kind::Range(limit) => {
                let error = construct(call, "RangeError", &message)?;
                define(call, error, "limit", call.number(limit.most() as i32)?)?;
                error
            }
            Kind::Assertion(message) => assertion_error(call, message)?,
            Kind::Plain(message) => construct(call, "Error", message)?,
        };
        define(call, error, "path", call.string(&self.path)?)?;
        define(call, error, "reason", call.string(&self.reason)?)?;
        properties.iter().try_for_each(|(name, value)| define(call, error, name, *value))?;
        Ok(error)
    }
}

/// Such as "ScopeSet.missing: ", if `this` names a method. See js/crossing/realm.js.
fn method(call: &Call) -> Result<String> {
    let has_properties = call.type_of(call.this()) == Type::Object;
    let name = if has_properties { own(call, call.this(), call.string("callersMethod")?)? } else { None };
    name.map_or(Ok(String::new()), |name| {
        with_text(call, name, |name| format!("{}: ", String::from_utf8_lossy(name)))
    })
}

fn construct<'a>(call: &'a Call, class: &str, message: &str) -> Result<Value<'a>> {
    call.apply(call.builtin(class)?, call.undefined()?, &[call.string(message)?])
}

/// What `assert(false, message)` throws. Browsers lack that class, and before Node 20.16 it is out of
/// reach, so there this is an `Error` with the same properties.
fn assertion_error<'a>(call: &'a Call, message: &str) -> Result<Value<'a>> {
    let error = match assertion_class(call)? {
        Some(class) => {
            let options = Realm::of(call)?.object(&[("message", call.string(message)?)])?;
            call.call_builtin("Reflect", "construct", &[class, call.array(&[options])?])?
        }
        None => {
            let error = construct(call, "Error", message)?;
            define(call, error, "name", call.string("AssertionError")?)?;
            error
        }
    };
    for (name, value) in [
        ("generatedMessage", call.boolean(false)?),
        ("code", call.string("ERR_ASSERTION")?),
        ("actual", call.boolean(false)?),
        ("expected", call.boolean(true)?),
        ("operator", call.string("==")?),
    ] {
        define(call, error, name, value)?;
    }
    Ok(error)
}

fn assertion_class(call: &Call) -> Result<Option<Value<'_>>> {
    let function = |owner: Value, name: &str| {
        let has_properties = matches!(call.type_of(owner), Type::Object | Type::Function);
        let value = has_properties.then(|| call.named(owner, name)).transpose()?;
        Ok(value.filter(|value| call.type_of(*value) == Type::Function))
    };
    let process = call.builtin("process")?;
    let Some(get_module) = function(process, "getBuiltinModule")? else { return Ok(None) };
    function(call.apply(get_module, process, &[call.string("node:assert")?])?, "AssertionError")
}
