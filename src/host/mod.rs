//! The few operations on JS values that the binding is written against, and the hosts that provide them.
//!
//! One host is compiled in. Only this folder names Node-API or has `unsafe` code.
#![allow(unsafe_code)]

#[cfg(not(target_family = "wasm"))]
pub mod node;
#[cfg(target_family = "wasm")]
pub mod wasm;

use std::any::Any;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

use self::chosen::Unit;
pub(crate) use self::chosen::entry_point;
pub use self::chosen::{Batch, Call};
#[cfg(not(target_family = "wasm"))]
use self::node as chosen;
#[cfg(target_family = "wasm")]
use self::wasm as chosen;
use scopes::raw::store::list::ScopeList;

/// A JS value, which is live on this thread until its call returns.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Value<'a>(chosen::Handle, PhantomData<*const &'a Call>);

/// As `typeof`, with `null` apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Undefined,
    Null,
    Boolean,
    Number,
    String,
    Symbol,
    Object,
    Function,
    BigInt,
}

/// Unless a JS exception is already on its way, each becomes an `Error` when the call ends. One byte keeps
/// the WebAssembly small.
pub enum Failure {
    /// A JS exception is on its way to the caller.
    Thrown,
    /// `js/` broke the rules of one of the functions that only it calls.
    Malformed,
    OutOfMemory,
    /// The runtime did not do as it was asked.
    Host,
}

impl Failure {
    fn message(&self) -> Option<&'static str> {
        match self {
            Self::Thrown => None,
            Self::Malformed => Some("malformed packed call"),
            Self::OutOfMemory => Some("out of memory"),
            Self::Host => Some("an operation on a JS value failed"),
        }
    }
}

pub type Result<T> = std::result::Result<T, Failure>;
pub type Handler = for<'a> fn(&'a Call) -> Result<Value<'a>>;

/// Strings to copy out of JS.
#[derive(Clone, Copy)]
pub struct Strings<'a, 'list> {
    pub values: &'list [Value<'a>],
    /// Among this many at the start there may be other values. The rest must be strings, or the call is malformed.
    pub mixed: usize,
    pub most_characters: usize,
}

/// One call from JS.
///
/// Types are asked for, and never inferred from a conversion that fails: some runtimes coerce instead.
pub trait Host {
    fn this(&self) -> Value<'_>;
    /// The first two arguments, `undefined` where they are missing.
    fn first(&self) -> [Value<'_>; 2];
    fn with_arguments<'a, T>(&'a self, work: impl FnOnce(&[Value<'a>]) -> Result<T>) -> Result<T>;
    /// The global object of the realm that loaded the engine.
    fn global(&self) -> Result<Value<'_>>;

    fn type_of(&self, value: Value) -> Type;
    /// Whether it is an `ArrayBuffer`. A shared one is not, since another thread could write to it.
    fn is_buffer(&self, value: Value) -> bool;
    /// `None` unless the value is an array, or a proxy of one that claims a number as its length.
    fn array_length(&self, value: Value) -> Result<Option<f64>>;
    fn read_number(&self, number: Value) -> Result<f64>;
    /// In UTF-16 code units.
    fn string_length(&self, string: Value) -> Result<usize>;
    /// The quick way to one string; `None` for one that needs `copy_strings`.
    fn short_string<'r>(&self, string: Value, room: &'r mut [MaybeUninit<Unit>]) -> Option<&'r [Unit]>;
    /// Appends a scope for each value, and gives false if there are too many characters. A value that is not
    /// a string gets an empty scope, and is passed to `other` with its position.
    fn copy_strings<'a>(
        &'a self,
        strings: Strings<'a, '_>,
        list: &mut ScopeList,
        batch: &mut Batch,
        other: impl FnMut(u32, Value<'a>, Type) -> Result<()>,
    ) -> Result<bool>;

    /// Lends the bytes of an `ArrayBuffer`; `None` for any other value.
    ///
    /// `read` is `Send`, and a `Call` is not, so it cannot run JS, which could detach the buffer.
    fn with_bytes<T>(&self, buffer: Value, read: impl FnOnce(&[u8]) -> T + Send) -> Result<Option<T>>;
    /// The same for buffers that never change, of which a host may keep copies.
    fn with_tables<const N: usize, T>(
        &self,
        tables: [Value; N],
        read: impl FnOnce([&[u8]; N]) -> T + Send,
    ) -> Result<Option<T>>;
    /// Writes the number of words, and then them. False unless `buffer` is an `ArrayBuffer` with room.
    fn write_words(&self, buffer: Value, words: &[u32]) -> bool;

    fn has_own(&self, object: Value, key: Value) -> Result<bool>;
    fn get(&self, object: Value, key: Value) -> Result<Value<'_>>;
    fn element(&self, array: Value, index: u32) -> Result<Value<'_>>;
    /// Adds an own property. Unlike assignment, this is not affected by `Object.prototype`.
    fn define(&self, object: Value, key: Value, value: Value) -> Result<()>;
    fn apply(&self, function: Value, this: Value, arguments: &[Value]) -> Result<Value<'_>>;
    fn is_true(&self, value: Value) -> Result<bool>;

    fn undefined(&self) -> Result<Value<'_>>;
    fn null(&self) -> Result<Value<'_>>;
    fn boolean(&self, value: bool) -> Result<Value<'_>>;
    fn number(&self, value: i32) -> Result<Value<'_>>;
    fn ascii_string(&self, text: &[u8]) -> Result<Value<'_>>;
    fn utf16_string(&self, text: &[u16]) -> Result<Value<'_>>;
    /// It belongs to the realm that loaded the engine, so it is for `js/` and not for its callers.
    fn array(&self, values: &[Value]) -> Result<Value<'_>>;
    fn buffer(&self, bytes: &[u8]) -> Result<Value<'_>>;
    fn function(&self, name: &str, handler: &'static Handler) -> Result<Value<'_>>;

    fn throw(&self, exception: Value) -> Failure;
    /// Stops the exception that is on its way.
    fn catch(&self) -> Result<Value<'_>>;

    fn string(&self, text: &str) -> Result<Value<'_>> {
        if text.is_ascii() {
            self.ascii_string(text.as_bytes())
        } else {
            self.utf16_string(&text.encode_utf16().collect::<Vec<_>>())
        }
    }

    fn named(&self, object: Value, name: &str) -> Result<Value<'_>> {
        self.get(object, self.string(name)?)
    }

    /// A global such as `TypeError`, from the realm that `this` names. See js/crossing/realm.js.
    fn builtin(&self, name: &str) -> Result<Value<'_>> {
        let has_properties = self.type_of(self.this()) == Type::Object;
        let named = has_properties.then(|| self.named(self.this(), "callersGlobal")).transpose()?;
        let realm = named.filter(|realm| self.type_of(*realm) == Type::Object);
        self.named(realm.map_or_else(|| self.global(), Ok)?, name)
    }

    /// Calls a function such as `Object.keys`, from the caller's realm.
    fn call_builtin(&self, class: &str, name: &str, arguments: &[Value]) -> Result<Value<'_>> {
        let class = self.builtin(class)?;
        self.apply(self.named(class, name)?, class, arguments)
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic")
}

#[cold]
fn throw_internal(call: &Call, message: &str) -> Result<()> {
    let message = call.string(&format!("taskcluster-lib-scopes: {message}"))?;
    Err(call.throw(call.apply(call.builtin("Error")?, call.undefined()?, &[message])?))
}
