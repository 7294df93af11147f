//! The sizes past which a call is refused.

use std::fmt;

/// A size past which input is refused. From Rust, characters are counted as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Levels of lists in an expression: 1,000.
    Depth,
    /// Scopes and lists in an expression: 1,000,000.
    Nodes,
    /// Scopes in a set: 1,000,000.
    Scopes,
    /// Characters in a set, an expression or a resolver's roles: 64 Mi.
    Characters,
    /// Steps in simplifying an expression: 50,000,000.
    SimplifySteps,
    /// Role ids and scopes in a resolver: 1,000,000.
    RoleStrings,
    /// Scopes in an expansion, before it is normalized: 1,000,000.
    ExpandedScopes,
    /// Characters that an expansion goes through: 64 Mi.
    ExpansionCharacters,
    /// Steps in a search for roles: 100,000,000.
    SearchSteps,
}

impl Limit {
    /// The most that is allowed.
    pub const fn most(self) -> usize {
        match self {
            Self::Depth => 1_000,
            Self::Nodes | Self::Scopes | Self::RoleStrings | Self::ExpandedScopes => 1_000_000,
            Self::Characters | Self::ExpansionCharacters => 64 << 20,
            Self::SimplifySteps => 50_000_000,
            Self::SearchSteps => 100_000_000,
        }
    }

    /// Fails with this limit if the amount is past it.
    #[inline]
    pub fn check(self, amount: usize) -> Result<(), Self> {
        if amount <= self.most() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let limit = match self {
            Self::Depth => "depth limit of 1,000 levels",
            Self::Nodes => "limit of 1,000,000 nodes in an expression",
            Self::Scopes => "limit of 1,000,000 scopes in a set",
            Self::Characters => "limit of 64 Mi (67,108,864) characters in a call",
            Self::SimplifySteps => "limit of 50,000,000 steps in a simplification",
            Self::RoleStrings => "limit of 1,000,000 role ids and scopes in a resolver",
            Self::ExpandedScopes => "limit of 1,000,000 scopes in an expansion",
            Self::ExpansionCharacters => "limit of 64 Mi (67,108,864) characters in an expansion",
            Self::SearchSteps => "limit of 100,000,000 steps in a search for roles",
        };
        write!(formatter, "over the {limit}")
    }
}

impl std::error::Error for Limit {}
