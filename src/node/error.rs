//! Makes and throws JS errors.

use std::any::Any;

use napi::bindgen_prelude::{Function, JsObjectValue, Object};
use napi::{Env, Error, JsValue, Result, Status, Unknown};

use super::value::{define, to_js};
use crate::limit::Limit;

/// The kinds of error that the addon throws. The last two are the original library's, with its messages.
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
    pub fn throw(&self, env: &Env) -> Error {
        self.throw_with(env, &[])
    }

    #[cold]
    pub fn throw_with(&self, env: &Env, properties: &[(&str, Unknown)]) -> Error {
        let thrown = self.to_js(env).and_then(|mut error| {
            for (name, value) in properties {
                define(env, &mut error, name, *value)?;
            }
            env.throw(error)
        });
        thrown.err().unwrap_or_else(|| Error::from_status(Status::PendingException))
    }

    fn to_js<'a>(&self, env: &'a Env) -> Result<Object<'a>> {
        let at = if self.path.is_empty() { "" } else { " at " };
        let message = format!("Invalid {}{at}{}: {}", self.subject, self.path, self.reason);
        let mut error = match self.kind {
            Kind::Type => construct(env, "TypeError", &message)?,
            Kind::Syntax => construct(env, "SyntaxError", &message)?,
            Kind::Coded(code) => {
                let mut error = construct(env, "Error", &message)?;
                define(env, &mut error, "name", code)?;
                define(env, &mut error, "code", code)?;
                error
            }
            Kind::Range(limit) => {
                let mut error = construct(env, "RangeError", &message)?;
                define(env, &mut error, "limit", limit.most() as u32)?;
                error
            }
            Kind::Assertion(message) => assertion_error(env, message)?,
            Kind::Plain(message) => construct(env, "Error", message)?,
        };
        define(env, &mut error, "path", self.path.as_str())?;
        define(env, &mut error, "reason", self.reason.as_str())?;
        Ok(error)
    }
}

fn construct<'a>(env: &'a Env, class: &str, message: &str) -> Result<Object<'a>> {
    let class: Function<&str, Unknown> = env.get_global()?.get_named_property(class)?;
    class.new_instance(message)?.coerce_to_object()
}

/// What `assert(false, message)` throws. Before Node 20.16 an addon cannot reach that class, and
/// makes an `Error` with the same properties.
fn assertion_error<'a>(env: &'a Env, message: &str) -> Result<Object<'a>> {
    let mut options = Object::new(env)?;
    define(env, &mut options, "message", message)?;
    let mut error = match assertion_class(env) {
        Ok(class) => class.new_instance(options)?.coerce_to_object()?,
        Err(_) => construct(env, "Error", message)?,
    };
    for (name, value) in [
        ("generatedMessage", to_js(env, false)?),
        ("code", to_js(env, "ERR_ASSERTION")?),
        ("actual", to_js(env, false)?),
        ("expected", to_js(env, true)?),
        ("operator", to_js(env, "==")?),
    ] {
        define(env, &mut error, name, value)?;
    }
    if error.get_named_property::<String>("name")? != "AssertionError" {
        define(env, &mut error, "name", "AssertionError")?;
    }
    Ok(error)
}

fn assertion_class(env: &Env) -> Result<Function<'_, Object<'_>, Unknown<'_>>> {
    let process: Object = env.get_global()?.get_named_property_unchecked("process")?;
    let get_module: Function<&str, Object> = process.get_named_property("getBuiltinModule")?;
    get_module.apply(process, "node:assert")?.get_named_property("AssertionError")
}

/// Throws unless an exception, such as a getter's, is already on its way: then Node-API refuses to.
#[cold]
pub fn ensure_thrown(env: &Env, message: &str) {
    let _ = env.throw_error(&format!("taskcluster-lib-scopes: {message}"), None);
}

pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic")
}
