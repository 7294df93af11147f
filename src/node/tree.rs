//! Reads nested JS objects and arrays into a flat expression, without recursion.

use napi::bindgen_prelude::{Function, JsObjectValue, Object};
use napi::{Error, JsString, JsValue, Result, Unknown};

use super::error::{Fault, Kind};
use super::grammar::{Grammar, Reading, SUBJECT};
use super::input::Input;
use super::subtrees::{Subtree, Subtrees};
use super::value::{List, as_object, builtin, expected, operator_name, own};
use crate::expression::{Operator, Token};
use crate::limit::Limit;

struct OpenList<'a> {
    list: List<'a>,
    operator: Operator,
    next: u32,
    /// Its place among the tokens.
    node: usize,
    /// How deep it is so far, itself included.
    levels: usize,
}

struct Reader<'a, 'r> {
    reading: Reading,
    root: Unknown<'a>,
    input: &'r mut Input<'a>,
    tokens: &'r mut Vec<Token>,
    keys: [JsString<'a>; 2],
    /// `Object.keys`, if other keys are malformed.
    list_keys: Option<Function<'a, Unknown<'a>, Object<'a>>>,
    open: Vec<OpenList<'a>>,
    subtrees: Subtrees<'a>,
    /// Counts a list's members as soon as its length is known.
    nodes: usize,
}

impl Reading {
    /// The expression must be the first thing that `input` takes, so that node `n` is value `n`.
    pub fn read<'a>(self, root: Unknown<'a>, input: &mut Input<'a>, tokens: &mut Vec<Token>) -> Result<()> {
        let keys = [input.env.create_string("AllOf")?, input.env.create_string("AnyOf")?];
        let is_strict = matches!(self.grammar, Grammar::Strict | Grammar::StrictNonEmpty);
        let list_keys = is_strict.then(|| builtin(input.env, "Object", "keys")).transpose()?;
        let mut reader = Reader {
            reading: self,
            root,
            input,
            tokens,
            keys,
            list_keys,
            open: Vec::new(),
            subtrees: Subtrees::default(),
            nodes: 1,
        };
        reader.node(root)?;
        while let Some(open) = reader.open.last_mut() {
            if open.next == open.list.length {
                reader.leave()?;
            } else {
                let member = open.list.get(open.next)?;
                open.next += 1;
                reader.node(member)?;
            }
        }
        Ok(())
    }
}

impl<'a> Reader<'a, '_> {
    fn node(&mut self, value: Unknown<'a>) -> Result<()> {
        let depth = self.open.len();
        let (may_be_scope, may_be_list) = match self.reading.grammar {
            Grammar::TwoLayers => (depth == 2, depth < 2),
            Grammar::Layers => (depth > 0, true),
            _ => (true, true),
        };
        if may_be_scope && self.scope(value)? {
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
        if let Some(subtree) = self.subtrees.recall(value)?
            && self.fits(&subtree)
        {
            return self.copy(subtree);
        }
        let (operator, members) = match (own(object, self.keys[0])?, own(object, self.keys[1])?) {
            (Some(members), None) => (Operator::AllOf, members),
            (None, Some(members)) => (Operator::AnyOf, members),
            (Some(_), Some(_)) => return Err(self.malformed("has both AllOf and AnyOf")),
            (None, None) => return self.object_without_operator(value),
        };
        let name = operator_name(operator);
        if let Some(list_keys) = &self.list_keys
            && list_keys.apply((), value)?.get_array_length()? != 1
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
        self.open.push(OpenList { list, operator, next: 0, node: self.tokens.len(), levels: 1 });
        self.tokens.push(Token::List(operator, list.length));
        self.input.values.push(value);
        Ok(())
    }

    fn leave(&mut self) -> Result<()> {
        let Some(OpenList { node, levels, .. }) = self.open.pop() else { return Ok(()) };
        if self.open.is_empty() || self.reading.is_layered() {
            return Ok(());
        }
        self.note_member_depth(levels);
        let subtree = Subtree { nodes: node..self.tokens.len(), levels };
        self.subtrees.remember(self.input.env, self.input.values[node], subtree)
    }

    fn note_member_depth(&mut self, levels: usize) {
        if let Some(outer) = self.open.last_mut() {
            outer.levels = outer.levels.max(levels + 1);
        }
    }

    /// One that does not fit is read again, which finds the very place where it passes the limit.
    fn fits(&self, subtree: &Subtree) -> bool {
        Limit::Depth.check(self.open.len() + subtree.levels).is_ok()
            && Limit::Nodes.check(self.nodes + subtree.nodes.len() - 1).is_ok()
    }

    fn copy(&mut self, subtree: Subtree) -> Result<()> {
        self.nodes += subtree.nodes.len() - 1;
        self.note_member_depth(subtree.levels);
        for node in subtree.nodes {
            let value = self.input.values[node];
            if !self.scope(value)? {
                self.tokens.push(self.tokens[node]);
                self.input.values.push(value);
            }
        }
        Ok(())
    }

    /// Adds the value if it is a string, and says whether it was.
    fn scope(&mut self, value: Unknown<'a>) -> Result<bool> {
        let is_string = self.input.add_string(value).map_err(|limit| self.over(limit))?;
        if is_string {
            self.tokens.push(Token::Scope(self.tokens.len() as u32));
        }
        Ok(is_string)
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
