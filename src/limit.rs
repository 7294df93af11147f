//! The sizes past which a call is refused.

use std::fmt;

/// As an error, the limit that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Depth,
    Nodes,
    Scopes,
    Characters,
    SimplifySteps,
    RoleStrings,
    ExpandedScopes,
    ExpansionCharacters,
    SearchSteps,
}

impl Limit {
    pub const fn most(self) -> usize {
        match self {
            Self::Depth => 1_000,
            Self::Nodes | Self::Scopes | Self::RoleStrings | Self::ExpandedScopes => 1_000_000,
            Self::Characters | Self::ExpansionCharacters => 64 << 20,
            Self::SimplifySteps => 50_000_000,
            Self::SearchSteps => 100_000_000,
        }
    }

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
