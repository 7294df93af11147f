//! Each operation as Node-API calls.

use std::mem::MaybeUninit;
use std::ptr::{self, null, null_mut};

use bytemuck::cast_slice;
use napi::sys;
use napi::sys::PropertyAttributes::{configurable, enumerable, writable};

use super::{Batch, Call, Unit, check, enter, receive};
use crate::host::{Failure, Handler, Host, Result, Strings, Type, Value};
use scopes::raw::store::list::ScopeList;

/// V8's profiler tells native functions apart by their address, and those of all addons have the same one. So it
/// gives every call the name of whichever function it saw last.
const NAME_IN_PROFILES: &str = "(native call)";

impl Host for Call {
    #[inline]
    fn this(&self) -> Value<'_> {
        // SAFETY: Node-API gave out the receiver for this call.
        unsafe { self.value(self.this) }
    }

    #[inline]
    fn first(&self) -> [Value<'_>; 2] {
        // SAFETY: Node-API gave out both for this call, with `undefined` for a missing one.
        self.first.map(|handle| unsafe { self.value(handle) })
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
            // SAFETY: `room` has space for `count` handles, and the other outputs may be null.
            check(unsafe {
                sys::napi_get_cb_info(self.env, self.info, &mut count, start.cast(), null_mut(), null_mut())
            })?;
            // SAFETY: Node-API has filled every place in `room`, and a `Value` is only its handle.
            unsafe { std::slice::from_raw_parts(start.cast(), room.len()) }
        };
        work(arguments)
    }

    fn global(&self) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_get_global(self.env, out)) }
    }

    #[inline(always)]
    fn type_of(&self, value: Value) -> Type {
        use sys::ValueType as Code;
        // SAFETY: any live value has a type, and `out` has room for it.
        match receive(Code::napi_undefined, |out| unsafe { sys::napi_typeof(self.env, value.0, out) }) {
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
        // SAFETY: any live value may be tested, and `out` has room for the flag.
        receive(false, |out| unsafe { sys::napi_is_arraybuffer(self.env, value.0, out) }).unwrap_or(false)
    }

    fn array_length(&self, value: Value) -> Result<Option<f64>> {
        // SAFETY: any live value may be tested, and `out` has room for the flag.
        if receive(false, |out| unsafe { sys::napi_is_array(self.env, value.0, out) })? {
            // SAFETY: the value is an array, and `out` has room for its length.
            return receive(0, |out| unsafe { sys::napi_get_array_length(self.env, value.0, out) })
                .map(|n| Some(n.into()));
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
        // SAFETY: Node-API checks the type, and `out` has room for the number.
        receive(0.0, |out| unsafe { sys::napi_get_value_double(self.env, number.0, out) })
    }

    #[inline]
    fn string_length(&self, string: Value) -> Result<usize> {
        // SAFETY: Node-API checks the type. Given no buffer, it writes only the length.
        receive(0, |out| unsafe { sys::napi_get_value_string_utf16(self.env, string.0, null_mut(), 0, out) })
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
        other: impl FnMut(u32, Value<'a>, Type) -> Result<()>,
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
        // SAFETY: Node-API checks both types. A proxy may run JS, but no buffer is lent out.
        receive(false, |out| unsafe { sys::napi_has_own_property(self.env, object.0, key.0, out) }).or_else(
            |_| {
                // For a revoked proxy, `Array.isArray` throws too, and with the caller's own `TypeError`. If it does
                // not, the exception came from the proxy's handler, and is thrown again.
                let exception = self.catch()?;
                self.call_builtin("Array", "isArray", &[object])?;
                Err(self.throw(exception))
            },
        )
    }

    fn get(&self, object: Value, key: Value) -> Result<Value<'_>> {
        // SAFETY: Node-API checks the object's type. A getter may run JS, but no buffer is lent out.
        unsafe { self.make(|out| sys::napi_get_property(self.env, object.0, key.0, out)) }
    }

    fn element(&self, array: Value, index: u32) -> Result<Value<'_>> {
        // SAFETY: Node-API checks the type and the index. A getter may run JS, but no buffer is lent out.
        unsafe { self.make(|out| sys::napi_get_element(self.env, array.0, index, out)) }
    }

    fn define(&self, object: Value, key: Value, value: Value) -> Result<()> {
        self.define_as(object, key, value, writable | enumerable | configurable)
    }

    fn apply(&self, function: Value, this: Value, arguments: &[Value]) -> Result<Value<'_>> {
        let (count, start) = (arguments.len(), arguments.as_ptr().cast());
        // SAFETY: a `Value` is only its handle, so `start` is `count` handles. No buffer is lent out.
        unsafe { self.make(|out| sys::napi_call_function(self.env, this.0, function.0, count, start, out)) }
    }

    fn is_true(&self, value: Value) -> Result<bool> {
        // SAFETY: Node-API checks the type, and `out` has room for the flag.
        let read = |out| unsafe { sys::napi_get_value_bool(self.env, value.0, out) };
        Ok(self.type_of(value) == Type::Boolean && receive(false, read)?)
    }

    #[inline]
    fn undefined(&self) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_get_undefined(self.env, out)) }
    }

    #[inline]
    fn null(&self) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_get_null(self.env, out)) }
    }

    #[inline]
    fn boolean(&self, value: bool) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_get_boolean(self.env, value, out)) }
    }

    #[inline]
    fn number(&self, value: i32) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_create_int32(self.env, value, out)) }
    }

    fn ascii_string(&self, text: &[u8]) -> Result<Value<'_>> {
        // SAFETY: Node-API copies `text`, and reads no further than its length.
        unsafe {
            self.make(|out| {
                sys::napi_create_string_latin1(self.env, text.as_ptr().cast(), text.len() as isize, out)
            })
        }
    }

    fn utf16_string(&self, text: &[u16]) -> Result<Value<'_>> {
        // SAFETY: the same, and the length counts code units.
        unsafe {
            self.make(|out| sys::napi_create_string_utf16(self.env, text.as_ptr(), text.len() as isize, out))
        }
    }

    fn array(&self, values: &[Value]) -> Result<Value<'_>> {
        // SAFETY: `out` has room for a handle.
        let array =
            unsafe { self.make(|out| sys::napi_create_array_with_length(self.env, values.len(), out)) }?;
        for (index, value) in (0..).zip(values) {
            // SAFETY: the array is new and both handles are live.
            check(unsafe { sys::napi_set_element(self.env, array.0, index, value.0) })?;
        }
        Ok(array)
    }

    fn buffer(&self, bytes: &[u8]) -> Result<Value<'_>> {
        let mut start = null_mut();
        // SAFETY: `start` has room for a pointer, and `out` for a handle.
        let buffer =
            unsafe { self.make(|out| sys::napi_create_arraybuffer(self.env, bytes.len(), &mut start, out)) }?;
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
            // SAFETY: the name and the handler are static, and `enter` reads `data` as a `Handler`.
            unsafe { self.make(|out| sys::napi_create_function(self.env, text, length, Some(enter), data, out)) }?;
        self.define_as(function, self.string("name")?, self.string(name)?, configurable)?;
        Ok(function)
    }

    fn throw(&self, exception: Value) -> Failure {
        // SAFETY: any live value may be thrown.
        check(unsafe { sys::napi_throw(self.env, exception.0) }).err().unwrap_or(Failure::Thrown)
    }

    fn catch(&self) -> Result<Value<'_>> {
        // SAFETY: `out` has room for the flag.
        if !receive(false, |out| unsafe { sys::napi_is_exception_pending(self.env, out) })? {
            return Err(Failure::Host);
        }
        // SAFETY: `out` has room for a handle.
        unsafe { self.make(|out| sys::napi_get_and_clear_last_exception(self.env, out)) }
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
        // SAFETY: there is one descriptor, whose handles are live and whose other pointers may be null.
        check(unsafe { sys::napi_define_properties(self.env, object.0, 1, &property) })
    }

    /// `None` unless the value is an `ArrayBuffer`.
    #[inline]
    fn memory_of(&self, buffer: Value) -> Option<*mut [u8]> {
        if !self.is_buffer(buffer) {
            return None;
        }
        let (mut start, mut length) = (null_mut(), 0);
        // SAFETY: the value is an `ArrayBuffer`, and the outputs have room for a pointer and a length.
        check(unsafe { sys::napi_get_arraybuffer_info(self.env, buffer.0, &mut start, &mut length) }).ok()?;
        let (start, length) = if start.is_null() { (ptr::dangling_mut(), 0) } else { (start.cast(), length) };
        Some(ptr::slice_from_raw_parts_mut(start, length))
    }
}
