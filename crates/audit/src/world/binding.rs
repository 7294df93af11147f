//! The messages that start a hook.

use super::routing::Keys;
use crate::text::{HookName, Shown};

/// Every pull request sends a message on this exchange, whatever the repository's policy.
pub const PULL_REQUESTS: &str = "exchange/taskcluster-github/v1/pull-request";

/// What is known of a hook's `triggerSchema`, which a message has to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Schema {
    pub digest: Shown,
    pub takes_all: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub hook: HookName,
    pub exchange: Shown,
    pub pattern: Shown,
    pub schema: Schema,
}

impl Binding {
    /// It has all that decides which messages count, so any edit to that makes another name.
    pub fn name(&self) -> Shown {
        Shown::of(&format!("{} {} (schema {})", self.exchange, self.pattern, self.schema.digest))
    }

    /// The name that one of this name would have with the schema `{}`, which lets in all that any other does.
    pub(crate) fn with_widest_schema(name: Shown) -> Option<Shown> {
        let (start, _) = name.rsplit_once(" (schema ")?;
        Some(Shown::of(&format!("{start} (schema 44136fa355b3678a)")))
    }

    pub(crate) fn is_to_pull_requests(&self) -> bool {
        self.exchange.as_str() == PULL_REQUESTS
    }

    pub(crate) fn is_open_to_all(&self) -> bool {
        self.is_to_pull_requests() && &*self.pattern == "#" && self.schema.takes_all
    }

    /// Scopes decide who can send such a message.
    pub(crate) fn is_to_queue(&self) -> bool {
        Keys::on(&self.exchange).is_some()
    }
}
