//! The scopes that the roles lead to by themselves, and what each grants, worked out once.
//!
//! Most of an expansion is then a walk over numbers. These are in sorted order, so sorting the result
//! compares no text, and JS keeps one string for each.
//!
//! Many scopes trigger the same role, so what it grants is kept once. For the role `a: [x, y]`, which both
//! `assume:a` and `assume:*` trigger:
//!
//! ```text
//! scope      ranges         triggered          granted
//! assume:*   0..1     ->    [role a, 0..2] -+
//! assume:a   1..2     ->    [role a, 0..2] -+-> [x, y]
//! ```
//!
//! A role with a `<..>` grants other scopes each time, so each of its entries has a range of its own.

use crate::raw::store::index::Index;
use crate::raw::store::table::{Reader, Writer};

/// A role, and the number of a scope that it grants.
pub type Grant = [u32; 2];

/// A role, and where the scopes that it grants start and end.
pub type Triggered = [u32; 3];

/// In place of a range of triggered roles, for a scope that the budget did not stretch to.
pub const NOT_WORKED_OUT: [u32; 2] = [u32::MAX; 2];

#[derive(Clone, Copy, Default)]
pub struct Known<'a> {
    pub index: Index<'a>,
    /// For each scope, where the roles that it triggers start and end.
    pub ranges: &'a [[u32; 2]],
    pub triggered: &'a [Triggered],
    pub granted: &'a [u32],
    /// See `set::first_unsatisfied`.
    pub first_unsatisfied: &'a [u32],
}

impl<'a> Known<'a> {
    pub fn write(&self, table: &mut Writer) {
        self.index.write(table);
        table.section(self.ranges);
        table.section(self.triggered);
        table.section(self.granted);
        table.section(self.first_unsatisfied);
    }

    pub fn read(table: &mut Reader<'a>) -> Option<Self> {
        let known = Self {
            index: Index::read(table)?,
            ranges: table.section()?,
            triggered: table.section()?,
            granted: table.section()?,
            first_unsatisfied: table.section()?,
        };
        let count = known.count() as usize;
        (known.ranges.len() == count && known.first_unsatisfied.len() == count).then_some(known)
    }

    /// Appends, sorted and normalized, the scopes whose bits are set.
    pub fn normalized(&self, bits: &[u64], scopes: &mut Vec<u32>) {
        let mut unsatisfied_from = 0;
        for (first, mut bits) in (0..).step_by(64).zip(bits.iter().copied()) {
            while bits != 0 {
                let scope = first + bits.trailing_zeros();
                bits &= bits - 1;
                if scope >= unsatisfied_from {
                    unsatisfied_from = self.first_unsatisfied[scope as usize];
                    scopes.push(scope);
                }
            }
        }
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.index.scopes().len()
    }

    /// Each role that a scope triggers, with what it grants. `None` if that is not worked out.
    #[inline]
    pub fn grants(&self, scope: u32) -> Option<impl Iterator<Item = (u32, &'a [u32])> + use<'a>> {
        let ([start, end], granted) = (*self.ranges.get(scope as usize)?, self.granted);
        let triggered = self.triggered.get(start as usize..end as usize)?.iter();
        Some(triggered.map(move |&[role, start, end]| {
            (role, granted.get(start as usize..end as usize).unwrap_or_default())
        }))
    }
}
