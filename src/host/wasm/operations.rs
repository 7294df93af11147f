//! Each operation as calls of the imports.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use super::tables::{self, Contents};
use super::{
    Batch, Call, FALSE, GLOBAL, Handle, NULL, THIS, THROWN, TRUE, UNDEFINED, Unit, imports, type_from,
};
use crate::host::{Failure, Handler, Host, Result, Strings, Type, Value};
use scopes::raw::store::list::ScopeList;

/// The arguments of a usual call, which then allocates nothing.
const FIRST_HANDLES: &[Value; 64] = &{
    let (mut values, mut handle) = ([Value(0, PhantomData); 64], 0);
    while handle < values.len() {
        values[handle].0 = handle as Handle;
        handle += 1;
    }
    values
};

impl Host for Call {
    fn this(&self) -> Value<'_> {
        self.value(THIS)
    }

    #[inline]
    fn first(&self) -> [Value<'_>; 2] {
        [
            self.value(if self.count > 0 { 0 } else { UNDEFINED }),
            self.value(if self.count > 1 { 1 } else { UNDEFINED }),
        ]
    }

    #[inline]
    fn with_arguments<'a, T>(&'a self, work: impl FnOnce(&[Value<'a>]) -> Result<T>) -> Result<T> {
        let many: Vec<_>;
        work(match FIRST_HANDLES.get(..self.count as usize) {
            Some(few) => few,
            None => {
                many = (0..self.count).map(|handle| self.value(handle)).collect();
                &many
            }
        })
    }

    fn global(&self) -> Result<Value<'_>> {
        Ok(self.value(GLOBAL))
    }

    #[inline]
    fn type_of(&self, value: Value) -> Type {
        type_from(imports::type_of(value.0))
    }

    fn is_buffer(&self, value: Value) -> bool {
        imports::byte_length(value.0) >= 0.0
    }

    fn array_length(&self, value: Value) -> Result<Option<f64>> {
        let length = self.checked(imports::array_length(value.0))?;
        Ok((self.type_of(length) == Type::Number).then(|| imports::read_number(length.0)))
    }

    #[inline]
    fn read_number(&self, number: Value) -> Result<f64> {
        Ok(imports::read_number(number.0))
    }

    fn string_length(&self, string: Value) -> Result<usize> {
        usize::try_from(imports::string_length(string.0)).map_err(|_| Failure::Malformed)
    }

    #[inline]
    fn short_string<'r>(&self, string: Value, room: &'r mut [MaybeUninit<Unit>]) -> Option<&'r [Unit]> {
        let start = room.as_mut_ptr().cast();
        // SAFETY: JS writes within `room`, and gives a length only if it has written that many bytes.
        unsafe {
            let length = usize::try_from(imports::copy_ascii(string.0, start, room.len())).ok()?;
            Some(std::slice::from_raw_parts(start, length.min(room.len())))
        }
    }

    fn copy_strings<'a>(
        &'a self,
        strings: Strings<'a, '_>,
        list: &mut ScopeList,
        batch: &mut Batch,
        mut other: impl FnMut(u32, Value<'a>, Type) -> Result<()>,
    ) -> Result<bool> {
        batch.copy(strings, list, &mut other)
    }

    fn with_bytes<T>(&self, buffer: Value, read: impl FnOnce(&[u8]) -> T + Send) -> Result<Option<T>> {
        self.is_buffer(buffer).then(|| Ok(read(Contents::of(buffer.0)?.bytes()))).transpose()
    }

    #[inline]
    fn with_tables<const N: usize, T>(
        &self,
        tables: [Value; N],
        read: impl FnOnce([&[u8]; N]) -> T + Send,
    ) -> Result<Option<T>> {
        tables::with(tables.map(|table| table.0), read)
    }

    fn write_words(&self, buffer: Value, words: &[u32]) -> bool {
        // SAFETY: JS only reads the slice.
        unsafe { imports::write_words(buffer.0, words.as_ptr(), words.len()) }
    }

    fn has_own(&self, object: Value, key: Value) -> Result<bool> {
        self.is_true(self.checked(imports::has_own(object.0, key.0))?)
    }

    fn get(&self, object: Value, key: Value) -> Result<Value<'_>> {
        self.checked(imports::get(object.0, key.0))
    }

    fn element(&self, array: Value, index: u32) -> Result<Value<'_>> {
        self.checked(imports::element(array.0, index))
    }

    fn define(&self, object: Value, key: Value, value: Value) -> Result<()> {
        self.checked(imports::define(object.0, key.0, value.0)).map(drop)
    }

    fn apply(&self, function: Value, this: Value, arguments: &[Value]) -> Result<Value<'_>> {
        self.checked(imports::apply(function.0, this.0, self.array(arguments)?.0))
    }

    fn is_true(&self, value: Value) -> Result<bool> {
        Ok(value.0 == TRUE)
    }

    fn undefined(&self) -> Result<Value<'_>> {
        Ok(self.value(UNDEFINED))
    }

    fn null(&self) -> Result<Value<'_>> {
        Ok(self.value(NULL))
    }

    fn boolean(&self, value: bool) -> Result<Value<'_>> {
        Ok(self.value(if value { TRUE } else { FALSE }))
    }

    fn number(&self, value: i32) -> Result<Value<'_>> {
        Ok(self.value(imports::make_number(value)))
    }

    fn ascii_string(&self, text: &[u8]) -> Result<Value<'_>> {
        // SAFETY: JS only reads the slice.
        Ok(self.value(unsafe { imports::make_string(text.as_ptr(), text.len(), 1) }))
    }

    fn utf16_string(&self, text: &[u16]) -> Result<Value<'_>> {
        // SAFETY: JS only reads the slice.
        Ok(self.value(unsafe { imports::make_string(text.as_ptr().cast(), text.len(), 2) }))
    }

    fn array(&self, values: &[Value]) -> Result<Value<'_>> {
        // SAFETY: JS only reads the slice.
        Ok(self.value(unsafe { imports::make_array(values.as_ptr(), values.len()) }))
    }

    fn buffer(&self, bytes: &[u8]) -> Result<Value<'_>> {
        // SAFETY: JS only reads the slice.
        Ok(self.value(unsafe { imports::make_buffer(bytes.as_ptr(), bytes.len()) }))
    }

    fn function(&self, name: &str, handler: &'static Handler) -> Result<Value<'_>> {
        let (name, address) = (self.string(name)?, std::ptr::from_ref(handler).expose_provenance());
        // SAFETY: the handler is static, so its address holds in this instance and in every later one.
        Ok(self.value(unsafe { imports::make_function(name.0, address) }))
    }

    fn throw(&self, exception: Value) -> Failure {
        imports::raise(exception.0);
        Failure::Thrown
    }

    fn catch(&self) -> Result<Value<'_>> {
        match imports::rescue() {
            THROWN => Err(Failure::Host),
            exception => Ok(self.value(exception)),
        }
    }
}
