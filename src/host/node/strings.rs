//! Copies strings out of JS as UTF-16, and encodes them a batch at a time.

use std::mem::MaybeUninit;

use napi::sys;

use super::{Call, receive};
use crate::host::{Failure, Host, Result, Strings, Type, Value};
use scopes::raw::store::list::ScopeList;

/// A batch fits the processor's first cache.
const BATCH_UNITS: usize = 8192;
const BATCH_STRINGS: usize = 512;

pub struct Batch {
    /// Only its capacity is used.
    units: Vec<u16>,
    ends: [u32; BATCH_STRINGS],
}

impl Default for Batch {
    fn default() -> Self {
        Self { units: Vec::with_capacity(BATCH_UNITS), ends: [0; BATCH_STRINGS] }
    }
}

impl Batch {
    /// How many bytes of memory this holds on to.
    #[inline]
    pub fn footprint(&self) -> usize {
        size_of::<u16>() * self.units.capacity()
    }

    #[inline(always)]
    pub(super) fn copy<'a>(
        &mut self,
        call: &'a Call,
        Strings { values, mixed, most_characters }: Strings<'a, '_>,
        list: &mut ScopeList,
        mut other: impl FnMut(u32, Value<'a>, Type) -> Result<()>,
    ) -> Result<bool> {
        let (mut next, mut characters_left) = (0, most_characters);
        while next < values.len() {
            let (start, mut length) = (next, 0usize);
            let mut room = self.units.spare_capacity_mut();
            for (value, end) in values[start..].iter().zip(&mut self.ends) {
                let kind = if next < mixed { call.type_of(*value) } else { Type::String };
                if kind != Type::String {
                    other(next as u32, *value, kind)?;
                } else {
                    let Some(copied) =
                        call.copy_units(*value, room).map_err(|_| Failure::Malformed)?.map(<[u16]>::len)
                    else {
                        break;
                    };
                    room = &mut room[copied..];
                    length = length.wrapping_add(copied);
                }
                *end = length as u32;
                next += 1;
            }
            if next == start {
                let length = call.string_length(values[next])?;
                if length > characters_left {
                    return Ok(false);
                }
                self.make_room(length)?;
                continue;
            }
            let Some(left) = characters_left.checked_sub(length) else { return Ok(false) };
            characters_left = left;
            // SAFETY: the strings of this batch were just written there, end to end.
            let units = unsafe { std::slice::from_raw_parts(self.units.as_ptr(), length) };
            list.try_reserve(length).map_err(|_| Failure::OutOfMemory)?;
            list.extend_utf16(units, &self.ends[..next - start]);
        }
        Ok(true)
    }

    #[cold]
    fn make_room(&mut self, length: usize) -> Result<()> {
        // Two places more let `copy_units` see that the string ended.
        if self.units.capacity() >= length + 2 {
            return Err(Failure::Host);
        }
        self.units.try_reserve_exact(length + 2).map_err(|_| Failure::OutOfMemory)
    }
}

impl Call {
    /// `None` if the string may not have come whole.
    #[inline(always)]
    pub(super) fn copy_units<'r>(
        &self,
        string: Value,
        room: &'r mut [MaybeUninit<u16>],
    ) -> Result<Option<&'r [u16]>> {
        let start = room.as_mut_ptr().cast();
        // SAFETY: Node-API writes within `room`, and has initialized `length` units when it succeeds.
        unsafe {
            let length = receive(0, |out| {
                sys::napi_get_value_string_utf16(self.env, string.0, start, room.len(), out)
            })?;
            // One place is kept for a terminator, so a string that fills the rest may have gone on.
            Ok((length < room.len().saturating_sub(1))
                .then(|| std::slice::from_raw_parts(start.cast_const(), length)))
        }
    }
}
