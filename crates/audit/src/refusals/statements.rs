//! Finds each heading of the table in a text, and reads what follows it, without regard to the others.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, Match};

use super::blocks::{Damage, Ending};
use super::clean::{end_at_closing_backtick, start_of, without_own_prefix};
use super::layouts::{Facts, Found, LAYOUTS, Layout};

/// No service writes a longer block.
const LONGEST_BLOCK: usize = 1 << 20;

/// What a heading's shorthands stand for. No repetition runs past a gap, so a hostile log takes linear time.
const SHORTHANDS: [(&str, &str); 3] = [
    // A space, a line break, or ` > ` where quoted lines were joined.
    (" ", r"[\s>]+"),
    ("CODE", r"`?((?:[^\s`>]|<[^\s`<>]*>)+)`?"),
    // As typed, escaped, curly or in HTML.
    ("'", r"(?:\\?'|\xe2\x80\x99|&#39;)"),
];

/// One pass finds them all, and says whose each is.
static HEADINGS: LazyLock<Regex> = LazyLock::new(|| {
    let in_full = |layout: &Layout| {
        SHORTHANDS.iter().fold(layout.heading.to_owned(), |text, (short, long)| text.replace(short, long))
    };
    let patterns: Vec<String> = LAYOUTS.iter().map(in_full).collect();
    #[allow(clippy::expect_used, reason = "the patterns are constants, which the tests compile")]
    Regex::builder()
        .syntax(syntax::Config::new().unicode(false).utf8(false))
        .build_many(&patterns)
        .expect("valid headings")
});

/// A heading in a text, and what it says.
pub struct Statement<'a> {
    pub layout: &'static Layout,
    pub start: usize,
    pub facts: Facts,
    /// Why its block could not be read.
    pub problem: Option<Damage>,
    /// Whether it has a missing expression whose end shows.
    pub is_closed: bool,
    body: Cow<'a, str>,
    end_of_block: usize,
    /// What follows the longest block.
    beyond: &'a str,
}

impl Statement<'_> {
    /// The text between its block and the next heading.
    pub fn after(&self) -> Cow<'_, str> {
        let rest = self.body.get(self.end_of_block..).unwrap_or_default();
        if self.beyond.is_empty() { rest.into() } else { [rest, self.beyond].concat().into() }
    }
}

fn groups_of(heading: Match, text: &str) -> [&str; 2] {
    let mut groups = [""; 2];
    if HEADINGS.group_info().group_len(heading.pattern()) > 1 {
        let mut captures = HEADINGS.create_captures();
        HEADINGS.search_captures(
            &Input::new(text).span(heading.span()).anchored(Anchored::Pattern(heading.pattern())),
            &mut captures,
        );
        for (group, span) in groups.iter_mut().zip(captures.iter().skip(1).flatten()) {
            *group = text.get(span.range()).unwrap_or_default();
        }
    }
    groups
}

pub fn statements_in(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let layout_of = |heading: &Match| &LAYOUTS[heading.pattern().as_usize()];
    let mut headings = HEADINGS.find_iter(text).peekable();
    std::iter::from_fn(move || {
        let (heading, next) = (headings.next()?, headings.peek());
        let between = text.get(heading.end()..next.map_or(text.len(), Match::start)).unwrap_or_default();
        let (body, beyond) = between.split_at(start_of(between, LONGEST_BLOCK).len());
        let (layout, body) = (layout_of(&heading), end_at_closing_backtick(without_own_prefix(body)));
        let next = next.filter(|_| beyond.is_empty()).map(|next| layout_of(next).row);
        let read = (layout.read)(&Found { groups: groups_of(heading, text), body: &body, next });
        let (problem, facts) = (read.as_ref().err().copied(), read.unwrap_or_default());
        let end_of_block =
            facts.missing.as_ref().or(facts.required.as_ref()).map_or(facts.end_of_held, |block| block.end);
        let is_closed = facts.missing.as_ref().is_some_and(|block| block.ending == Ending::Closed);
        Some(Statement {
            layout,
            start: heading.start(),
            facts,
            problem,
            is_closed,
            body,
            end_of_block,
            beyond,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::super::layouts::Row;
    use super::*;

    #[test]
    fn each_row_reads_its_own_sample_and_no_other_rows() {
        let task_scopes = LAYOUTS.iter().find(|layout| layout.row == Row::TaskScopes).unwrap();
        for layout in LAYOUTS {
            // A worker's list ends only at the next heading.
            let rows = if layout.row == Row::WorkerNeeds { vec![layout, task_scopes] } else { vec![layout] };
            let text: String = rows.iter().map(|row| row.sample).collect();
            let found: Vec<_> = statements_in(&text).map(|one| (one.layout.heading, one.problem)).collect();
            assert_eq!(found, Vec::from_iter(rows.iter().map(|row| (row.heading, None))));
        }
    }
}
