//! What has to be said of single tasks, events or hooks. Each reason is said once, with those that have it.

use crate::collections::{Set, distinct, grouped};
use crate::text::Shown;
use crate::verdict::{Caveats, Topic};
use crate::words::some_of;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Remark {
    pub label: Shown,
    pub reason: String,
    /// Follows the reason, unless others have that too.
    pub detail: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub unchecked: Set<Remark>,
    pub notes: Set<Remark>,
}

impl Remark {
    pub fn on(label: Shown, reason: impl Into<String>) -> Self {
        Self { label, reason: reason.into(), detail: String::new() }
    }
}

pub(crate) fn sentences_on(remarks: &Set<Remark>) -> Vec<String> {
    let sentence = |(reason, group): (&str, Vec<&Remark>)| {
        let detail = if let [only] = group[..] { only.detail.as_str() } else { "" };
        format!("for {}: {reason}{detail}", some_of(distinct(group.iter().map(|one| one.label))))
    };
    grouped(remarks, |remark| remark.reason.as_str()).into_iter().map(sentence).collect()
}

impl Remarks {
    pub fn extend(&mut self, more: Self) {
        self.unchecked.extend(more.unchecked);
        self.notes.extend(more.notes);
    }

    pub fn tell(&self, caveats: &mut Caveats) {
        sentences_on(&self.unchecked)
            .into_iter()
            .for_each(|sentence| caveats.leave_out(Topic::Tasks, sentence));
        sentences_on(&self.notes).into_iter().for_each(|sentence| caveats.note(sentence));
    }
}
