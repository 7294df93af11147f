//! Stands in for what is not known yet, such as a revision, and finds out where it went.
//!
//! JSON-e needs real values. So a template is rendered twice, with samples that differ in every character. Wherever
//! the two results differ, the text is unknown, however the template has cut or changed the value:
//!
//! ```text
//! index.app.${event.after}.build       index.app.9fdc….build  index.app.a010….build  index.app.${event.after}.build
//! cache-${event.after[:7]}             cache-9fdcccc          cache-a010000          cache-<unknown 1>
//! ```

use std::cell::RefCell;
use std::collections::BTreeSet;

use crate::collections::{Map, Set};
use crate::tasks::Requirement;
use crate::text::{PARAMETER, Part, Shown};

/// The start of a sample and its four digits, for each side. Few texts sort between the two starts, so an object has its
/// keys in the same order on both.
type Alphabets = [(&'static str, &'static [u8; 4]); 2];

const WORD: Alphabets = [("qz", b"wxyz"), ("ra", b"abcd")];
const HEX: Alphabets = [("9f", b"cdef"), ("a0", b"0123")];
const DIGITS: Alphabets = [("", b"1234"), ("", b"5678")];
const TIMES: [&str; 2] = ["2030-01-01T00:00:00.000Z", "3141-12-28T11:11:11.111Z"];
/// The digits that tell one value from another. The lowest comes first, so that their starts differ too.
const PLACES: usize = 6;
/// A text with more is no scope, and building it up would be quadratic.
const MOST_PARTS: usize = 100;

#[derive(Default)]
pub struct MadeUp(RefCell<Values>);

#[derive(Default)]
struct Values {
    by_name: Map<String, [String; 2]>,
    /// The place of each in that.
    by_first_sample: Map<String, usize>,
    lengths: BTreeSet<usize>,
    /// The pairs that a template has made out of samples.
    derived: Set<(String, String)>,
}

/// Makes the values of one side. A name is how the template would write the value, and always gives the same one.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    made_up: &'a MadeUp,
    side: usize,
}

pub fn unknown(name: &str) -> Part {
    match name {
        PARAMETER => Part::known("").then_any(),
        _ => Part::known("").then_later(&format!("${{{name}}}")),
    }
}

impl Sample<'_> {
    /// `samples` gets a number that no other name has.
    fn named(self, name: &str, samples: impl FnOnce(usize) -> [String; 2]) -> String {
        let mut values = self.made_up.0.borrow_mut();
        if let Some(known) = values.by_name.get(name) {
            return known[self.side].clone();
        }
        let (number, samples) = (values.by_name.len(), samples(values.by_name.len()));
        values.lengths.insert(samples[0].len());
        values.by_first_sample.insert(samples[0].clone(), number);
        values.by_name.insert(name.to_owned(), samples);
        values.by_name[number][self.side].clone()
    }

    fn spelt(self, name: &str, alphabets: Alphabets, length: usize) -> String {
        self.named(name, |number| {
            alphabets.map(|(start, digits)| {
                let places = (0..PLACES).cycle().map(|place| char::from(digits[number >> (2 * place) & 3]));
                start.chars().chain(places).take(length).collect()
            })
        })
    }

    pub fn word(self, name: &str) -> String {
        self.long_word(name, 12)
    }

    pub fn long_word(self, name: &str, length: usize) -> String {
        self.spelt(name, WORD, length)
    }

    /// The part of a role's id that a `*` matches. The role's `<..>` stands for the same text.
    pub fn parameter(self) -> String {
        self.word(PARAMETER)
    }

    pub fn revision(self, name: &str) -> String {
        self.spelt(name, HEX, 40)
    }

    pub fn number(self, name: &str) -> u64 {
        self.spelt(name, DIGITS, PLACES).parse().unwrap_or_default()
    }

    pub fn now(self) -> String {
        self.named("now", |_| TIMES.map(String::from))
    }
}

impl Values {
    /// The unknown part with which two texts start, and its length in each.
    fn unknown_at(&mut self, first: &str, second: &str, is_last: bool) -> (Part, [usize; 2]) {
        let whole = self.lengths.iter().rev().find_map(|length| {
            let (name, [_, other]) =
                self.by_name.get_index(*self.by_first_sample.get(first.get(..*length)?)?)?;
            second.starts_with(other).then(|| (unknown(name), [*length; 2]))
        });
        if let Some(whole) = whole.filter(|_| !is_last) {
            return whole;
        }
        let differing = first.bytes().zip(second.bytes()).take_while(|(a, b)| a != b).count();
        let is_aligned = first.len() == second.len() && first.is_ascii() && second.is_ascii() && !is_last;
        let pair = if is_aligned { [&first[..differing], &second[..differing]] } else { [first, second] };
        let number = self.derived.insert_full((pair[0].to_owned(), pair[1].to_owned())).0;
        (Part::known("").then_later(&format!("<unknown {}>", number + 1)), pair.map(str::len))
    }
}

impl MadeUp {
    pub fn sample(&self, side: usize) -> Sample<'_> {
        Sample { made_up: self, side }
    }

    pub fn merged(&self, mut first: &str, mut second: &str) -> Part {
        let (mut text, mut parts) = (Part::known(""), 0);
        while first != second {
            let shared = first
                .floor_char_boundary(first.bytes().zip(second.bytes()).take_while(|(a, b)| a == b).count());
            parts += 1;
            let (part, lengths) =
                self.0.borrow_mut().unknown_at(&first[shared..], &second[shared..], parts == MOST_PARTS);
            text = text.then(&first[..shared]).join(part);
            (first, second) = (&first[shared + lengths[0]..], &second[shared + lengths[1]..]);
        }
        text.then(first)
    }

    /// `None` if the two differ in more than their texts.
    pub fn merged_task(&self, first: &Requirement, second: &Requirement) -> Option<Requirement> {
        let label: Shown = self.merged(&first.label, &second.label).shown();
        let task = first.zipped(second, |a, b| {
            Some(if a == b { a } else { self.merged(a.head(), b.head()).into_kind() })
        })?;
        Some(Requirement { label, ..task })
    }
}
