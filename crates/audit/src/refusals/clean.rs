//! Undoes what logs, terminals, JSON and chat do to a message on its way here. Each step takes linear time.

use std::borrow::Cow;

use regex::Regex;

use crate::regex;

const MOST_ESCAPINGS: usize = 4;

/// At most this many bytes from the start.
pub fn start_of(text: &str, most: usize) -> &str {
    &text[..text.floor_char_boundary(most)]
}

/// The same from the end.
pub fn end_of(text: &str, most: usize) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(most))..]
}

/// Keeps the text as it is unless a step changes it.
fn apply<'a>(text: Cow<'a, str>, step: impl FnOnce(&str) -> Cow<str>) -> Cow<'a, str> {
    match step(&text) {
        Cow::Owned(changed) => Cow::Owned(changed),
        Cow::Borrowed(_) => text,
    }
}

/// Most texts lack the bytes that a pattern needs, and that is quicker to see.
fn replace<'a>(
    text: Cow<'a, str>,
    needs: &[u8],
    pattern: fn() -> &'static Regex,
    with: &str,
) -> Cow<'a, str> {
    if !needs.iter().any(|byte| memchr::memchr(*byte, text.as_bytes()).is_some()) {
        return text;
    }
    apply(text, |text| pattern().replace_all(text, regex::NoExpand(with)))
}

/// Other kinds of space become the plain one, and the curly double quotes of a word processor straight ones.
fn with_plain_marks(text: &str) -> Cow<'_, str> {
    let plain = |mark: char| match mark {
        '\u{201c}' | '\u{201d}' => '"',
        _ if !mark.is_ascii() && (mark.is_whitespace() || mark == '\u{feff}') => ' ',
        _ => mark,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(plain).collect() }
}

/// The length of a `>`, `&gt;`, `[worker 3]`, `2026-01-05T10:00:00.000Z` or `10:00:00  INFO -` that starts a line.
fn prefix_length(line: &str) -> Option<usize> {
    let start = line.bytes().take(40).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let rest = &line[start..];
    let length = match rest.bytes().next()? {
        b'>' => 1,
        b'&' => rest.starts_with("&gt;").then_some(4)?,
        b'[' => {
            let end = rest.bytes().take(83).position(|byte| matches!(byte, b']' | b'"'))?;
            let is_word = rest[1..].starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_');
            let stands_alone = rest[end..].strip_prefix(']')?.chars().next().is_none_or(char::is_whitespace);
            (is_word && stands_alone).then_some(end + 1)?
        }
        b'0'..=b'9' => {
            regex!(r"(?-u)^(?:\d{4}-\d\d-\d\dT[\d:.]{8,20}Z|\d\d:\d\d:\d\d +[A-Z]{4,8} -)").find(rest)?.end()
        }
        _ => return None,
    };
    Some(start + length)
}

fn without_line_prefixes(text: &str) -> Cow<'_, str> {
    const MOST_PREFIXES: usize = 20;
    if text.split_inclusive('\n').all(|line| prefix_length(line).is_none()) {
        return text.into();
    }
    let rests = |line| std::iter::successors(Some(line), |rest: &&str| Some(&rest[prefix_length(rest)?..]));
    text.split_inclusive('\n').filter_map(|line| rests(line).take(MOST_PREFIXES + 1).last()).collect()
}

