//! Reads JSON values that are run together, and says where a mistake is.

use audit::collections::Set;
use audit::json::{Json, Object};
use audit::words::{about_encoding, quoted};
use audit::{Error, Result, refuse, regex};
use serde_json::value::RawValue;

use super::formats::{is_blank, opens_json};

/// Each counts from 1.
fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap_or_default();
    (1 + before.matches('\n').count(), 1 + line.chars().count())
}

pub fn refuse_conflict(text: &str, name: &str) -> Result<()> {
    let Some(marker) = regex!("(?m)^(?:<{7}|={7}|>{7})").find(text) else { return Ok(()) };
    let (line, column) = line_and_column(text, marker.start());
    refuse!(
        "{name}, line {line}, column {column}: git's conflict markers are still in the file. Resolve the conflict."
    )
}

/// `rest` is the text from the value on, and `error` is `None` if that is no array or object.
fn mistake_in(text: &str, rest: &str, error: Option<serde_json::Error>, name: &str) -> Error {
    if let Err(conflict) = refuse_conflict(text, name) {
        return conflict;
    }
    let start = text.len() - rest.len();
    let (offset, problem) = match error {
        None => (start, "expected a JSON array or object".to_owned()),
        Some(error) if error.is_eof() => (start, "the JSON that starts here is cut short".to_owned()),
        Some(error) => {
            let lines_before: usize =
                rest.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let offset = text.floor_char_boundary((start + lines_before + error.column()).saturating_sub(1));
            let (before, after) = text.split_at(offset);
            // serde_json names that only in a value that it does not skip.
            let is_trailing_comma = before.trim_end().ends_with(',') && after.starts_with([']', '}']);
            let message = if is_trailing_comma { "trailing comma".to_owned() } else { error.to_string() };
            (
                offset,
                format!("the JSON is malformed: {}", message.split(" at line ").next().unwrap_or_default()),
            )
        }
    };
    let (line, column) = line_and_column(text, offset);
    Error::input(format!("{name}, line {line}, column {column}: {problem}.{}", about_encoding(text)))
}

/// `parse_first` reads the value at the start of a text, and says where that ends.
pub fn values_with<'a, T>(
    text: &'a str,
    name: &str,
    parse_first: impl Fn(&'a str) -> serde_json::Result<(T, usize)>,
) -> Result<Vec<T>> {
    let (mut values, mut rest) = (Vec::new(), text.trim_start_matches(is_blank));
    while !rest.is_empty() {
        let parsed = if opens_json(rest) { parse_first(rest).map_err(Some) } else { Err(None) };
        let (value, end) = parsed.map_err(|error| mistake_in(text, rest, error, name))?;
        values.push(value);
        rest = rest[end..].trim_start_matches(is_blank);
    }
    if values.is_empty() {
        refuse!("{name} is empty");
    }
    Ok(values)
}

pub fn values<'a>(text: &'a str, name: &str) -> Result<Vec<Json<'a>>> {
    values_with(text, name, |rest| {
        let value = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>().next();
        let value = value.unwrap_or_else(|| serde_json::from_str(rest))?;
        Ok((value.into(), value.get().len()))
    })
}

/// The one value of a file that people edit.
pub fn document<'a>(text: &'a str, name: &str) -> Result<Json<'a>> {
    match values(text, name)?[..] {
        [only] => Ok(only),
        _ => refuse!("{name} has more than one JSON value"),
    }
}

/// An object of such a file. Of two equal keys, as a merge can leave them, one would be lost.
pub fn edited_object<'a>(value: Json<'a>, name: &str) -> Result<Option<Object<'a>>> {
    let Some(entries) = value.entries() else { return Ok(None) };
    let mut keys = Set::default();
    if let Some((key, _)) = entries.iter().find(|(key, _)| !keys.insert(key)) {
        refuse!("{name}: the key {} is given twice", quoted(key));
    }
    Ok(Some(entries.into_iter().collect()))
}
