//! An owned scope expression. It is flattened for each question, which the raw code then answers.

mod json;
mod serde;

use crate::raw::expression::{self as flat, Evaluation, Operator, SingleMember, Token, simplify};
use crate::raw::store::list::Scopes;
use crate::raw::wording;
use crate::texts::Texts;
use crate::{Error, ErrorKind, Limit, scope};

const SUBJECT: &str = "scope expression";

/// The scopes that a request requires. With serde it has Taskcluster's form, such as `{"AnyOf": ["a", "b"]}`.
///
/// ```
/// use taskcluster_scopes_core::{Expression, ScopeSet};
///
/// let required = Expression::AnyOf(vec!["queue:route:a".into(), "queue:route:b".into()]);
/// assert!(ScopeSet::new(["queue:route:b"])?.satisfies(&required)?);
/// # Ok::<(), taskcluster_scopes_core::Error>(())
/// ```
///
/// A program that has its own type for scopes can use that as `S`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression<S = String> {
    /// This scope.
    Scope(S),
    /// Every member. An empty list is always satisfied.
    AllOf(Vec<Self>),
    /// At least one member. An empty list is never satisfied.
    AnyOf(Vec<Self>),
}

impl From<&str> for Expression {
    fn from(scope: &str) -> Self {
        Self::Scope(scope.to_owned())
    }
}

impl From<String> for Expression {
    fn from(scope: String) -> Self {
        Self::Scope(scope)
    }
}

impl<S> Expression<S> {
    /// Each node in the order in which they are written, with the number of lists around it. Nothing recurses.
    fn nodes(&self) -> impl Iterator<Item = (&Self, usize)> {
        let mut open = vec![std::slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                let depth = open.len().checked_sub(1)?;
                let Some(node) = open[depth].next() else {
                    open.pop();
                    continue;
                };
                if let Self::AllOf(members) | Self::AnyOf(members) = node {
                    open.push(members.iter());
                }
                return Some((node, depth));
            }
        })
    }

    fn list(operator: Operator, members: Vec<Self>) -> Self {
        match operator {
            Operator::AllOf => Self::AllOf(members),
            Operator::AnyOf => Self::AnyOf(members),
        }
    }

    fn as_scope(&self) -> Option<&S> {
        if let Self::Scope(scope) = self { Some(scope) } else { None }
    }

    /// Its scopes, in the order in which they are written.
    pub fn scopes(&self) -> impl Iterator<Item = &S> {
        self.nodes().filter_map(|(node, _)| node.as_scope())
    }

    /// Whether it is satisfied, given a test for one scope.
    pub fn is_satisfied_by(&self, is_held: impl Fn(&S) -> bool) -> bool {
        Flat::of(self).evaluate(is_held, |evaluation| evaluation.is_satisfied())
    }

    /// The scopes of every branch that is satisfied; `None` unless the whole expression is.
    pub fn satisfied_by(&self, is_held: impl Fn(&S) -> bool) -> Option<Vec<&S>> {
        let flat = Flat::of(self);
        flat.evaluate(is_held, |evaluation| {
            let scopes = evaluation.satisfied_scopes().filter_map(|node| flat.scopes[node as usize]);
            evaluation.is_satisfied().then(|| scopes.collect())
        })
    }

    /// The part that is not satisfied, in which a list of one becomes its member. `None` if all of it is satisfied.
    pub fn missing_from(&self, is_held: impl Fn(&S) -> bool) -> Option<Self>
    where
        S: Clone,
    {
        let flat = Flat::of(self);
        flat.evaluate(is_held, |evaluation| {
            flat.rebuild(&Vec::from_iter(evaluation.missing(SingleMember::Collapse)))
        })
    }
}

