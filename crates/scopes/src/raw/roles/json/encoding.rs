//! Decodes a file in the encodings that editors and shells save.

use std::borrow::Cow;

use crate::Limit;

/// How to read the file, if its byte-order mark says UTF-16.
fn utf16_order(start: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match start {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Whether a file of this length is within the limit. It needs only the first two bytes.
pub fn check_size(start: &[u8], length: usize) -> Result<(), Limit> {
    Limit::Characters.check(if utf16_order(start).is_some() { length / 2 } else { length })
}

/// Bytes of any other code page become U+FFFD: harmless in a description, and refused in a scope.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Limit> {
    check_size(bytes, bytes.len())?;
    let Some(to_unit) = utf16_order(bytes) else {
        // The lossy function is several times slower, even on valid text.
        return Ok(str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed));
    };
    let (pairs, odd_byte) = bytes.as_chunks();
    let units = pairs.iter().map(|pair| to_unit(*pair)).chain(odd_byte.iter().map(|byte| u16::from(*byte)));
    Ok(char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}
