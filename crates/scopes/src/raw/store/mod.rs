//! How the text of many scopes is kept, ordered and found.

pub(crate) mod hash;
pub mod index;
pub(crate) mod interner;
pub mod list;
pub(crate) mod sort;
pub mod table;

pub use self::hash::ENTROPY;
