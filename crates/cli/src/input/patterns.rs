//! One of Python's regular expressions, matched at the start of a text, and what its form alone says.
//!
//! tc-admin may write a pattern for each role, and compiling one takes longer than all the matching. So a pattern is
//! taken apart into the plain text with which it starts, and the rest:
//!
//! ```text
//! Role=app:.*            Role=app:   and anything
//! Role=app$              Role=app    and nothing
//! (Role|Hook)=a(?!b)     Role=a or Hook=a, and what only a compiled pattern can tell
//! ```

use std::cell::OnceCell;

use audit::words::quoted;
use audit::{Error, Result};
use fancy_regex::{Assertion, Expr, LookAround, Regex, RegexBuilder, RegexInput};

/// Each choice in a row multiplies them.
const MOST_STARTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rest {
    Anything,
    Nothing,
    Other,
}

pub struct Pattern {
    written: String,
    /// Every match begins with one of these.
    starts: Vec<String>,
    rest: Rest,
    has_exception: bool,
    compiled: OnceCell<Option<Regex>>,
}

/// The texts with which a match may start, and whether they are all of the match.
fn starts_of(expression: &Expr) -> (Vec<String>, bool) {
    match expression {
        Expr::Empty => (vec![String::new()], true),
        Expr::Literal { val, casei: false } => (vec![val.clone()], true),
        Expr::Group(inner) => starts_of(inner),
        Expr::Alt(choices) => {
            let (starts, are_whole): (Vec<_>, Vec<_>) = choices.iter().map(starts_of).unzip();
            (starts.concat(), !are_whole.contains(&false))
        }
        Expr::Concat(parts) => starts_of_row(parts),
        _ => (vec![String::new()], false),
    }
}

fn starts_of_row(parts: &[Expr]) -> (Vec<String>, bool) {
    let mut starts = vec![String::new()];
    for (next, is_whole) in parts.iter().map(starts_of) {
        match &next[..] {
            [only] => starts.iter_mut().for_each(|start| *start += only),
            _ if starts.len() > 1 && starts.len() * next.len() > MOST_STARTS => return (starts, false),
            _ => {
                starts = starts
                    .iter()
                    .flat_map(|start| next.iter().map(move |more| format!("{start}{more}")))
                    .collect()
            }
        }
        if !is_whole {
            return (starts, false);
        }
    }
    (starts, true)
}

fn is_end(part: &Expr) -> bool {
    matches!(part, Expr::Assertion(Assertion::EndText | Assertion::EndTextIgnoreTrailingNewlines { .. }))
}

/// `.*`
fn is_anything(part: &Expr) -> bool {
    matches!(part, Expr::Repeat { child, lo: 0, hi: usize::MAX, .. } if matches!(**child, Expr::Any { .. }))
}

fn is_exception(part: &Expr) -> bool {
    matches!(part, Expr::LookAround(_, LookAround::LookAheadNeg | LookAround::LookBehindNeg))
}

impl Pattern {
    pub fn new(written: &str) -> Result<Self> {
        let tree = Expr::parse_tree(written).map_err(|_| Self::error(written))?.expr;
        let parts = if let Expr::Concat(parts) = &tree { parts } else { std::slice::from_ref(&tree) };
        let parts = parts.strip_prefix(&[Expr::Assertion(Assertion::StartText)]).unwrap_or(parts);
        let (plain, rest) = match parts {
            [plain @ .., last, end] if is_anything(last) && is_end(end) => (plain, Rest::Anything),
            [plain @ .., last] if is_anything(last) => (plain, Rest::Anything),
            [plain @ .., last] if is_end(last) => (plain, Rest::Nothing),
            plain => (plain, Rest::Anything),
        };
        let (starts, is_whole) = starts_of_row(plain);
        Ok(Self {
            written: written.to_owned(),
            starts,
            rest: if is_whole { rest } else { Rest::Other },
            has_exception: is_exception(&tree) || tree.has_descendant(is_exception),
            compiled: OnceCell::new(),
        })
    }

    fn error(written: &str) -> Error {
        Error::input(format!("cannot read the managed pattern {}", quoted(written)))
    }

    pub fn starts(&self) -> impl Iterator<Item = &str> {
        self.starts.iter().map(String::as_str)
    }

    /// What Python's `re.match` would say.
    pub fn matches(&self, text: &str) -> Result<bool> {
        match self.rest {
            Rest::Anything => Ok(self.starts().any(|start| text.starts_with(start))),
            Rest::Nothing => Ok(self.starts().any(|start| text == start)),
            Rest::Other => {
                // In that mode `\<` is plain text, as it is in Python.
                let compile = || RegexBuilder::new(&self.written).oniguruma_mode(true).build().ok();
                let regex = self.compiled.get_or_init(compile).as_ref();
                let outcome =
                    regex.and_then(|regex| regex.is_match_input(RegexInput::new(text).anchored(true)).ok());
                outcome.ok_or_else(|| Self::error(&self.written))
            }
        }
    }

    /// False only if no text with this start can match.
    pub fn may_match_under(&self, prefix: &str) -> bool {
        self.starts().any(|start| start.starts_with(prefix) || prefix.starts_with(start))
    }

    /// True only if every text with this start matches.
    pub fn matches_all_under(&self, prefix: &str) -> bool {
        self.rest == Rest::Anything && self.starts().any(|start| prefix.starts_with(start))
    }

    /// Whether it says what may not follow.
    pub fn has_exception(&self) -> bool {
        self.has_exception
    }
}