fn tidy(raw: &str) -> Cow<'_, str> {
    // CR LF, a lone CR, and the CR CR LF of a terminal's log.
    let text = replace(raw.into(), b"\r", || regex!(r"\r{1,3}\n?"), "\n");
    let text = apply(text, with_plain_marks);
    // `ESC[1;31m` and `ESC(B`, with ESC as itself or written as `\u001b`, `\x1b`, `\033`, `\e` or `^[`.
    let colour_code =
        || regex!(r"(?:\x1b|\u241b|\\+(?:u001[bB]|x1[bB]|033|e)|\^\[)(?:\[[0-9;?]*[A-Za-z]|\(B)");
    let text = replace(text, b"[(", colour_code, "");
    // `[taskcluster:error] ` and `[task 2026-01-05T10:00:00.000Z] `, anywhere, since they stay when lines are joined.
    let log_tag = || {
        regex!(
            r"(?-u)\[(?:taskcluster(?::\w+)?(?: \d[\w:.+ -]{0,40})?|[a-z]{1,20} \d{4}-[\w:.+ -]{1,40})\] ?"
        )
    };
    let text = apply(replace(text, b"[", log_tag, ""), without_line_prefixes);
    // The middle of `'one\n' + 'two\n'`, which is how Node prints a long string.
    replace(text, b"+", || regex!(r#"(?-u)\\n['"`] \+[\s>]+['"`]"#), r"\n")
}

/// Reads `\n`, `\"` and `\u003e`, and leaves any other backslash as it is.
fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some((before, escape)) = rest.split_once('\\') {
        text.push_str(before);
        let digits =
            escape.strip_prefix('u').and_then(|hex| hex.get(..4)).filter(|hex| !hex.starts_with('+'));
        let (meaning, length) =
            match (digits.and_then(|hex| u32::from_str_radix(hex, 16).ok()), escape.chars().next()) {
                (Some(code), _) => (char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), 5),
                (_, Some('n')) => ('\n', 1),
                (_, Some('r')) => ('\r', 1),
                (_, Some('t')) => ('\t', 1),
                (_, Some(same @ ('"' | '\'' | '/' | '\\'))) => (same, 1),
                _ => ('\\', 0),
            };
        text.push(meaning);
        rest = &escape[length..];
    }
    text + rest
}

/// Where the last string opens: after `{"code": "A", "message": ` in the text before `Client ID`.
fn start_of_last_string(text: &str) -> usize {
    let opens_string =
        |at: &usize| text[..*at].strip_suffix(' ').unwrap_or(&text[..*at]).ends_with([':', '=', '(', ',']);
    text.rmatch_indices(['\'', '"']).map(|(at, _)| at).find(opens_string).unwrap_or(0)
}

/// The plain text.
#[derive(Default)]
pub struct Cleaned {
    pub text: String,
    /// Where each stretch of it starts, and how often that had been escaped.
    stretches: Vec<(usize, usize)>,
}

impl Cleaned {
    pub fn of(raw: &str) -> Self {
        let mut cleaned = Self::default();
        cleaned.add(raw, 0);
        cleaned
    }

    pub fn escapings_at(&self, offset: usize) -> usize {
        let earlier = &self.stretches[..self.stretches.partition_point(|(start, _)| *start <= offset)];
        earlier.last().map_or(0, |(_, escapings)| *escapings)
    }

    fn push(&mut self, text: &str, escapings: usize) {
        if !text.is_empty() && self.stretches.last().is_none_or(|(_, last)| *last != escapings) {
            self.stretches.push((self.text.len(), escapings));
        }
        self.text.push_str(text);
    }

