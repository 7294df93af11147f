//! Copies all the strings of a call out of JS at once: as bytes if they are ASCII, and else as UTF-16.

use super::{Handle, UNDEFINED, imports, type_from};
use crate::host::{Failure, Result, Strings, Type, Value};
use scopes::raw::store::list::ScopeList;

/// For each value, `join` writes `type << END_BITS | end`.
const END_BITS: u32 = 28;

#[derive(Default)]
pub struct Batch {
    /// Only its capacity is used. It rarely moves, so JS can keep its view of it.
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Batch {
    /// How many bytes of memory this holds on to.
    pub fn footprint(&self) -> usize {
        self.bytes.capacity()
    }

    pub(super) fn copy<'a>(
        &mut self,
        Strings { values, mixed, most_characters }: Strings<'a, '_>,
        list: &mut ScopeList,
        other: &mut dyn FnMut(u32, Value<'a>, Type) -> Result<()>,
    ) -> Result<bool> {
        self.ends.resize(values.len(), 0);
        // SAFETY: there is an end for each value.
        let joined =
            unsafe { imports::join(values.as_ptr(), values.len(), self.ends.as_mut_ptr(), most_characters) };
        if joined == UNDEFINED {
            return Ok(false);
        }
        for (position, end) in self.ends.iter_mut().enumerate() {
            if *end >> END_BITS == 0 {
                continue;
            }
            if position >= mixed {
                return Err(Failure::Malformed);
            }
            other(position as u32, values[position], type_from(*end >> END_BITS))?;
            *end &= (1 << END_BITS) - 1;
        }
        self.append(joined, list).map(|()| true)
    }

    fn append(&mut self, joined: Handle, list: &mut ScopeList) -> Result<()> {
        let length = self.ends.last().map_or(0, |end| *end as usize);
        list.try_reserve(length)
            .and_then(|()| self.bytes.try_reserve(length))
            .map_err(|_| Failure::OutOfMemory)?;
        // SAFETY: JS writes within the capacity, and gives a length only if it has written that many bytes.
        unsafe {
            if imports::copy_ascii(joined, self.bytes.as_mut_ptr(), self.bytes.capacity()) == length as i32 {
                list.extend_ascii(std::slice::from_raw_parts(self.bytes.as_ptr(), length), &self.ends);
                return Ok(());
            }
        }
        let mut units = vec![0; length];
        // SAFETY: JS writes within `units`.
        unsafe { imports::copy_units(joined, units.as_mut_ptr(), length) };
        list.extend_utf16(&units, &self.ends);
        Ok(())
    }
}
