//! [Taskcluster](https://taskcluster.net)'s scopes, scope expressions and roles.
//!
//! A scope is a string that grants something, and one that ends in `*` grants all that starts with the rest of it. A
//! [`ScopeSet`] has the scopes that someone holds, and an [`Expression`] says which a request requires. A
//! [`RoleResolver`] adds the scopes that come from roles.
//!
//! ```
//! use taskcluster_scopes_core::{Expression, Role, RoleResolver};
//!
//! let resolver = RoleResolver::new(&[Role::new("project:*", ["secrets:get:<..>/*"])])?;
//! let held = resolver.expand(["assume:project:app"])?;
//!
//! let required = Expression::from_json(r#"{"AllOf": ["secrets:get:app/key", "queue:route:app"]}"#)?;
//! assert!(!held.satisfies(&required)?);
//! assert_eq!(held.missing(&required)?, Some("queue:route:app".into()));
//! # Ok::<(), taskcluster_scopes_core::Error>(())
//! ```
//!
//! Input past a [`Limit`] is an [`Error`]. Nothing here reads a file or a socket.
#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod error;
mod expression;
mod limit;
pub mod raw;
mod resolver;
pub mod role;
pub mod scope;
mod set;
mod texts;
mod trace;

pub use self::error::{Error, ErrorKind};
pub use self::expression::Expression;
pub use self::limit::Limit;
pub use self::resolver::{Explanation, RoleResolver, Step};
pub use self::role::Role;
pub use self::set::{Iter, ScopeSet};
pub use self::trace::{Numbered, Origin, Trace};