    /// `escapings` is how many have been taken off it.
    fn add(&mut self, raw: &str, escapings: usize) {
        // `scopes:\n`, `\n\n` or `\"AllOf\"`, but not the `\n` of `domain\name`.
        let sign_of_escaping =
            || regex!(r#":(?-u:\s)?\\+[nr]|\\+[nr](?:[^a-z]|$)|\\"(?:AllOf|AnyOf)\\+"|\[ {0,20}\\+""#);
        // Every layout has one of these, as in `the following scopes:`. Other escaped lines are left as they are.
        let sign_of_refusal = || regex!(r"scope|AllOf|AnyOf|ext\.certificate|hooks service");
        let text = tidy(raw);
        let (mut done, mut searched) =
            (0, if escapings < MOST_ESCAPINGS && text.contains('\\') { 0 } else { text.len() });
        while let Some(sign) =
            (searched < text.len()).then(|| sign_of_escaping().find_at(&text, searched)).flatten()
        {
            let line_start = text[..sign.start()].rfind('\n').map_or(0, |at| at + 1);
            searched = text[sign.start()..].find('\n').map_or(text.len(), |at| sign.start() + at + 1);
            if sign_of_refusal().is_match(&text[line_start..searched]) {
                let start = line_start + start_of_last_string(&text[line_start..sign.start()]);
                self.push(&text[done..start], escapings);
                self.add(&unescape(&text[start..searched]), escapings + 1);
                done = searched;
            }
        }
        self.push(&text[done..], escapings);
    }
}

/// What follows a prefix at the start of a line. Its numbers may differ on each line, and so may the width of its gaps.
fn after_prefix<'a>(line: &'a str, mut prefix: &str) -> Option<&'a str> {
    let kinds: [fn(char) -> bool; 2] = [|mark| mark.is_ascii_digit(), |mark| matches!(mark, ' ' | '\t')];
    let mut rest = line.trim_start_matches(kinds[1]);
    while let Some(next) = prefix.chars().next() {
        (rest, prefix) = match kinds.into_iter().find(|is_kind| is_kind(next)) {
            Some(is_kind) => {
                (rest.strip_prefix(is_kind)?.trim_start_matches(is_kind), prefix.trim_start_matches(is_kind))
            }
            None => (rest.strip_prefix(next)?, &prefix[next.len_utf8()..]),
        };
    }
    Some(rest)
}

/// Takes off a prefix that `tidy` does not know, from the text that follows a heading. It is what stands before the
/// fence or bracket that opens a block, on its first or second line: `web_1 | 10:02 ERROR -`.
pub fn without_own_prefix(text: &str) -> Cow<'_, str> {
    const LONGEST_PREFIX: usize = 200;
    let before_opening = |line: &'_ str| -> Option<usize> {
        let line = line.strip_suffix('\n')?.trim_end_matches([' ', '\t']);
        line.strip_suffix("```")
            .or(line.strip_suffix(['{', '[']))
            .map(str::len)
            .filter(|length| *length <= LONGEST_PREFIX)
    };
    let lines =
        text.trim_start_matches([' ', '\t']).strip_prefix('\n').unwrap_or_default().split_inclusive('\n');
    let prefix =
        lines.take(2).find_map(|line| Some(line[..before_opening(line)?].trim())).unwrap_or_default();
    if matches!(prefix, "" | "{" | "[") || prefix.contains("```") {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| after_prefix(line, prefix).unwrap_or(line)).collect()
}

/// A message in single backticks ends at the closing one, as any other does at an empty line. A fenced block is passed
/// over, and so is code that opens after a gap.
pub fn end_at_closing_backtick(text: Cow<str>) -> Cow<str> {
    const LONGEST_CODE: usize = 1002;
    let mut searched = 0;
    while let Some(at) = text[searched..].find('`').map(|offset| searched + offset) {
        let rest = &text[at + 1..];
        let is_after_gap = text[..at]
            .chars()
            .next_back()
            .is_none_or(|mark| mark.is_whitespace() || matches!(mark, '(' | '['));
        let may_open = is_after_gap && rest.starts_with(|mark: char| !mark.is_whitespace() && mark != '`');
        let end = may_open.then(|| start_of(rest, LONGEST_CODE).find(['`', '\n'])).flatten();
        searched = if let Some(fenced) = rest.strip_prefix("``") {
            fenced.find("```").map_or(text.len(), |end| at + end + 6)
        } else if let Some(end) = end.filter(|end| rest[*end..].starts_with('`')) {
            at + end + 2
        } else if rest.starts_with(|mark: char| mark.is_ascii_alphanumeric() || matches!(mark, '_' | '`')) {
            at + 1
        } else {
            return format!("{}\n\n{rest}", &text[..at]).into();
        };
    }
    text
}
