//! All of the addon's unsafe code: plain Node-API callbacks, and access to strings and buffers
//! without allocation. napi-rs's generated wrappers cost more than a whole scope check.
//!
//! A `Call` and an `Unknown` hold handles that are live on this thread until the callback returns,
//! which their lifetimes enforce. The comments below take that as given.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, null_mut};

use napi::{Env, JsValue, Result, Unknown, check_status, sys};

use super::error;

pub type Handler = for<'a> fn(&'a Call) -> Result<Unknown<'a>>;

/// No function takes more by position.
const FIRST_ARGUMENTS: usize = 2;

pub struct Call {
    pub env: Env,
    info: sys::napi_callback_info,
    this: sys::napi_value,
    first: [sys::napi_value; FIRST_ARGUMENTS],
    count: usize,
}

pub fn function<'a>(env: &'a Env, name: &str, handler: &'static Handler) -> Result<Unknown<'a>> {
    let mut function = null_mut();
    let data = ptr::from_ref(handler).cast_mut().cast();
    // SAFETY: the name comes with its length, and `data` is static and is only ever read.
    unsafe {
        let (name, length) = (name.as_ptr().cast(), name.len() as isize);
        check_status!(sys::napi_create_function(env.raw(), name, length, Some(enter), data, &mut function))?;
        Ok(Unknown::from_raw_unchecked(env.raw(), function))
    }
}

unsafe extern "C" fn enter(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    let first = [null_mut(); FIRST_ARGUMENTS];
    let mut call = Call { env: Env::from_raw(env), info, this: null_mut(), first, count: FIRST_ARGUMENTS };
    let mut data = null_mut();
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        // SAFETY: `first` has room for `count` values, and `data` is the handler that `function` stored.
        let handler = unsafe {
            let first = call.first.as_mut_ptr();
            check_status!(sys::napi_get_cb_info(
                env,
                info,
                &mut call.count,
                first,
                &mut call.this,
                &mut data
            ))?;
            *data.cast::<Handler>()
        };
        handler(&call).map(|value| value.raw())
    }));
    match outcome {
        Ok(Ok(value)) => return value,
        Ok(Err(failure)) => error::ensure_thrown(&call.env, &failure.reason),
        Err(panic) => error::ensure_thrown(&call.env, error::panic_message(&*panic)),
    }
    null_mut()
}

impl Call {
    #[inline]
    fn value(&self, raw: sys::napi_value) -> Unknown<'_> {
        // SAFETY: every caller passes a handle that Node-API gave to this call.
        unsafe { Unknown::from_raw_unchecked(self.env.raw(), raw) }
    }

    #[inline]
    pub fn this(&self) -> Unknown<'_> {
        self.value(self.this)
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The first two arguments, `undefined` where they are missing.
    #[inline]
    pub fn first(&self) -> [Unknown<'_>; FIRST_ARGUMENTS] {
        self.first.map(|raw| self.value(raw))
    }

    #[inline(always)]
    pub fn with_arguments<'a, T>(&'a self, work: impl FnOnce(Arguments<'a, '_>) -> Result<T>) -> Result<T> {
        let mut few = [MaybeUninit::<sys::napi_value>::uninit(); 128];
        let mut many;
        let arguments = match self.first.get(..self.count) {
            Some(all) => all,
            None => {
                let room = match few.get_mut(..self.count) {
                    Some(room) => room,
                    None => {
                        many = Box::new_uninit_slice(self.count);
                        &mut many[..]
                    }
                };
                let (start, mut count) = (room.as_mut_ptr().cast(), room.len());
                // SAFETY: Node-API fills exactly the `count` places that `room` has.
                unsafe {
                    check_status!(sys::napi_get_cb_info(
                        self.env.raw(),
                        self.info,
                        &mut count,
                        start,
                        null_mut(),
                        null_mut()
                    ))?;
                    std::slice::from_raw_parts(start, room.len())
                }
            }
        };
        work(Arguments { call: self, handles: arguments })
    }
}

pub struct Arguments<'a, 'list> {
    call: &'a Call,
    handles: &'list [sys::napi_value],
}

impl<'a> Arguments<'a, '_> {
    #[inline(always)]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Unknown<'a>> + ExactSizeIterator {
        self.handles.iter().map(|raw| self.call.value(*raw))
    }
}

/// The length in UTF-16 code units; `None` if the value is not a string.
#[inline]
pub fn string_length(value: Unknown) -> Option<usize> {
    let mut length = 0;
    // SAFETY: with a null buffer Node-API only writes the length.
    let status = unsafe {
        sys::napi_get_value_string_utf16(value.value().env, value.raw(), null_mut(), 0, &mut length)
    };
    (status == sys::Status::napi_ok).then_some(length)
}