impl Expression {
    pub(crate) fn check_limits(&self) -> Result<(), Error> {
        let mut characters = 0usize;
        let mut check = |(count, (node, depth)): (usize, (&Self, usize))| {
            characters = characters.saturating_add(node.as_scope().map_or(0, String::len));
            Limit::Depth.check(depth + usize::from(node.as_scope().is_none()))?;
            Limit::Nodes.check(count)?;
            Limit::Characters.check(characters)
        };
        (1..).zip(self.nodes()).try_for_each(&mut check).map_err(Error::over(SUBJECT))
    }

    /// Checks that it is within the limits, and that each of its scopes is valid.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_limits()?;
        let flat = Flat::of(self);
        let invalid = (0..).zip(&flat.scopes).find_map(|(node, scope)| {
            scope.filter(|scope| !scope::is_valid(scope)).map(|scope| (node, scope))
        });
        let Some((node, scope)) = invalid else { return Ok(()) };
        let (path, reason) =
            (flat::path_after(&flat.tokens[..node]), wording::not_printable(scope.as_bytes()));
        Err(Error::new(ErrorKind::InvalidScope(scope.clone()), SUBJECT, path, reason))
    }

    /// A shorter expression that means the same, in the shape that Taskcluster's services give it.
    ///
    /// ```
    /// # use taskcluster_scopes_core::Expression;
    /// let nested = Expression::from_json(r#"{"AllOf": ["a:1", {"AllOf": ["a:*"]}]}"#)?;
    /// assert_eq!(nested.simplify()?, "a:*".into());
    /// # Ok::<(), taskcluster_scopes_core::Error>(())
    /// ```
    pub fn simplify(&self) -> Result<Self, Error> {
        self.validate()?;
        let tokens = self.with_raw(simplify::simplify)?.map_err(Error::over(SUBJECT))?;
        Ok(Flat::of(self).rebuild(&tokens).unwrap_or_else(|| self.clone()))
    }

    /// Lends it in the raw form, with a copy of its text.
    pub(crate) fn with_raw<T>(&self, work: impl FnOnce(&flat::Expression) -> T) -> Result<T, Error> {
        self.check_limits()?;
        let (flat, mut nodes) = (Flat::of(self), Vec::new());
        let texts: Texts = flat.scopes.iter().map(|scope| scope.map_or("", String::as_str)).collect();
        Ok(work(&flat::Expression::of(&flat.tokens, texts.scopes(), &mut nodes)))
    }
}

/// An expression's tokens, and the scope of each that has one.
struct Flat<'a, S> {
    tokens: Vec<Token>,
    scopes: Vec<Option<&'a S>>,
}

impl<'a, S> Flat<'a, S> {
    fn of(expression: &'a Expression<S>) -> Self {
        let token = |position, node: &Expression<S>| match node {
            Expression::Scope(_) => Token::Scope(position),
            Expression::AllOf(members) => Token::List(Operator::AllOf, members.len() as u32),
            Expression::AnyOf(members) => Token::List(Operator::AnyOf, members.len() as u32),
        };
        let (tokens, scopes) =
            (0..).zip(expression.nodes()).map(|(at, (node, _))| (token(at, node), node.as_scope())).unzip();
        Self { tokens, scopes }
    }

    fn evaluate<T>(&self, is_held: impl Fn(&S) -> bool, answer: impl FnOnce(Evaluation) -> T) -> T {
        let mut nodes = Vec::new();
        let expression = flat::Expression::of(&self.tokens, Scopes::default(), &mut nodes);
        answer(expression.evaluate_by(|node| self.scopes[node as usize].is_some_and(&is_held)))
    }

    /// The expression that some other tokens stand for; `None` if there are none.
    fn rebuild(&self, tokens: &[Token]) -> Option<Expression<S>>
    where
        S: Clone,
    {
        let mut finished = Vec::new();
        for token in tokens.iter().rev() {
            match *token {
                Token::Scope(node) => {
                    finished.extend(self.scopes[node as usize].cloned().map(Expression::Scope))
                }
                Token::List(operator, length) => {
                    let members = finished.drain(finished.len() - length as usize..).rev().collect();
                    finished.push(Expression::list(operator, members));
                }
            }
        }
        finished.pop()
    }
}
