//! Reads the block that follows a heading: a scope, an expression, or a list, which workers write in English. A part of
//! a scope is another scope, so a block that may have been cut is never taken as whole.

use std::borrow::Cow;

use scopes::Expression;

use crate::json::Json;
use crate::regex;

pub const HELD: &str = "the list of held scopes";
pub const MISSING: &str = "the missing expression";
pub const REQUIRED: &str = "the required expression";
pub const FENCES: [&str; 3] = ["```", "'''", "~~~"];

/// The services' expressions have at most 4 levels.
const MOST_LEVELS: usize = 32;

/// What cannot be read, and the rest of a sentence that says why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage(pub &'static str, pub &'static str);

pub type Read<T> = Result<T, Damage>;

pub fn cut_short(what: &'static str) -> Damage {
    Damage(what, "is cut short")
}

#[derive(Clone, Debug)]
pub struct Block {
    pub value: Expression,
    pub ending: Ending,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// By its brackets or fence.
    Closed,
    Line,
    /// Not at all, so that it may be cut.
    Open,
}

impl Block {
    pub fn whole(value: impl Into<Expression>) -> Self {
        Self { value: value.into(), ending: Ending::Closed, end: 0 }
    }
}

pub fn is_gap(mark: char) -> bool {
    mark.is_whitespace() || mark == '>'
}

/// Quote marks stay between words when a quoted message's lines are joined.
pub fn trimmed(text: &str) -> &str {
    let mut text = text.trim_start_matches(is_gap).trim_end();
    while let Some(before) = text.strip_suffix('>').filter(|before| before.ends_with(char::is_whitespace)) {
        text = before.trim_end();
    }
    text
}

/// `secrets:get:a` or `*`. Without a fence, only its looks tell a scope from a remark.
pub fn is_scope_like(word: &str) -> bool {
    let names_service = word.starts_with(|first: char| first.is_ascii_alphabetic())
        && word.split_once(':').is_some_and(|(_, rest)| !rest.is_empty());
    (names_service || word.ends_with('*')) && !word.contains(char::is_whitespace)
}

/// `secrets:get:pro…` or `secrets:get:...`, as people and tools shorten text.
fn is_shortened(scope: &str) -> bool {
    scope.contains('…') || scope.ends_with("...")
}

pub fn whole_scope<'a>(scope: &'a str, what: &'static str) -> Read<&'a str> {
    if scope.is_empty() || scope.contains('\n') || is_shortened(scope) {
        Err(cut_short(what))
    } else {
        Ok(scope)
    }
}

/// Blank lines and quote marks, and then perhaps a fence, which may name `json` or `text`, and more of them.
struct Opening {
    length: usize,
    fence: Option<&'static str>,
    is_joined: bool,
}

impl Opening {
    fn of(text: &str) -> Self {
        let mut rest = text.trim_start_matches(is_gap);
        let fence = FENCES.into_iter().find(|fence| rest.starts_with(fence));
        if let Some(fence) = fence {
            rest = &rest[fence.len()..];
            let language = rest.strip_prefix("json").or(rest.strip_prefix("text"));
            rest = language
                .filter(|after| after.starts_with(char::is_whitespace))
                .unwrap_or(rest)
                .trim_start_matches(is_gap);
        }
        let length = text.len() - rest.len();
        Self { length, fence, is_joined: !text[..length].contains('\n') }
    }
}

/// The array or object with which a text starts, without the quote marks between its strings, and its length.
fn read_json<'a>(text: &'a str, what: &'static str) -> Read<(Cow<'a, str>, usize)> {
    let (mut depth, mut is_in_string, mut quote_marks) = (0usize, false, Vec::new());
    let mut bytes = text.bytes().enumerate();
    while depth > 0 || bytes.len() == text.len() {
        match (bytes.next().ok_or(cut_short(what))?, is_in_string) {
            ((_, b'"'), _) => is_in_string = !is_in_string,
            ((_, b'\\'), true) => drop(bytes.next()),
            ((_, b'{' | b'['), false) => depth += 1,
            ((_, b'}' | b']'), false) => depth -= 1,
            ((at, b'>'), false) => quote_marks.push(at),
            _ => {}
        }
    }
    let mut json = Cow::Borrowed(&text[..text.len() - bytes.len()]);
    quote_marks.into_iter().for_each(|at| json.to_mut().replace_range(at..=at, " "));
    match Json::parse(&json) {
        Ok(_) => Ok((json, text.len() - bytes.len())),
        Err(_) => Err(Damage(what, "is not valid JSON: part of it may be cut out")),
    }
}

fn levels_of(expression: &Expression) -> usize {
    match expression {
        Expression::Scope(_) => 0,
        Expression::AllOf(members) | Expression::AnyOf(members) => {
            1 + members.iter().map(levels_of).max().unwrap_or(0)
        }
    }
}

/// A scope may be any string, as one that is built from a URL can be.
fn as_expression(json: &str, what: &'static str) -> Read<Expression> {
    let expression = Expression::from_json(json).ok().filter(|one| levels_of(one) <= MOST_LEVELS);
    let expression = expression.ok_or(Damage(what, "is no scope expression"))?;
    if expression.scopes().any(|scope| is_shortened(scope)) { Err(cut_short(what)) } else { Ok(expression) }
}