pub enum Refusal {
    NoRoom,
    NotAString,
}

#[inline(always)]
pub fn copy_string<'a>(
    value: Unknown,
    room: &'a mut [MaybeUninit<u16>],
) -> std::result::Result<&'a [u16], Refusal> {
    let (start, mut length) = (room.as_mut_ptr().cast(), 0);
    // SAFETY: Node-API writes within `room`, and has initialized `length` units when it succeeds.
    unsafe {
        match sys::napi_get_value_string_utf16(value.value().env, value.raw(), start, room.len(), &mut length)
        {
            // One place is kept for a terminator, so a string that fills the rest may have gone on.
            sys::Status::napi_ok if length < room.len().saturating_sub(1) => {
                Ok(std::slice::from_raw_parts(start, length))
            }
            sys::Status::napi_ok => Err(Refusal::NoRoom),
            _ => Err(Refusal::NotAString),
        }
    }
}

/// Appends strings, and where each ends, in the capacity that the vectors already have. Stops at the
/// first value that does not come whole, and returns it and why.
#[inline(always)]
pub fn append_strings<'a>(
    values: &mut impl Iterator<Item = Unknown<'a>>,
    units: &mut Vec<u16>,
    ends: &mut Vec<u32>,
) -> Option<(Unknown<'a>, Refusal)> {
    // The lengths stay in registers until the end, which takes a tenth off a large call.
    let (mut unit_count, mut end_count) = (units.len(), ends.len());
    let mut room = units.spare_capacity_mut();
    let mut end_places = ends.spare_capacity_mut().iter_mut();
    let stop = loop {
        let Some(value) = values.next() else { break None };
        let Some(end) = end_places.next() else { break Some((value, Refusal::NoRoom)) };
        let length = match copy_string(value, room) {
            Ok(copied) => copied.len(),
            Err(refusal) => break Some((value, refusal)),
        };
        room = &mut room[length..];
        (unit_count, end_count) = (unit_count + length, end_count + 1);
        end.write(unit_count as u32);
    };
    // SAFETY: the spare capacity of each vector was just initialized, in order, up to these lengths.
    unsafe {
        units.set_len(unit_count);
        ends.set_len(end_count);
    }
    stop
}

/// `None` if the value is not a number. Other numbers wrap, as with `>>> 0`.
#[inline]
pub fn word(value: Unknown) -> Option<u32> {
    let mut word = 0;
    // SAFETY: Node-API checks the type, and writes one `u32`.
    let status = unsafe { sys::napi_get_value_uint32(value.value().env, value.raw(), &mut word) };
    (status == sys::Status::napi_ok).then_some(word)
}

/// Lends the bytes of an `ArrayBuffer`; `None` for any other value.
///
/// `use_bytes` is `Send` so that it can hold no JS handle: it cannot run JS, which could detach the
/// buffer, nor borrow a buffer a second time.
#[inline]
pub fn with_bytes<T>(value: Unknown, use_bytes: impl FnOnce(&mut [u8]) -> T + Send) -> Option<T> {
    // This leaves out `SharedArrayBuffer`, which another thread could write to.
    if !value.is_arraybuffer().ok()? {
        return None;
    }
    let (mut start, mut length) = (null_mut(), 0);
    // SAFETY: Node-API gives the buffer's own start and length, and nothing else reaches it meanwhile.
    let bytes = unsafe {
        check_status!(sys::napi_get_arraybuffer_info(
            value.value().env,
            value.raw(),
            &mut start,
            &mut length
        ))
        .ok()?;
        if start.is_null() { &mut [] } else { std::slice::from_raw_parts_mut(start.cast(), length) }
    };
    Some(use_bytes(bytes))
}

/// Runs `work` although an exception may be on its way, and then sends that exception on.
pub fn despite_exception(env: &Env, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let (mut pending, mut exception) = (false, null_mut());
    // SAFETY: each call writes one value, and `exception` is a live handle once the second succeeds.
    let exception = unsafe {
        check_status!(sys::napi_is_exception_pending(env.raw(), &mut pending))?;
        check_status!(sys::napi_get_and_clear_last_exception(env.raw(), &mut exception))?;
        Unknown::from_raw_unchecked(env.raw(), exception)
    };
    work()?;
    if pending { env.throw(exception) } else { Ok(()) }
}

/// For the text of a very large call, where page faults would otherwise take a sixth of the time.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn prefer_huge_pages(room: &mut [MaybeUninit<u8>]) {
    #[cfg(target_os = "linux")]
    if room.len() >= 16 << 20 {
        const HUGE_PAGE: usize = 2 << 20;
        let start = room.as_ptr().align_offset(HUGE_PAGE);
        let pages = &mut room[start..];
        let length = pages.len() / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is memory of our own, and this advice leaves its contents as they are.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}
