//! The words in which an error shows a scope.

use super::store::list::to_utf16;

/// The start of a scope in quotes.
pub fn quote(scope: &[u8]) -> String {
    const SHOWN: usize = 200;
    let start = readable(&scope[..scope.len().min(SHOWN)]);
    format!("{start:?}{}", if scope.len() > SHOWN { "..." } else { "" })
}

/// Why a scope is invalid.
pub fn not_printable(scope: &[u8]) -> String {
    format!("{} is not printable ASCII", quote(scope))
}

/// A scope from Rust or from JS as text. A lone surrogate becomes U+FFFD.
pub fn readable(scope: &[u8]) -> String {
    str::from_utf8(scope).map_or_else(|_| String::from_utf16_lossy(&to_utf16(scope)), str::to_owned)
}
