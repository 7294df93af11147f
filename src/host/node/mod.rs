//! The Node-API host. It uses plain callbacks, which docs/architecture.md compares with napi-rs's wrappers.
//!
//! Node-API keeps a handle alive until its callback returns, since nothing here opens a handle scope. A
//! `Value` borrows the `Call`, so it cannot outlive that, and making one from a handle is `unsafe`. The safety
//! comments therefore take it as given that a `Value` is live.

mod operations;
mod strings;

use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use napi::bindgen_prelude::Object;
use napi::{Env, JsValue, sys};

pub use self::strings::Batch;
use super::{Failure, Handler, Result, Value, panic_message, throw_internal};

pub type Handle = sys::napi_value;
/// UTF-16 is the one form in which Node-API loses nothing.
pub type Unit = u16;

pub struct Call {
    env: sys::napi_env,
    info: sys::napi_callback_info,
    this: Handle,
    first: [Handle; 2],
    count: usize,
}

/// Has `$register` fill in the exports when the addon is loaded.
macro_rules! entry_point {
    ($register:path) => {
        #[napi_derive::napi(module_exports)]
        pub fn load(exports: napi::bindgen_prelude::Object, env: napi::Env) -> napi::Result<()> {
            $crate::host::node::load(exports, env, $register)
        }
    };
}
pub(crate) use entry_point;

pub fn load(exports: Object, env: Env, register: fn(&Call, Value) -> Result<()>) -> napi::Result<()> {
    let this = exports.raw();
    let call = Call { env: env.raw(), info: null_mut(), this, first: [this; 2], count: 0 };
    // SAFETY: Node-API gave out the exports for this call.
    register(&call, unsafe { call.value(this) })
        .map_err(|_| napi::Error::from_reason("taskcluster-lib-scopes: cannot make the addon's exports"))
}

unsafe extern "C" fn enter(env: sys::napi_env, info: sys::napi_callback_info) -> Handle {
    let mut call = Call { env, info, this: null_mut(), first: [null_mut(); 2], count: 2 };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let (mut data, first) = (null_mut(), call.first.as_mut_ptr());
        // SAFETY: `first` has room for `count` values, and `data` is the handler that `function` stored.
        let handler = unsafe {
            check(sys::napi_get_cb_info(env, info, &mut call.count, first, &mut call.this, &mut data))?;
            *data.cast::<Handler>()
        };
        handler(&call).map(|value| value.0)
    }));
    let message = match &outcome {
        Ok(Ok(value)) => return *value,
        Ok(Err(failure)) => failure.message().unwrap_or("an exception was lost"),
        Err(panic) => panic_message(&**panic),
    };
    call.ensure_thrown(message);
    null_mut()
}

impl Call {
    /// # Safety
    ///
    /// Node-API must have given out the handle during this call.
    #[inline(always)]
    unsafe fn value(&self, handle: Handle) -> Value<'_> {
        Value(handle, PhantomData)
    }

    /// The value that a Node-API function writes.
    ///
    /// # Safety
    ///
    /// If `write` succeeds, it must have had Node-API write a handle.
    #[inline(always)]
    unsafe fn make(&self, write: impl FnOnce(*mut Handle) -> sys::napi_status) -> Result<Value<'_>> {
        // SAFETY: the caller's promise.
        receive(null_mut(), write).map(|handle| unsafe { self.value(handle) })
    }

    /// A call that fails without an exception would return `undefined`.
    #[cold]
    fn ensure_thrown(&self, message: &str) {
        // SAFETY: Node-API writes one flag.
        let is_pending = || receive(false, |out| unsafe { sys::napi_is_exception_pending(self.env, out) });
        if !is_pending().unwrap_or(false) {
            let _ = throw_internal(self, message);
        }
        if !is_pending().unwrap_or(false) {
            // SAFETY: the message is a C string, and the code may be null.
            unsafe { sys::napi_throw_error(self.env, null_mut(), c"taskcluster-lib-scopes failed".as_ptr()) };
        }
    }
}

/// Runtimes differ in the status that goes with an exception. So every failure looks the same here, and
/// `ensure_thrown` asks whether there is one.
#[inline(always)]
fn check(status: sys::napi_status) -> Result<()> {
    if status == sys::Status::napi_ok { Ok(()) } else { Err(Failure::Host) }
}

/// What a Node-API function writes over `place`.
#[inline(always)]
fn receive<T>(mut place: T, write: impl FnOnce(*mut T) -> sys::napi_status) -> Result<T> {
    check(write(&mut place)).map(|()| place)
}
