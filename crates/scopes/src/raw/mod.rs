//! The algorithms, on borrowed bytes. They are public for the addon and the command, and **may change in any release**.
//!
//! Crossing from JS costs more than checking a scope. So these work in memory that the caller keeps, and answer with
//! positions in the list of scopes that they were given, from which the addon picks its caller's own strings. The
//! crate's other types own their data, and call the same functions. [`scope`] is the place to start reading.

pub mod expression;
pub mod normalized;
pub mod roles;
pub mod scope;
pub mod set;
pub mod store;
pub mod wording;
