//! Reads an expression from JSON without recursion. Through serde, 1,000 levels overflow a thread's stack in a debug build.

use serde_core::de::IgnoredAny;

use super::{Expression, SUBJECT};
use crate::raw::expression::{self as flat, Operator};
use crate::{Error, ErrorKind, Limit};

impl Expression {
    /// Reads one from JSON, up to the full [depth](Limit::Depth). `serde_json::from_str` stops at 63 levels.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        Limit::Characters.check(json.len()).map_err(Error::over(SUBJECT))?;
        serde_json::from_str::<IgnoredAny>(json)
            .map_err(|error| Error::new(ErrorKind::Json, "JSON", String::new(), error.to_string()))?;
        let mut reader = Reader { rest: json, open: Vec::new(), nodes: 0 };
        loop {
            let Some(finished) = reader.next()? else { continue };
            match reader.open.last_mut() {
                Some((_, members)) => members.push(finished),
                None => return Ok(finished),
            }
        }
    }
}

/// Goes through text that is known to be JSON.
struct Reader<'a> {
    rest: &'a str,
    /// The lists around the next node, each with its members so far.
    open: Vec<(Operator, Vec<Expression>)>,
    nodes: usize,
}

impl Reader<'_> {
    /// Reads a scope, or the start or the end of a list. It gives the node that this finishes.
    fn next(&mut self) -> Result<Option<Expression>, Error> {
        if let Some((operator, members)) = self.take(']').then(|| self.open.pop()).flatten() {
            return match self.take('}') {
                true => Ok(Some(Expression::list(operator, members))),
                false => Err(self.wrong(format!("{} must be the only key", operator.name()))),
            };
        }
        self.take(',');
        self.nodes += 1;
        Limit::Nodes.check(self.nodes).map_err(Error::over(SUBJECT))?;
        if !self.take('{') {
            let scope =
                self.string().ok_or_else(|| self.wrong("expected a scope or an object".to_owned()))?;
            return Ok(Some(scope.into()));
        }
        let operator = self.string().and_then(|key| Operator::named(&key));
        let operator =
            operator.ok_or_else(|| self.wrong("expected AllOf or AnyOf as the only key".to_owned()))?;
        if !(self.take(':') && self.take('[')) {
            return Err(self.wrong(format!("expected an array as {}", operator.name())));
        }
        self.open.push((operator, Vec::new()));
        Limit::Depth.check(self.open.len()).map(|()| None).map_err(Error::over(SUBJECT))
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).inspect(|rest| self.rest = rest).is_some()
    }

    fn string(&mut self) -> Option<String> {
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        let string = values.next()?.ok()?;
        self.rest = &self.rest[values.byte_offset()..];
        Some(string)
    }

    fn wrong(&self, reason: String) -> Error {
        let steps = self.open.iter().map(|(operator, members)| (*operator, members.len() as u32));
        Error::new(ErrorKind::Json, SUBJECT, flat::path_of(steps), reason)
    }
}
