//! Each operation as Node-API calls.

use std::mem::MaybeUninit;
use std::ptr::{self, null, null_mut};

use bytemuck::cast_slice;
use napi::sys;
use napi::sys::PropertyAttributes::{configurable, enumerable, writable};

use super::{Batch, Call, Unit, check, enter, receive};
use crate::host::{Failure, Handler, Host, Result, Strings, Type, Value};
use crate::store::list::ScopeList;

/// V8's profiler tells native functions apart by their address, and those of all addons have the same one. So it
/// gives every call the name of whichever function it saw last.
const NAME_IN_PROFILES: &str = "(native call)";

/// Calls a function whose arguments are handles, numbers, and pointers that come with their lengths.
macro_rules! napi {
    ($call:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: handles are live, pointers are to live memory of the stated length, and Node-API checks types.
        unsafe { sys::$function($call.env, $($argument),*) }
    };
}

impl Host for Call {
    #[inline]
    fn this(&self) -> Value<'_> {
        self.value(self.this)
    }

    #[inline]
    fn first(&self) -> [Value<'_>; 2] {
        self.first.map(|handle| self.value(handle))
    }

    #[inline(always)]
    fn with_arguments<'a, T>(&'a self, work: impl FnOnce(&[Value<'a>]) -> Result<T>) -> Result<T> {
        let (first, mut few, mut many);
        let arguments = if self.count <= self.first.len() {
            first = self.first();
            &first[..self.count]
        } else {
            few = [MaybeUninit::<Value>::uninit(); 128];
            let room = match few.get_mut(..self.count) {
                Some(room) => room,
                None => {
                    many = Box::new_uninit_slice(self.count);
                    &mut many[..]
                }
            };
            let (start, mut count) = (room.as_mut_ptr(), room.len());
            check(napi!(self.napi_get_cb_info(self.info, &mut count, start.cast(), null_mut(), null_mut())))?;
            // SAFETY: Node-API has filled every place in `room`, and a `Value` is only its handle.
            unsafe { std::slice::from_raw_parts(start.cast(), room.len()) }
        };
        work(arguments)
    }

    fn global(&self) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_global(out)))
    }

    #[inline(always)]
    fn type_of(&self, value: Value) -> Type {
        use sys::ValueType as Code;
        match receive(Code::napi_undefined, |out| napi!(self.napi_typeof(value.0, out))) {
            Ok(Code::napi_string) => Type::String,
            Ok(Code::napi_number) => Type::Number,
            Ok(Code::napi_object | Code::napi_external) => Type::Object,
            Ok(Code::napi_undefined) | Err(_) => Type::Undefined,
            Ok(Code::napi_null) => Type::Null,
            Ok(Code::napi_boolean) => Type::Boolean,
            Ok(Code::napi_symbol) => Type::Symbol,
            Ok(Code::napi_function) => Type::Function,
            Ok(_) => Type::BigInt,
        }
    }

    #[inline]
    fn is_buffer(&self, value: Value) -> bool {
        receive(false, |out| napi!(self.napi_is_arraybuffer(value.0, out))).unwrap_or(false)
    }

    fn array_length(&self, value: Value) -> Result<Option<f64>> {
        if receive(false, |out| napi!(self.napi_is_array(value.0, out)))? {
            return receive(0, |out| napi!(self.napi_get_array_length(value.0, out))).map(|n| Some(n.into()));
        }
        // Node-API does not see through a proxy.
        if self.type_of(value) != Type::Object
            || !self.is_true(self.call_builtin("Array", "isArray", &[value])?)?
        {
            return Ok(None);
        }
        let length = self.named(value, "length")?;
        (self.type_of(length) == Type::Number).then(|| self.read_number(length)).transpose()
    }

    #[inline]
    fn read_number(&self, number: Value) -> Result<f64> {
        receive(0.0, |out| napi!(self.napi_get_value_double(number.0, out)))
    }

    #[inline]
    fn string_length(&self, string: Value) -> Result<usize> {
        receive(0, |out| napi!(self.napi_get_value_string_utf16(string.0, null_mut(), 0, out)))
            .map_err(|_| Failure::Malformed)
    }

    #[inline(always)]
    fn short_string<'r>(&self, string: Value, room: &'r mut [MaybeUninit<Unit>]) -> Option<&'r [Unit]> {
        self.copy_units(string, room).ok()?
    }

    #[inline(always)]
    fn copy_strings<'a>(
        &'a self,
        strings: Strings<'a, '_>,
        list: &mut ScopeList,
        batch: &mut Batch,
        other: impl FnMut(u32, Value<'a>, Type) -> Result<u32>,
    ) -> Result<bool> {
        batch.copy(self, strings, list, other)
    }

    fn with_bytes<T>(&self, buffer: Value, read: impl FnOnce(&[u8]) -> T + Send) -> Result<Option<T>> {
        self.with_tables([buffer], |[bytes]| read(bytes))
    }

    #[inline]
    fn with_tables<const N: usize, T>(
        &self,
        tables: [Value; N],
        read: impl FnOnce([&[u8]; N]) -> T + Send,
    ) -> Result<Option<T>> {
        let mut contents: [&[u8]; N] = [&[]; N];
        for (bytes, table) in contents.iter_mut().zip(tables) {
            let Some(memory) = self.memory_of(table) else { return Ok(None) };
            // SAFETY: no JS runs until `read` returns, so the buffer stays attached and unchanged.
            *bytes = unsafe { &*memory };
        }
        Ok(Some(read(contents)))
    }

    #[inline]
    fn write_words(&self, buffer: Value, words: &[u32]) -> bool {
        let Some(memory) = self.memory_of(buffer) else { return false };
        // SAFETY: buffers are lent only to closures that cannot call this, so nothing else refers to it.
        let bytes = unsafe { &mut *memory };
        let Some(room) = bytes.get_mut(..size_of::<u32>() + size_of_val(words)) else { return false };
        let (length, rest) = room.split_at_mut(size_of::<u32>());
        length.copy_from_slice(&(words.len() as u32).to_ne_bytes());
        rest.copy_from_slice(cast_slice(words));
        true
    }

    fn has_own(&self, object: Value, key: Value) -> Result<bool> {
        receive(false, |out| napi!(self.napi_has_own_property(object.0, key.0, out))).or_else(|_| {
            // For a revoked proxy, `Array.isArray` throws too, and with the caller's own `TypeError`. If it does
            // not, the exception came from the proxy's handler, and is thrown again.
            let exception = self.catch()?;
            self.call_builtin("Array", "isArray", &[object])?;
            Err(self.throw(exception))
        })
    }

    fn get(&self, object: Value, key: Value) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_property(object.0, key.0, out)))
    }

    fn element(&self, array: Value, index: u32) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_element(array.0, index, out)))
    }

    fn define(&self, object: Value, key: Value, value: Value) -> Result<()> {
        self.define_as(object, key, value, writable | enumerable | configurable)
    }

    fn apply(&self, function: Value, this: Value, arguments: &[Value]) -> Result<Value<'_>> {
        let (count, start) = (arguments.len(), arguments.as_ptr().cast());
        self.make(|out| napi!(self.napi_call_function(this.0, function.0, count, start, out)))
    }

    fn is_true(&self, value: Value) -> Result<bool> {
        Ok(self.type_of(value) == Type::Boolean
            && receive(false, |out| napi!(self.napi_get_value_bool(value.0, out)))?)
    }

    #[inline]
    fn undefined(&self) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_undefined(out)))
    }

    #[inline]
    fn null(&self) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_null(out)))
    }

    #[inline]
    fn boolean(&self, value: bool) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_get_boolean(value, out)))
    }

    #[inline]
    fn number(&self, value: i32) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_create_int32(value, out)))
    }

    fn ascii_string(&self, text: &[u8]) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_create_string_latin1(text.as_ptr().cast(), text.len() as isize, out)))
    }

    fn utf16_string(&self, text: &[u16]) -> Result<Value<'_>> {
        self.make(|out| napi!(self.napi_create_string_utf16(text.as_ptr(), text.len() as isize, out)))
    }

    fn array(&self, values: &[Value]) -> Result<Value<'_>> {
        let array = self.make(|out| napi!(self.napi_create_array_with_length(values.len(), out)))?;
        for (index, value) in (0..).zip(values) {
            check(napi!(self.napi_set_element(array.0, index, value.0)))?;
        }
        Ok(array)
    }

    fn buffer(&self, bytes: &[u8]) -> Result<Value<'_>> {
        let mut start = null_mut();
        let buffer = self.make(|out| napi!(self.napi_create_arraybuffer(bytes.len(), &mut start, out)))?;
        if start.is_null() {
            return if bytes.is_empty() { Ok(buffer) } else { Err(Failure::OutOfMemory) };
        }
        // SAFETY: `start` is that of a new buffer of this length.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), start.cast(), bytes.len()) };
        Ok(buffer)
    }

    fn function(&self, name: &str, handler: &'static Handler) -> Result<Value<'_>> {
        let (text, length) = (NAME_IN_PROFILES.as_ptr().cast(), NAME_IN_PROFILES.len() as isize);
        let data = ptr::from_ref(handler).cast_mut().cast();
        let function =
            self.make(|out| napi!(self.napi_create_function(text, length, Some(enter), data, out)))?;
        self.define_as(function, self.string("name")?, self.string(name)?, configurable)?;
        Ok(function)
    }

    fn with_temporary_values<T: Send>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        let _scope = HandleScope(self, receive(null_mut(), |out| napi!(self.napi_open_handle_scope(out)))?);
        work()
    }

    fn throw(&self, exception: Value) -> Failure {
        check(napi!(self.napi_throw(exception.0))).err().unwrap_or(Failure::Thrown)
    }

    fn catch(&self) -> Result<Value<'_>> {
        if !receive(false, |out| napi!(self.napi_is_exception_pending(out)))? {
            return Err(Failure::Host);
        }
        self.make(|out| napi!(self.napi_get_and_clear_last_exception(out)))
    }
}