pub fn read_expression(text: &str, what: &'static str) -> Read<Block> {
    let Opening { length: start, fence, is_joined } = Opening::of(text);
    let rest = &text[start..];
    let closing = fence.and_then(|fence| rest.find(fence));
    let block = |value, ending, length| Ok(Block { value, ending, end: start + length });
    if rest.starts_with(['{', '[']) {
        let (json, length) = read_json(rest, what)?;
        let next_fence =
            closing.filter(|closing| rest.get(length..*closing).is_some_and(|gap| trimmed(gap).is_empty()));
        return block(
            as_expression(&json, what)?,
            Ending::Closed,
            next_fence.map_or(length, |closing| closing + 3),
        );
    }
    // The first word, which may be in quotes: `a:b` in `a:b any idea?`, `"a:b"` or `a:b\n"}`.
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let quote = rest.chars().next().filter(|first| QUOTES.contains(first));
    let unquoted = &rest[usize::from(quote.is_some())..];
    let ends_word =
        |mark: char| mark.is_whitespace() || mark.is_control() || mark == '\\' || QUOTES.contains(&mark);
    let (word, after) = unquoted.split_at(unquoted.find(ends_word).unwrap_or(unquoted.len()));
    let is_quoted = quote.is_some_and(|quote| after.starts_with(quote));
    if let Some(closing) = closing {
        let scope = whole_scope(if is_quoted { word } else { trimmed(&rest[..closing]) }, what)?;
        // On one line, what follows a space may be a remark after a cut.
        let may_be_cut = is_joined && scope.contains(char::is_whitespace);
        return if may_be_cut {
            Err(cut_short(what))
        } else {
            block(scope.into(), Ending::Closed, closing + 3)
        };
    }
    if !is_scope_like(whole_scope(word, what)?) {
        return Err(Damage(what, "is cut short, or other text stands before it"));
    }
    let ending = match (fence, quote) {
        _ if is_quoted => Ending::Closed,
        (None, None) if after.trim_start_matches([' ', '\t']).starts_with('\n') => Ending::Line,
        _ => Ending::Open,
    };
    block(word.into(), ending, rest.len() - after.len())
}

/// A JSON array of scopes, and its end.
pub fn read_array(text: &str, what: &'static str) -> Read<(Vec<String>, usize)> {
    let start = Opening::of(text).length;
    let (json, length) =
        read_json(Some(&text[start..]).filter(|rest| rest.starts_with('[')).ok_or(cut_short(what))?, what)?;
    Ok((serde_json::from_str(&json).map_err(|_| cut_short(what))?, start + length))
}

/// Scopes a line each, or with a separator between them, and their end. `is_followed` is whether the next heading of
/// its message ends the text.
pub fn read_list(
    text: &str,
    what: &'static str,
    separator: Option<&str>,
    is_followed: bool,
) -> Read<(Vec<String>, usize)> {
    let Opening { length: start, fence, is_joined } = Opening::of(text);
    let rest = &text[start..];
    let length = match fence {
        Some(fence) => rest.find(fence),
        // A blank line, or the ` --- ` before an error's details.
        None => regex!(r"(?-u)\n[ \t]*\n|(?:^|\s)---\s")
            .find(rest)
            .map(|end| end.start())
            .or(is_followed.then_some(rest.len())),
    };
    let list = &rest[..length.ok_or(cut_short(what))?];
    let items: Vec<&str> = match separator {
        None if is_joined => list.split_whitespace().collect(),
        _ => list.split(separator.unwrap_or("\n")).collect(),
    };
    let scopes = items.into_iter().map(trimmed).filter(|scope| !scope.is_empty()).map(|scope| {
        let may_be_remark = (is_joined || fence.is_none()) && !is_scope_like(scope);
        if may_be_remark { Err(cut_short(what)) } else { whole_scope(scope, what).map(str::to_owned) }
    });
    Ok((scopes.collect::<Read<_>>()?, start + list.len()))
}

fn without_brackets(text: &str) -> &str {
    let text = trimmed(text);
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text)
}

fn one_or(
    list: fn(Vec<Expression>) -> Expression,
    members: impl Iterator<Item = Read<Expression>>,
) -> Read<Expression> {
    let mut members = members.collect::<Read<Vec<_>>>()?;
    Ok(if members.len() == 1 { members.swap_remove(0) } else { list(members) })
}

/// Such as `a and b`, or `a, and` with `b` on the next line.
pub fn read_conjunction(text: &str, what: &'static str) -> Read<Vec<String>> {
    if trimmed(text) == "<no scopes>" {
        return Ok(Vec::new());
    }
    regex!(r"(?-u),?\sand(?:\s|$)")
        .split(text)
        .map(|scope| whole_scope(trimmed(scope), what).map(str::to_owned))
        .collect()
}

/// Such as `(a and b), or c`.
pub fn read_alternatives(text: &str, what: &'static str) -> Read<Expression> {
    let all_of = |part| {
        one_or(
            Expression::AllOf,
            read_conjunction(without_brackets(part), what)?.into_iter().map(|one| Ok(one.into())),
        )
    };
    one_or(Expression::AnyOf, regex!(r"(?-u),\sor\s").split(text).map(all_of))
}

/// Such as `(a, or b) AND (c)`.
pub fn read_requirements(text: &str, what: &'static str) -> Read<Expression> {
    one_or(
        Expression::AllOf,
        regex!(r"(?-u)\sAND\s").split(text).map(|part| read_alternatives(without_brackets(part), what)),
    )
}
