//! What js/engine/imports.js provides. Each serves the operation of `Host` with a like name, and `raise` and
//! `rescue` are `throw` and `catch`. The unsafe ones use the address that they are given.

use super::Handle;
use crate::host::Value;

#[link(wasm_import_module = "js")]
unsafe extern "C" {
    pub safe fn type_of(value: Handle) -> u32;
    pub safe fn byte_length(value: Handle) -> f64;
    pub safe fn array_length(value: Handle) -> Handle;
    pub safe fn read_number(value: Handle) -> f64;
    pub safe fn string_length(value: Handle) -> i32;
    pub safe fn table_id(value: Handle) -> f64;
    pub safe fn seed(index: u32) -> u32;

    pub safe fn has_own(object: Handle, key: Handle) -> Handle;
    pub safe fn get(object: Handle, key: Handle) -> Handle;
    pub safe fn element(array: Handle, index: u32) -> Handle;
    pub safe fn define(object: Handle, key: Handle, value: Handle) -> Handle;
    pub safe fn apply(function: Handle, this: Handle, arguments: Handle) -> Handle;
    pub safe fn raise(exception: Handle);
    pub safe fn rescue() -> Handle;

    pub safe fn make_number(value: i32) -> Handle;
    /// JS passes `handler` back to `enter`, which calls what is at that address.
    pub fn make_function(name: Handle, handler: usize) -> Handle;
    pub fn make_string(start: *const u8, length: usize, unit_size: usize) -> Handle;
    pub fn make_array(start: *const Value, length: usize) -> Handle;
    pub fn make_buffer(start: *const u8, length: usize) -> Handle;

    pub fn join(start: *const Value, length: usize, ends: *mut u32, most: usize) -> Handle;
    pub fn copy_ascii(string: Handle, start: *mut u8, room: usize) -> i32;
    pub fn copy_units(string: Handle, start: *mut u16, length: usize);
    pub fn copy_bytes(buffer: Handle, start: *mut u8, length: usize);
    pub fn write_words(buffer: Handle, start: *const u32, length: usize) -> bool;
    pub fn panicked(start: *const u8, length: usize);
}
