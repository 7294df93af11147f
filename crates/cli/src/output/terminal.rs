//! Everything that is printed passes through here, so that no input can send the terminal a control character.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use audit::regex;
use itertools::Itertools;
use serde::Serialize;
use textwrap::WordSplitter;

use super::{Exit, progress};
use crate::options::NAME;

pub const WIDTH: usize = 80;

/// With `\u001b` for each control, and for each invisible character that reorders or breaks text.
pub fn escaped(text: &str) -> Cow<'_, str> {
    if scopes::scope::is_valid(text) {
        return text.into();
    }
    regex!(r"[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]").replace_all(text, |found: &regex::Captures| {
        found[0].encode_utf16().map(|unit| format!("\\u{unit:04x}")).join("")
    })
}

/// Breaks only at spaces, so that a scope can be copied whole. `indent` is for the lines after the first.
pub fn wrapped<'a>(text: &'a str, indent: &'a str) -> Vec<Cow<'a, str>> {
    let (own_indent, words) = text.split_at(text.len() - text.trim_start().len());
    let options = textwrap::Options::new(WIDTH).break_words(false).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(words, options.initial_indent(own_indent).subsequent_indent(indent))
}

/// Tells the user something that is no result.
pub fn tell(message: &str) {
    progress::stop();
    let (mut text, is_terminal) = (String::new(), io::stderr().is_terminal());
    for line in format!("{NAME}: {message}").split('\n').map(escaped) {
        // An indented line is a command or an id, which has to be copied whole.
        text += &if is_terminal && !line.starts_with(' ') {
            wrapped(&line, "  ").join("\n").into()
        } else {
            line
        };
        text.push('\n');
    }
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn tell_all<'a>(sentences: impl Iterator<Item = &'a str>) {
    sentences.unique().for_each(tell);
}

pub fn has_colour() -> bool {
    // Making the stream also turns colour on in a Windows console.
    AutoStream::auto(io::stdout()).current_choice() != ColorChoice::Never
}

pub type Out = BufWriter<io::StdoutLock<'static>>;

pub fn open() -> Out {
    progress::stop();
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn write(print: impl FnOnce(&mut Out) -> io::Result<()>, exit: Exit) -> Exit {
    let mut out = open();
    let outcome = print(&mut out);
    close(out, outcome, exit)
}

/// Gives `exit`, unless the result could not be written.
pub fn close(mut out: Out, outcome: io::Result<()>, exit: Exit) -> Exit {
    match outcome.and_then(|()| out.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tell(&format!("cannot write the result: {error}"));
            Exit::CannotAnswer
        }
        _ => exit,
    }
}

/// Escaping changes only the insides of strings, and writes what JSON would. serde_json never splits a character.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.iter().fold(0, |highest, byte| *byte.max(&highest)) <= b'~' {
            return self.0.write_all(bytes);
        }
        self.0.write_all(escaped(&String::from_utf8_lossy(bytes)).as_bytes())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn write_json(value: &impl Serialize, exit: Exit) -> Exit {
    write(
        |out| {
            serde_json::to_writer_pretty(Escaping(&mut *out), value)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        },
        exit,
    )
}