/// Closes on a panic too, since Node aborts if a callback leaves one open.
struct HandleScope<'a>(&'a Call, sys::napi_handle_scope);

impl Drop for HandleScope<'_> {
    fn drop(&mut self) {
        let Self(call, scope) = *self;
        napi!(call.napi_close_handle_scope(scope));
    }
}

impl Call {
    fn define_as(
        &self,
        object: Value,
        key: Value,
        value: Value,
        attributes: sys::napi_property_attributes,
    ) -> Result<()> {
        let property = sys::napi_property_descriptor {
            utf8name: null(),
            name: key.0,
            method: None,
            getter: None,
            setter: None,
            value: value.0,
            attributes,
            data: null_mut(),
        };
        check(napi!(self.napi_define_properties(object.0, 1, &property)))
    }

    /// `None` unless the value is an `ArrayBuffer`.
    #[inline]
    fn memory_of(&self, buffer: Value) -> Option<*mut [u8]> {
        if !self.is_buffer(buffer) {
            return None;
        }
        let (mut start, mut length) = (null_mut(), 0);
        check(napi!(self.napi_get_arraybuffer_info(buffer.0, &mut start, &mut length))).ok()?;
        let (start, length) = if start.is_null() { (ptr::dangling_mut(), 0) } else { (start.cast(), length) };
        Some(ptr::slice_from_raw_parts_mut(start, length))
    }
}
