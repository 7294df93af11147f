//! What some scopes expand to, in a form that can be kept and added to.

use crate::scope;
use crate::store::list::Scopes;
use crate::store::table::{Reader, Writer};

/// Sorted and normalized.
#[derive(Clone, Copy)]
pub struct Expansion<'a> {
    pub(super) known: Scopes<'a>,
    /// For each scope, its position among the known ones, or else their count plus a position in `others`.
    pub(super) numbers: &'a [u32],
    pub others: Scopes<'a>,
}

impl<'a> Expansion<'a> {
    /// JS reads the numbers, so they come first.
    pub(super) fn write(self) -> Writer {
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

    #[inline]
    fn text(self, number: u32) -> &'a [u8] {
        match number.checked_sub(self.known.len()) {
            Some(other) => self.others.get(other),
            None => self.known.get(number),
        }
    }

    pub fn scopes(self) -> impl Iterator<Item = &'a [u8]> {
        self.numbers.iter().map(move |number| self.text(*number))
    }

    /// Gives the union with the sorted, normalized scopes of `added` at `positions`. Its numbers count through
    /// the expansion and on through `added`: with three scopes, `[0, 3, 1, 2]` has `added[0]` in second place.
    ///
    /// Callers add few scopes to many, so this searches for their places where a merge would read all.
    pub fn unite(self, added: Scopes, positions: &[u32], union: &mut Vec<u32>) {
        let mut next = 0;
        for position in positions {
            let scope = added.get(*position);
            let is_before = |number: &u32| scope::compare(self.text(*number), scope).is_le();
            let rest = &self.numbers[next..];
            let mut reach = 1;
            while rest.get(reach).is_some_and(is_before) {
                reach *= 4;
            }
            let place = next + reach / 4 + rest[reach / 4..reach.min(rest.len())].partition_point(is_before);
            union.extend(next as u32..place as u32);
            next = place;
            if !self.numbers[..place].last().is_some_and(|held| scope::satisfies(self.text(*held), scope)) {
                union.push(self.numbers.len() as u32 + position);
                next += self.numbers[place..]
                    .iter()
                    .take_while(|held| scope::satisfies(scope, self.text(**held)))
                    .count();
            }
        }
        union.extend(next as u32..self.numbers.len() as u32);
    }
}
