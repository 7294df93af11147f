//! Many scopes in one run of bytes.
//!
//! Each UTF-16 code unit is written alone in the style of UTF-8, surrogates too (CESU-8). That keeps
//! equality, prefixes and order exactly as JS has them, and makes a valid scope plain ASCII. A string from Rust
//! stays UTF-8, which differs only past U+FFFF.

use std::collections::TryReserveError;
use std::ops::Range;

use super::table::{Reader, Writer};

/// A borrowed list of scopes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scopes<'a> {
    text: &'a [u8],
    /// Scope `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: &'a [u32],
}

impl<'a> Scopes<'a> {
    #[inline]
    pub(crate) fn new(text: &'a [u8], bounds: &'a [u32]) -> Self {
        Self { text, bounds }
    }

    /// How many scopes it has.
    #[inline]
    pub fn len(self) -> u32 {
        self.bounds.len().saturating_sub(1) as u32
    }

    /// Whether it has none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The scope at `position`; empty if the list, which may come from outside, has no such scope.
    #[inline]
    pub fn get(self, position: u32) -> &'a [u8] {
        match self.bounds.get(position as usize..) {
            Some([start, end, ..]) => self.between(*start, *end),
            _ => &[],
        }
    }

    /// Each scope in turn.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = &'a [u8]> {
        self.bounds.windows(2).map(move |pair| self.between(pair[0], pair[1]))
    }

    /// False only if no scope has this byte.
    pub(crate) fn has_byte(self, byte: u8) -> bool {
        self.text.contains(&byte)
    }

    /// The scopes at `positions`, numbered from 0 again.
    #[inline]
    pub fn slice(self, positions: Range<u32>) -> Self {
        let bounds = self.bounds.get(positions.start as usize..=positions.end as usize);
        Self { text: self.text, bounds: bounds.unwrap_or_default() }
    }

    pub(crate) fn write(self, table: &mut Writer) {
        table.section(self.text);
        table.section(self.bounds);
    }

    #[inline]
    pub(crate) fn read(table: &mut Reader<'a>) -> Option<Self> {
        Some(Self { text: table.section()?, bounds: table.section()? })
    }

    #[inline]
    fn between(self, start: u32, end: u32) -> &'a [u8] {
        self.text.get(start as usize..end as usize).unwrap_or_default()
    }
}

/// An owned list of scopes. Callers keep within [`crate::Limit::Characters`], so offsets fit `u32`.
#[derive(Debug)]
pub struct ScopeList {
    text: Vec<u8>,
    bounds: Vec<u32>,
}

impl Default for ScopeList {
    fn default() -> Self {
        Self { text: Vec::new(), bounds: vec![0] }
    }
}

impl ScopeList {
    /// Lends the scopes.
    #[inline]
    pub fn scopes(&self) -> Scopes<'_> {
        Scopes { text: &self.text, bounds: &self.bounds }
    }

    /// Appends a scope that is already encoded, and gives its position.
    pub fn push(&mut self, scope: &[u8]) -> u32 {
        let position = self.scopes().len();
        self.text.extend_from_slice(scope);
        self.bounds.push(self.text.len() as u32);
        position
    }

    /// Empties it, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.bounds.truncate(1);
    }

    /// Makes room for this much more ASCII text.
    pub fn try_reserve(&mut self, characters: usize) -> Result<(), TryReserveError> {
        self.text.try_reserve(characters)
    }

    /// How many bytes of memory the list holds on to.
    #[inline]
    pub fn footprint(&self) -> usize {
        self.text.capacity() + size_of::<u32>() * self.bounds.capacity()
    }

    /// Appends the ASCII strings that lie end to end in `text` and stop at `ends`.
    pub fn extend_ascii(&mut self, text: &[u8], ends: &[u32]) {
        let offset = self.text.len() as u32;
        self.text.extend_from_slice(text);
        self.bounds.extend(ends.iter().map(|end| end.wrapping_add(offset)));
    }

    /// Appends the strings that lie end to end in `units` and stop at `ends`.
    #[inline]
    pub fn extend_utf16(&mut self, units: &[u16], ends: &[u32]) {
        let offset = self.text.len();
        // Nearly always the text is ASCII, and one pass both narrows it and finds that out.
        let mut bits = 0;
        self.text.extend(units.iter().map(|unit| {
            bits |= unit;
            *unit as u8
        }));
        if bits < 0x80 {
            self.bounds.extend(ends.iter().map(|end| end.wrapping_add(offset as u32)));
            return;
        }
        self.text.truncate(offset);
        let mut start = 0;
        for end in ends.iter().map(|end| *end as usize) {
            units[start..end].iter().for_each(|unit| encode(*unit, &mut self.text));
            self.bounds.push(self.text.len() as u32);
            start = end;
        }
    }
}

impl<S: AsRef<[u8]>> FromIterator<S> for ScopeList {
    fn from_iter<I: IntoIterator<Item = S>>(scopes: I) -> Self {
        let mut list = Self::default();
        for scope in scopes {
            list.push(scope.as_ref());
        }
        list
    }
}

/// Encodes into `room`; `None` if the scope is not ASCII or does not fit.
#[inline]
pub fn narrow_ascii<'a>(units: &[impl Copy + Into<u16>], room: &'a mut [u8]) -> Option<&'a [u8]> {
    let bytes = room.get_mut(..units.len())?;
    let mut bits = 0;
    for (byte, unit) in bytes.iter_mut().zip(units) {
        let unit: u16 = (*unit).into();
        bits |= unit;
        *byte = unit as u8;
    }
    (bits < 0x80).then_some(bytes)
}

fn encode(unit: u16, text: &mut Vec<u8>) {
    let continuation = |bits: u16| 0x80 | (bits & 0x3f) as u8;
    match unit {
        ..0x80 => text.push(unit as u8),
        0x80..0x800 => text.extend([0xc0 | (unit >> 6) as u8, continuation(unit)]),
        _ => text.extend([0xe0 | (unit >> 12) as u8, continuation(unit >> 6), continuation(unit)]),
    }
}

/// The UTF-16 code units of an encoded scope.
pub fn to_utf16(scope: &[u8]) -> Vec<u16> {
    let mut units: Vec<u16> = Vec::with_capacity(scope.len());
    for byte in scope.iter().map(|byte| u16::from(*byte)) {
        match (byte, units.last_mut()) {
            (0x80..0xc0, Some(unit)) => *unit = *unit << 6 | byte & 0x3f,
            (0x80.., _) => units.push(byte & 0x1f),
            _ => units.push(byte),
        }
    }
    units
}
