//! Taskcluster scope checking. `scope` says what scopes mean, and is the place to start reading.
//!
//! Everything outside `binding` and `host` is safe Rust that knows nothing of JS. Its functions answer
//! with positions in the list of scopes that they were given, so that the caller can pick from its own strings.

pub mod expression;
pub mod limit;
pub mod roles;
pub mod scope;
pub mod set;
pub mod store;

#[cfg(all(feature = "binding", not(test)))]
mod binding;
#[cfg(all(feature = "binding", not(test)))]
mod host;

#[cfg(all(feature = "binding", not(test)))]
host::entry_point!(binding::register);
