//! Gives each distinct text a number. The texts are kept until the process ends, since it answers one question.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::marker::PhantomData;

use super::Text;
use crate::collections::Set;

thread_local! {
    static TEXTS: RefCell<Set<&'static str>> = RefCell::default();
}

/// Twice the text's index, and one more if it ends in a star. Each thread has its own, so it cannot be sent to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number(u32, PhantomData<*const ()>);

impl Number {
    pub fn of(text: &str) -> Self {
        let index = TEXTS.with_borrow_mut(|texts| {
            texts.get_index_of(text).unwrap_or_else(|| texts.insert_full(Box::leak(text.into())).0)
        });
        Self(2 * index as u32 + u32::from(text.ends_with('*')), PhantomData)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn is_starred(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline]
    pub fn text(self) -> &'static str {
        TEXTS.with_borrow(|texts| texts[self.index()])
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.text().cmp(other.text()) }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The outcomes of one test, which is made once for each text. Holders have most of their scopes in common.
#[derive(Default)]
pub struct Outcomes(Vec<Option<bool>>);

impl Outcomes {
    #[inline]
    pub fn of<K>(&mut self, text: &Text<K>, test: impl FnOnce() -> bool) -> bool {
        let index = text.0.index();
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        *self.0[index].get_or_insert_with(test)
    }
}
