//! Which expressions each function takes, and how it refuses the others.

use crate::binding::error::{Fault, Kind};
use crate::host::{Call, Result};
use scopes::raw::expression::{self, Expression, Token};
use scopes::raw::wording::not_printable;

/// Which expressions a function takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Grammar {
    /// Other keys are ignored, and an object with neither operator is unsatisfied.
    Lenient,
    /// Other keys are ignored. An object with neither operator gets an error with this message, and with the
    /// whole argument as its `expression` property.
    NeedsOperator(&'static str),
    /// Other keys are ignored, and an object with neither operator is malformed. The classes' methods take this.
    Methods,
    /// One key to an object.
    Strict,
    /// As `Strict`, and no list is empty.
    StrictNonEmpty,
    /// An array of arrays of scopes.
    TwoLayers,
    /// Arrays in arrays, standing for `AnyOf` and `AllOf` in turn.
    Layers,
}

/// How one function reads its expression.
#[derive(Clone, Copy)]
pub struct Reading {
    pub grammar: Grammar,
    /// The error for anything outside the grammar.
    pub malformed: Kind,
}

impl Reading {
    pub const LENIENT: Self = Self { grammar: Grammar::Lenient, malformed: Kind::Type };
    pub const METHODS: Self = Self { grammar: Grammar::Methods, malformed: Kind::Type };

    pub fn require_valid_scopes(self, call: &Call, tokens: &[Token], expression: &Expression) -> Result<()> {
        let Some(node) = expression.first_invalid_scope() else { return Ok(()) };
        let reason = not_printable(expression.scopes().get(node));
        Err(Fault::new(self.malformed, SUBJECT, self.path_after(&tokens[..node as usize]), reason)
            .throw(call))
    }

    pub fn is_layered(self) -> bool {
        matches!(self.grammar, Grammar::TwoLayers | Grammar::Layers)
    }

    /// The path of the node that follows these tokens, such as `AllOf[2].AnyOf[0]`.
    pub fn path_after(self, tokens: &[Token]) -> String {
        if self.is_layered() {
            return expression::steps_after(tokens).map(|(_, index)| format!("[{index}]")).collect();
        }
        expression::path_after(tokens)
    }
}

pub const SUBJECT: &str = "scope expression";
