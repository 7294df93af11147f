//! What was left out, and what may be concluded in spite of it.
//!
//! Whatever reads input returns a [`Partial`], whose value can be had only by handing its gaps to the [`Caveats`] of
//! the answer. A [`Verdict`] comes only from those caveats. So no code can say yes or no past a gap that could change it.

use crate::collections::Set;

/// What a gap hides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Roles,
    Clients,
    Hooks,
    /// What a gate was meant to watch.
    Gate,
    /// What a task needs.
    Tasks,
    /// A part of the text that `why` reads.
    Refusals,
}

/// What the reader of an answer has to know, in the order in which it came up.
#[derive(Clone, Debug, Default)]
pub struct Caveats {
    notes: Set<String>,
    gaps: Set<(Topic, String)>,
}

/// A value, and what had to be left out of it.
#[must_use]
#[derive(Clone, Debug)]
pub struct Partial<T> {
    value: T,
    caveats: Caveats,
}

impl<T> Partial<T> {
    pub fn gather(read: impl FnOnce(&mut Caveats) -> T) -> Self {
        let mut caveats = Caveats::default();
        Self { value: read(&mut caveats), caveats }
    }
}

/// What a search came to, before its gaps are considered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// A grant, a holder, a gain or an error was found. That stands, whatever else was left out.
    Something(Reply),
    /// It rests on not having found any.
    Nothing(Reply),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// Also for clean, and for no change.
    Yes,
    No,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict<'a> {
    Yes,
    No,
    /// With the gaps that could change it.
    Unknown(&'a [String]),
}

/// What a command has to say. Only [`Caveats`] can make one.
#[derive(Debug)]
pub struct Answer<T> {
    pub data: T,
    finding: Finding,
    unchecked: Vec<String>,
}

impl<T> Answer<T> {
    pub fn verdict(&self) -> Verdict<'_> {
        match self.finding {
            Finding::Nothing(_) if !self.unchecked.is_empty() => Verdict::Unknown(&self.unchecked),
            Finding::Something(Reply::Yes) | Finding::Nothing(Reply::Yes) => Verdict::Yes,
            Finding::Something(Reply::No) | Finding::Nothing(Reply::No) => Verdict::No,
        }
    }

    /// Each thing that was left out, and that could change the answer or add to it.
    pub fn unchecked(&self) -> &[String] {
        &self.unchecked
    }
}

impl Caveats {
    /// Something that the reader should know, although the answer is whole.
    pub fn note(&mut self, sentence: impl Into<String>) {
        self.notes.insert(sentence.into());
    }

    pub fn leave_out(&mut self, topic: Topic, sentence: impl Into<String>) {
        self.gaps.insert((topic, sentence.into()));
    }

    /// Gives the value, and takes on what was left out of it.
    pub fn take<T>(&mut self, partial: Partial<T>) -> T {
        self.notes.extend(partial.caveats.notes);
        self.gaps.extend(partial.caveats.gaps);
        partial.value
    }

    /// For a part of an answer, whose own gaps do not bear on the other parts.
    pub(crate) fn without_notes(&self) -> Self {
        Self { notes: Set::default(), gaps: self.gaps.clone() }
    }

    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    /// The gaps that hide any of these topics.
    pub fn unchecked(&self, topics: &[Topic]) -> Vec<String> {
        let hiding = self.gaps.iter().filter(|(topic, _)| topics.contains(topic));
        crate::collections::distinct(hiding.map(|(_, sentence)| sentence.clone()))
    }

    pub(crate) fn is_whole(&self, topics: &[Topic]) -> bool {
        !self.gaps.iter().any(|(topic, _)| topics.contains(topic))
    }

    /// `needs` is what could change the finding.
    pub(crate) fn answer<T>(&self, data: T, finding: Finding, needs: &[Topic]) -> Answer<T> {
        Answer { data, finding, unchecked: self.unchecked(needs) }
    }
}
