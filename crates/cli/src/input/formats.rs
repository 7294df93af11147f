//! What people hand over in place of plain JSON.

use std::borrow::Cow;

use audit::regex;
use memchr::memmem;

/// Files that were joined may each have a byte-order mark.
pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || letter == '\u{feff}'
}

/// Whether it starts as an array or an object does.
pub fn opens_json(text: &str) -> bool {
    text.trim_start_matches(is_blank).starts_with(['[', '{'])
}

/// A key of a listing or a task, such as `"roleId":`.
pub fn has_telling_key(text: &str) -> bool {
    regex!(r#"(?-u)"(?:roleId|clientId|hookId|scopes)"\s*:"#).is_match(text)
}

/// ```` ``` ````, ```` ```json ```` or `~~~`, alone on its line. JSON has no such line.
fn is_fence(line: &str) -> bool {
    let line = line.trim();
    line.starts_with(['`', '~']) && regex!(r"(?-u)^(?:`{3,}|~{3,}) ?[\w-]*$").is_match(line)
}

/// Whether a mark stands at the start of any line. Descriptions have them within lines, and must not cost a search.
fn opens_line(text: &str, mark: &str) -> bool {
    let is_first = |at: usize| text[..at].chars().rev().take_while(|letter| *letter != '\n').all(is_blank);
    memmem::find_iter(text.as_bytes(), mark).any(is_first)
}

/// The JSON in a text's Markdown fences, on the lines where it was. Any other text is returned as it is, and so is one
/// that also has data outside such fences, which would be missed.
pub fn without_fences(text: Cow<str>) -> Cow<str> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Outside,
        Opened,
        Json,
        Other,
    }
    if !opens_line(&text, "```") && !opens_line(&text, "~~~") {
        return text;
    }
    let (mut state, mut json) = (State::Outside, String::new());
    for line in text.split('\n') {
        state = match state {
            State::Outside if is_fence(line) => State::Opened,
            _ if is_fence(line) => State::Outside,
            State::Opened if opens_json(line) => State::Json,
            State::Opened if !line.trim().is_empty() => State::Other,
            same => same,
        };
        if state == State::Json {
            json += line;
        } else if has_telling_key(line) {
            return text;
        }
        json.push('\n');
    }
    if json.trim().is_empty() { text } else { json.into() }
}

/// `---`, or a first line such as `roles:` or `- roleId: a`, after any comments.
pub fn starts_as_yaml(text: &str) -> bool {
    let first = text.lines().find(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
    let start = || regex!(r#"(?-u)^(?:---|(?:- +)?["']?[\w$][\w:*/.-]*["']?:(?:\s|$))"#);
    !opens_json(text) && first.is_some_and(|line| start().is_match(line))
}

/// What tc-admin prints without --json: `managed:` and later `resources:`, or in a diff `+ Role=project:app:`.
fn is_tc_admin_text(text: &str) -> bool {
    regex!(r"(?ms)^managed:[ \r\n].*^resources:|^[-+ ] {0,4}(?:[^ \n]\[[0-9]+m)?(?:Role|Client)=")
        .is_match(text)
}

/// What a text is and what to run instead, as the end of a sentence; `None` unless it is a known kind of listing.
pub fn advice_on_listing(text: &str) -> Option<&'static str> {
    if opens_json(text) {
        return None;
    }
    if is_tc_admin_text(text) {
        return Some(
            "is tc-admin's text output, which is not meant to be parsed. Run this instead:\n  tc-admin generate --json",
        );
    }
    starts_as_yaml(text).then_some(
        "looks like YAML, and only JSON is read. For tc-admin's configuration, or a deployment's roles, run one of:\n  \
         tc-admin generate --json\n  taskcluster api auth listRoles",
    )
}
