//! What some scopes expand to, in a form that can be kept and added to.

use crate::raw::normalized::Normalized;
use crate::raw::store::list::Scopes;
use crate::raw::store::table::{Reader, Writer};

/// Sorted and normalized.
#[derive(Clone, Copy)]
pub struct Expansion<'a> {
    /// The resolver's known scopes.
    pub known: Scopes<'a>,
    /// For each scope, its position among the known ones, or else their count plus a position in `others`.
    pub numbers: &'a [u32],
    /// Its scopes that are not known ones.
    pub others: Scopes<'a>,
}

impl<'a> Expansion<'a> {
    /// Lays it out as a table, without the known scopes. JS reads the numbers, so they come first.
    pub fn write(self) -> Writer {
        let mut table = Writer::default();
        table.section(self.numbers);
        self.others.write(&mut table);
        table
    }

    /// `known` is the known scopes of the resolver that wrote the table.
    pub fn open(table: &'a [u8], known: Scopes<'a>) -> Option<Self> {
        let mut table = Reader::new(table)?;
        Some(Self { known, numbers: table.section()?, others: Scopes::read(&mut table)? })
    }
}

impl<'a> Normalized<'a> for Expansion<'a> {
    #[inline]
    fn count(self) -> u32 {
        self.numbers.len() as u32
    }

    #[inline]
    fn at(self, rank: u32) -> &'a [u8] {
        let number = self.numbers[rank as usize];
        match number.checked_sub(self.known.len()) {
            Some(other) => self.others.get(other),
            None => self.known.get(number),
        }
    }
}
