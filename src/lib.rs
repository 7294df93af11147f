//! Taskcluster scope checking. Everything outside `node` is safe Rust that knows nothing of Node.
//!
//! Functions answer with positions in the list of scopes that they were given, so that the caller
//! can pick from its own strings.

pub mod expression;
mod hash;
pub mod index;
pub mod limit;
pub mod list;
pub mod roles;
pub mod scope;
pub mod set;
pub mod simplify;
pub mod sort;
pub mod table;
mod terms;

#[cfg(all(feature = "node", not(test)))]
mod node;
