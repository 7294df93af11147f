//! The text of an answer, line by line.

use std::io::{self, Write};
use std::rc::Rc;

use anstyle::AnsiColor;
use audit::collections::Memo;
use audit::words::counted;

use super::Exit;
use super::terminal::{self, Out, WIDTH, escaped, wrapped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Bold,
    Dim,
    Red,
    Green,
    Yellow,
}

/// How to shorten a long list, unless --all is given.
#[derive(Clone, Copy)]
pub struct Fold {
    pub most: usize,
    pub noun: &'static str,
    /// Of the line that says how many more there are.
    pub indent: &'static str,
}

pub struct Page {
    out: Out,
    /// Nothing is written after a failure.
    outcome: io::Result<()>,
    is_empty: bool,
    /// Advice and findings repeat their sentences.
    wrapped: Memo<(String, &'static str), Rc<str>>,
    has_colour: bool,
    pub shows_all: bool,
}

impl Fold {
    pub const NEVER: usize = usize::MAX;

    pub fn at(most: usize, noun: &'static str) -> Self {
        Self { most, noun, indent: "  " }
    }

    pub fn deeper(self) -> Self {
        Self { indent: "    ", ..self }
    }
}

fn indent_of(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(' ').len()]
}

impl Page {
    pub fn new(has_colour: bool, shows_all: bool) -> Self {
        let (out, wrapped) = (terminal::open(), Memo::default());
        Self { out, outcome: Ok(()), is_empty: true, wrapped, has_colour, shows_all }
    }

    pub fn finish(self, exit: Exit) -> Exit {
        terminal::close(self.out, self.outcome, exit)
    }

    pub fn blank(&mut self) {
        self.line(Style::Plain, "");
    }

    /// As it is, however long.
    pub fn line(&mut self, style: Style, text: impl AsRef<str>) {
        let (text, plain) = (escaped(text.as_ref()), anstyle::Style::new());
        let style = match if self.has_colour { style } else { Style::Plain } {
            Style::Plain => plain,
            Style::Bold => plain.bold(),
            Style::Dim => plain.dimmed(),
            Style::Red => AnsiColor::Red.on_default(),
            Style::Green => AnsiColor::Green.on_default(),
            Style::Yellow => AnsiColor::Yellow.on_default(),
        };
        let text = if style == plain { text } else { format!("{style}{text}{style:#}").into() };
        if self.outcome.is_ok() {
            self.outcome = self.out.write_all(text.as_bytes()).and_then(|()| self.out.write_all(b"\n"));
        }
        self.is_empty = false;
    }

    /// A sentence.
    pub fn say(&mut self, style: Style, text: impl AsRef<str>) {
        self.paragraph(style, text.as_ref(), "");
    }

    /// One of a list of sentences, whose later lines are indented further.
    pub fn item(&mut self, text: impl AsRef<str>) {
        self.paragraph(Style::Plain, text.as_ref(), "  ");
    }

    fn paragraph(&mut self, style: Style, text: &str, more_indent: &'static str) {
        let text = escaped(text);
        if text.len() <= WIDTH {
            return self.line(style, text);
        }
        let wrap = || wrapped(&text, &[indent_of(&text), more_indent].concat()).join("\n").into();
        self.wrapped
            .get((text.to_string(), more_indent), wrap)
            .split('\n')
            .for_each(|line| self.line(style, line));
    }

    /// Starts a section, after an empty line unless it is the first.
    pub fn section(&mut self, style: Style, text: impl AsRef<str>) {
        if !self.is_empty {
            self.blank();
        }
        self.say(style, text);
    }

    pub fn heading(&mut self, text: impl AsRef<str>) {
        self.section(Style::Bold, text);
    }

    /// Two parts on one line if they fit, and else the second under the first.
    pub fn pair(&mut self, style: Style, first: impl AsRef<str>, second: impl AsRef<str>) {
        let (first, second) = (first.as_ref(), second.as_ref());
        if first.chars().count() + second.chars().count() < WIDTH {
            return self.line(style, format!("{first} {second}"));
        }
        self.line(style, first);
        self.line(style, format!("{}  {second}", indent_of(first)));
    }

    pub fn folded<T>(&mut self, items: &[T], fold: Fold, mut print: impl FnMut(&mut Self, &T)) {
        // The line that says so would take the place of one more.
        let is_folded = !self.shows_all && items.len() > fold.most.saturating_add(1);
        let (shown, rest) = items.split_at(if is_folded { fold.most } else { items.len() });
        shown.iter().for_each(|item| print(self, item));
        if is_folded {
            let more = counted(rest.len(), &format!("more {}", fold.noun));
            self.line(Style::Dim, format!("{}and {more}, which --all lists", fold.indent));
        }
    }

    /// Each on a line, with the fold's indent.
    pub fn list(&mut self, style: Style, items: &[impl AsRef<str>], fold: Fold) {
        self.folded(items, fold, |page, item| page.line(style, [fold.indent, item.as_ref()].concat()));
    }
}
