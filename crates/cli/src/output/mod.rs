//! Prints an answer, as text for a person or as JSON, and gives the exit code that goes with it.

mod advice;
pub mod check;
pub mod diff;
pub mod lint;
mod page;
mod parts;
pub mod progress;
pub mod templates;
pub mod terminal;
pub mod who;
pub mod why;

use audit::verdict::{Answer, Caveats, Verdict};
use serde::Serialize;

pub use self::page::{Page, Style};
use crate::options::Common;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Yes = 0,
    No = 1,
    CannotAnswer = 2,
}

impl From<Verdict<'_>> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Yes => Self::Yes,
            Verdict::No => Self::No,
            Verdict::Unknown(_) => Self::CannotAnswer,
        }
    }
}

#[derive(Serialize)]
struct WithCaveats<'a, T> {
    #[serde(flatten)]
    data: &'a T,
    unchecked: &'a [String],
    notes: Vec<&'a str>,
}

pub struct Format {
    is_json: bool,
    allows_colour: bool,
    shows_all: bool,
}

impl Format {
    pub fn of(options: &Common, shows_all: bool) -> Self {
        Self { is_json: options.json, allows_colour: !options.no_color, shows_all }
    }

    fn write(&self, json: &impl Serialize, print: impl FnOnce(&mut Page), exit: Exit) -> Exit {
        if self.is_json {
            return terminal::write_json(json, exit);
        }
        let mut page = Page::new(self.allows_colour && terminal::has_colour(), self.shows_all);
        print(&mut page);
        page.finish(exit)
    }

    /// For an answer that is an object, and whose text lists what was left out. Standard error repeats that for exit 2.
    pub fn show<T: Serialize>(
        &self,
        answer: &Answer<T>,
        caveats: &Caveats,
        print: impl FnOnce(&mut Page, &Answer<T>),
    ) -> Exit {
        let json = WithCaveats {
            data: &answer.data,
            unchecked: answer.unchecked(),
            notes: caveats.notes().collect(),
        };
        let exit = self.write(&json, |page| print(page, answer), answer.verdict().into());
        let repeated = if self.is_json || exit == Exit::CannotAnswer { answer.unchecked() } else { &[] };
        terminal::tell_all(caveats.notes().chain(repeated.iter().map(String::as_str)));
        exit
    }

    /// For an answer whose JSON is a list. What was left out goes to standard error.
    pub fn show_list<T>(
        &self,
        answer: &Answer<T>,
        json: &impl Serialize,
        caveats: &Caveats,
        print: impl FnOnce(&mut Page),
    ) -> Exit {
        let exit = self.write(json, print, answer.verdict().into());
        terminal::tell_all(caveats.notes().chain(answer.unchecked().iter().map(String::as_str)));
        exit
    }
}
