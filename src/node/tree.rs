//! Turns nested JS objects and arrays into a flat expression, and back, without recursion.

use napi::bindgen_prelude::{JsObjectValue, Object};
use napi::{Error, JsString, JsValue, Result, Unknown};

use super::error::{Fault, Kind};
use super::input::Input;
use super::value::{List, array, as_object, builtin, define, expected, operator_name, own, quote};
use crate::expression::{Expression, Operator, Token};
use crate::limit::Limit;

/// Which expressions a function takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Grammar {
    /// Other keys are ignored, and an object with neither operator is unsatisfied.
    Lenient,
    /// Other keys are ignored, and an object with neither operator gets this error, with `expression`.
    NeedsOperator(&'static str),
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

struct OpenList<'a> {
    list: List<'a>,
    operator: Operator,
    next: u32,
}

struct Reader<'a, 'r> {
    reading: Reading,
    root: Unknown<'a>,
    input: &'r mut Input<'a>,
    tokens: &'r mut Vec<Token>,
    keys: [JsString<'a>; 2],
    open: Vec<OpenList<'a>>,
    /// Counts a list's members as soon as its length is known.
    nodes: usize,
}

impl Reading {
    /// The expression must be the first thing that `input` takes, so that node `n` is value `n`.
    pub fn read<'a>(self, root: Unknown<'a>, input: &mut Input<'a>, tokens: &mut Vec<Token>) -> Result<()> {
        let keys = [input.env.create_string("AllOf")?, input.env.create_string("AnyOf")?];
        let mut reader = Reader { reading: self, root, input, tokens, keys, open: Vec::new(), nodes: 1 };
        reader.node(root)?;
        while let Some(open) = reader.open.last_mut() {
            if open.next == open.list.length {
                reader.open.pop();
            } else {
                let member = open.list.get(open.next)?;
                open.next += 1;
                reader.node(member)?;
            }
        }
        Ok(())
    }

    pub fn require_valid_scopes(
        self,
        input: &Input,
        tokens: &[Token],
        expression: &Expression,
    ) -> Result<()> {
        let Some(node) = expression.first_invalid_scope() else { return Ok(()) };
        let reason = format!("{} is not printable ASCII", quote(expression.scopes().get(node)));
        Err(Fault::new(self.malformed, SUBJECT, self.path_after(&tokens[..node as usize]), reason)
            .throw(input.env))
    }

    pub fn is_layered(self) -> bool {
        matches!(self.grammar, Grammar::TwoLayers | Grammar::Layers)
    }

    /// The path of the node that follows these tokens, such as `AllOf[2].AnyOf[0]`.
    fn path_after(self, tokens: &[Token]) -> String {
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

impl<'a> Reader<'a, '_> {
    fn node(&mut self, value: Unknown<'a>) -> Result<()> {
        let depth = self.open.len();
        let (may_be_scope, may_be_list) = match self.reading.grammar {
            Grammar::TwoLayers => (depth == 2, depth < 2),
            Grammar::Layers => (depth > 0, true),
            _ => (true, true),
        };
        if may_be_scope && self.input.add_string(value).map_err(|limit| self.over(limit))? {
            self.tokens.push(Token::Scope(self.tokens.len() as u32));
            return Ok(());
        }
        if !self.reading.is_layered() {
            return self.object(value);
        }
        match List::of(self.input.env, value)? {
            Some(list) if may_be_list => {
                let operator = self.open.last().map_or(Operator::AnyOf, |outer| outer.operator.other());
                self.enter(value, operator, list)
            }
            _ => Err(self.malformed(expected(if may_be_scope { "a scope" } else { "an array" }, value))),
        }
    }

    fn object(&mut self, value: Unknown<'a>) -> Result<()> {
        let (env, grammar) = (self.input.env, self.reading.grammar);
        let object =
            as_object(value)?.ok_or_else(|| self.malformed(expected("a scope or an object", value)))?;
        let (operator, members) = match (own(object, self.keys[0])?, own(object, self.keys[1])?) {
            (Some(members), None) => (Operator::AllOf, members),
            (None, Some(members)) => (Operator::AnyOf, members),
            (Some(_), Some(_)) => return Err(self.malformed("has both AllOf and AnyOf")),
            (None, None) => return self.object_without_operator(value),
        };
        let name = operator_name(operator);
        if matches!(grammar, Grammar::Strict | Grammar::StrictNonEmpty)
            && builtin::<Object>(env, "Object", "keys")?.apply((), value)?.get_array_length()? != 1
        {
            return Err(self.malformed(format!("{name} must be the only key")));
        }
        let list = List::of(env, members)?
            .ok_or_else(|| self.malformed(expected(&format!("an array as {name}"), members)))?;
        if grammar == Grammar::StrictNonEmpty && list.length == 0 {
            return Err(self.malformed(format!("{name} is empty")));
        }
        self.enter(value, operator, list)
    }

    fn object_without_operator(&mut self, value: Unknown<'a>) -> Result<()> {
        const REASON: &str = "has neither AllOf nor AnyOf";
        match self.reading.grammar {
            // Nothing satisfies an empty AnyOf.
            Grammar::Lenient => {
                self.enter(value, Operator::AnyOf, List { object: value.coerce_to_object()?, length: 0 })
            }
            Grammar::NeedsOperator(message) => {
                Err(Fault::new(Kind::Plain(message), SUBJECT, self.path(), REASON)
                    .throw_with(self.input.env, &[("expression", self.root)]))
            }
            _ => Err(self.malformed(REASON)),
        }
    }

    fn enter(&mut self, value: Unknown<'a>, operator: Operator, list: List<'a>) -> Result<()> {
        self.nodes = self.nodes.saturating_add(list.length as usize);
        Limit::Depth
            .check(self.open.len() + 1)
            .and(Limit::Nodes.check(self.nodes))
            .map_err(|limit| self.over(limit))?;
        self.tokens.push(Token::List(operator, list.length));
        self.input.values.push(value);
        self.open.push(OpenList { list, operator, next: 0 });
        Ok(())
    }

    fn path(&self) -> String {
        self.reading.path_after(self.tokens)
    }

    fn malformed(&self, reason: impl ToString) -> Error {
        Fault::new(self.reading.malformed, SUBJECT, self.path(), reason).throw(self.input.env)
    }

    fn over(&self, limit: Limit) -> Error {
        Fault::over(limit, SUBJECT, self.path()).throw(self.input.env)
    }
}

/// The JS expression for these tokens, made of the input's own strings; `None` for no tokens.
pub fn write<'a>(input: &Input<'a>, tokens: &[Token]) -> Result<Option<Unknown<'a>>> {
    let mut finished = Vec::new();
    for token in tokens.iter().rev() {
        let value = match *token {
            Token::Scope(position) => input.values[position as usize],
            Token::List(operator, length) => {
                let members =
                    array(input.env, finished.drain(finished.len() - length as usize..).rev().map(Ok))?;
                let mut object = Object::new(input.env)?;
                define(input.env, &mut object, operator_name(operator), members)?;
                object.to_unknown()
            }
        };
        finished.push(value);
    }
    Ok(finished.pop())
}
