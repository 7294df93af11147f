//! Which expressions each function takes, and how it refuses the others.

use crate::binding::error::{Fault, Kind};
use crate::binding::reason::not_printable;
use crate::binding::value::operator_name;
use crate::expression::{Expression, Operator, Token};
use crate::host::{Call, Result};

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
        // For each open list: its operator, its length, and how many members are complete.
        let mut open: Vec<(Operator, u32, u32)> = Vec::new();
        for token in tokens {
            if let Token::List(operator, length @ 1..) = *token {
                open.push((operator, length, 0));
                continue;
            }
            while let Some((_, length, complete)) = open.last_mut() {
                *complete += 1;
                if complete < length {
                    break;
                }
                open.pop();
            }
        }
        if self.is_layered() {
            return open.iter().map(|(_, _, index)| format!("[{index}]")).collect();
        }
        let steps = open.iter().map(|(operator, _, index)| format!("{}[{index}]", operator_name(*operator)));
        steps.collect::<Vec<_>>().join(".")
    }
}

pub const SUBJECT: &str = "scope expression";
