//! The WebAssembly host. `js/engine/` provides the imports, and keeps each call's values in an array
//! that handles index.
//!
//! A trap skips destructors and leaves the stack pointer wrong, so after one JS drops the instance.
//! Nothing here may be needed by the next: tables are copies, and the hash seed comes from JS.

mod imports;
mod operations;
mod strings;
mod tables;

use std::marker::PhantomData;

pub use self::strings::Batch;
use super::{Failure, Handler, Result, Type, Value, throw_internal};
use scopes::raw::store::ENTROPY;

pub type Handle = i32;
/// Short strings come only if they are ASCII.
pub type Unit = u8;

// The handles below zero, as in js/engine/imports.js.
const THROWN: Handle = -1;
const THIS: Handle = -2;
const UNDEFINED: Handle = -3;
const NULL: Handle = -4;
const FALSE: Handle = -5;
const TRUE: Handle = -6;
const GLOBAL: Handle = -7;

pub struct Call {
    /// The arguments are the first handles.
    count: Handle,
    on_this_thread: PhantomData<*const ()>,
}

/// Has `$register` fill in `this` when JS calls `load`, which it does on its first instance only.
macro_rules! entry_point {
    ($register:path) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn load() -> i32 {
            use $crate::host::Host;
            $crate::host::wasm::run(0, |call| $register(call, call.this()).and(call.undefined()))
        }
    };
}
pub(crate) use entry_point;

/// Prepares an instance.
#[unsafe(no_mangle)]
extern "C" fn start() {
    ENTROPY.get_or_init(|| {
        |word| u64::from(imports::seed(2 * word as u32)) << 32 | u64::from(imports::seed(2 * word as u32 + 1))
    });
    std::panic::set_hook(Box::new(|panic| {
        let message = super::panic_message(panic.payload());
        // SAFETY: JS reads the text at once.
        unsafe { imports::panicked(message.as_ptr(), message.len()) };
    }));
}

/// # Safety
///
/// `handler` must be an address from `Host::function`, which is the same in every instance.
#[unsafe(no_mangle)]
unsafe extern "C" fn enter(handler: *const Handler, count: Handle) -> Handle {
    // SAFETY: the caller's promise, and `Host::function` takes only static handlers.
    run(count, unsafe { *handler })
}

#[inline]
pub fn run(count: Handle, handler: Handler) -> Handle {
    let call = Call { count, on_this_thread: PhantomData };
    match handler(&call) {
        Ok(value) => return value.0,
        Err(failure) => drop(failure.message().map(|message| throw_internal(&call, message))),
    }
    THROWN
}

fn type_from(code: u32) -> Type {
    use Type::{BigInt, Boolean, Function, Null, Number, Object, String, Symbol, Undefined};
    let by_code = &[String, Number, Object, Null, Undefined, Boolean, Symbol, Function];
    by_code.get(code as usize).copied().unwrap_or(BigInt)
}

impl Call {
    /// Any handle is safe here. It is only an index that JS looks up, and a wrong one finds `undefined`.
    #[inline]
    fn value(&self, handle: Handle) -> Value<'_> {
        Value(handle, PhantomData)
    }

    #[inline]
    fn checked(&self, handle: Handle) -> Result<Value<'_>> {
        if handle == THROWN { Err(Failure::Thrown) } else { Ok(self.value(handle)) }
    }
}
