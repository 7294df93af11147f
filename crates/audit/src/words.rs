//! Pieces of sentences.

use itertools::Itertools;

/// As JSON writes a string.
pub fn quoted(text: impl AsRef<str>) -> String {
    serde_json::Value::from(text.as_ref()).to_string()
}

/// Such as "1 role" or "2 roles".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `"a", "b", "c" and 4 more`.
pub fn some_of(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown = names.by_ref().take(3).map(quoted).join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A path or a URL. The backslashes of a Windows path stay single.
pub fn source_name(source: &str) -> String {
    if source == "-" { "standard input".to_owned() } else { quoted(source).replace(r"\\", r"\") }
}

/// Such as "web/bot (disabled, expired)".
pub fn marked(name: &str, marks: &[&str]) -> String {
    if marks.is_empty() { name.to_owned() } else { format!("{name} ({})", marks.join(", ")) }
}

/// What to add to a complaint about a text that was not decoded well. UTF-16 that is read as UTF-8 is full of NULs.
pub fn about_encoding(text: &str) -> &'static str {
    if text.contains('\0') || text.contains('\u{fffd}') {
        " The input may be neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8."
    } else {
        ""
    }
}

/// Every command that is printed with any input in it is made here, so that it is safe to paste into a shell.
pub fn command_line<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    // A NUL is the one thing that cannot be quoted, and it is printed as an escape.
    shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default()
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_command_that_is_printed_gives_a_shell_the_very_words() {
        let words = ["private/a;date;$(id).log", "it's", "`id`", "a b", "*", "~", "\"", "\\", "!a", ""];
        let line = super::command_line(["printf", "%s\\n"].into_iter().chain(words));
        let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
        assert_eq!(String::from_utf8(printed).unwrap(), words.join("\n") + "\n");
    }
}
