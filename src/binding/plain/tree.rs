//! Reads nested JS objects and arrays into a flat expression, without recursion.

use super::grammar::{Grammar, Reading, SUBJECT};
use crate::binding::error::{Fault, Kind};
use crate::binding::input::Input;
use crate::binding::reason::expected;
use crate::binding::value::{List, own};
use crate::host::{Call, Failure, Host, Result, Type, Value};
use scopes::Limit;
use scopes::raw::expression::{Operator, Token};

struct OpenList<'a> {
    list: List<'a>,
    operator: Operator,
    next: u32,
}

struct Reader<'a, 'r> {
    call: &'a Call,
    reading: Reading,
    root: Value<'a>,
    input: &'r mut Input<'a>,
    tokens: &'r mut Vec<Token>,
    keys: [Value<'a>; 2],
    /// `Object.keys`, if other keys are malformed.
    list_keys: Option<Value<'a>>,
    open: Vec<OpenList<'a>>,
    /// Counts a list's members as soon as its length is known.
    nodes: usize,
}

impl Reading {
    /// The expression must be the first thing that `input` takes, so that node `n` is value `n`.
    pub fn read<'a>(self, root: Value<'a>, input: &mut Input<'a>, tokens: &mut Vec<Token>) -> Result<()> {
        let call = input.call;
        let keys = [call.string("AllOf")?, call.string("AnyOf")?];
        let is_strict = matches!(self.grammar, Grammar::Strict | Grammar::StrictNonEmpty);
        let list_keys = is_strict.then(|| call.named(call.builtin("Object")?, "keys")).transpose()?;
        let mut reader =
            Reader { call, reading: self, root, input, tokens, keys, list_keys, open: Vec::new(), nodes: 1 };
        reader.node(root)?;
        while let Some(open) = reader.open.last_mut() {
            if open.next == open.list.length {
                reader.open.pop();
            } else {
                let member = call.element(open.list.array, open.next)?;
                open.next += 1;
                reader.node(member)?;
            }
        }
        Ok(())
    }
}

impl<'a> Reader<'a, '_> {
    fn node(&mut self, value: Value<'a>) -> Result<()> {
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
        match List::of(self.call, value)? {
            Some(list) if may_be_list => {
                let operator = self.open.last().map_or(Operator::AnyOf, |outer| outer.operator.other());
                self.enter(value, operator, list)
            }
            _ => Err(self.malformed(expected(
                self.call,
                if may_be_scope { "a scope" } else { "an array" },
                value,
            )?)),
        }
    }

    fn object(&mut self, value: Value<'a>) -> Result<()> {
        let (call, grammar) = (self.call, self.reading.grammar);
        if call.type_of(value) != Type::Object {
            return Err(self.malformed(expected(call, "a scope or an object", value)?));
        }
        let (operator, members) = match (own(call, value, self.keys[0])?, own(call, value, self.keys[1])?) {
            (Some(members), None) => (Operator::AllOf, members),
            (None, Some(members)) => (Operator::AnyOf, members),
            (Some(_), Some(_)) => return Err(self.malformed("has both AllOf and AnyOf")),
            (None, None) => return self.object_without_operator(value),
        };
        let name = operator.name();
        if let Some(list_keys) = self.list_keys
            && call.array_length(call.apply(list_keys, call.undefined()?, &[value])?)? != Some(1.0)
        {
            return Err(self.malformed(format!("{name} must be the only key")));
        }
        let Some(list) = List::of(call, members)? else {
            return Err(self.malformed(expected(call, &format!("an array as {name}"), members)?));
        };
        if grammar == Grammar::StrictNonEmpty && list.length == 0 {
            return Err(self.malformed(format!("{name} is empty")));
        }
        self.enter(value, operator, list)
    }

    fn object_without_operator(&mut self, value: Value<'a>) -> Result<()> {
        const REASON: &str = "has neither AllOf nor AnyOf";
        match self.reading.grammar {
            // Nothing satisfies an empty AnyOf.
            Grammar::Lenient => self.enter(value, Operator::AnyOf, List { array: value, length: 0 }),
            Grammar::NeedsOperator(message) => {
                Err(Fault::new(Kind::Plain(message), SUBJECT, self.path(), REASON)
                    .throw_with(self.call, &[("expression", self.root)]))
            }
            Grammar::Methods if List::of(self.call, value)?.is_some() => {
                Err(self.malformed(expected(self.call, "a scope or an object", value)?))
            }
            _ => Err(self.malformed(REASON)),
        }
    }

    fn enter(&mut self, value: Value<'a>, operator: Operator, list: List<'a>) -> Result<()> {
        self.nodes = self.nodes.saturating_add(list.length as usize);
        Limit::Depth
            .check(self.open.len() + 1)
            .and(Limit::Nodes.check(self.nodes))
            .map_err(|limit| Fault::over(limit, SUBJECT, self.path()).throw(self.call))?;
        self.open.push(OpenList { list, operator, next: 0 });
        self.tokens.push(Token::List(operator, list.length));
        self.input.add_list(value);
        Ok(())
    }

    /// Adds the value if it is a string, and says whether it was.
    fn scope(&mut self, value: Value<'a>) -> Result<bool> {
        let is_string = self.input.add_string(value, SUBJECT, &|| self.reading.path_after(self.tokens))?;
        if is_string {
            self.tokens.push(Token::Scope(self.tokens.len() as u32));
        }
        Ok(is_string)
    }

    fn path(&self) -> String {
        self.reading.path_after(self.tokens)
    }

    fn malformed(&self, reason: impl ToString) -> Failure {
        Fault::new(self.reading.malformed, SUBJECT, self.path(), reason).throw(self.call)
    }
}
