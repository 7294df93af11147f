//! Scope expressions, and what a set of held scopes makes of one.
//!
//! An expression is flat: each list is followed by its members. Nothing recurses over it, so no
//! depth can overflow the stack. The text of node `n` is scope `n` of a list that goes with it.

pub mod simplify;
mod terms;

use crate::raw::store::index::Index;
use crate::raw::store::list::Scopes;
use crate::raw::{scope, set};

/// The kind of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Every member is required.
    AllOf = 1,
    /// One member is enough.
    AnyOf = 2,
}

impl Operator {
    /// The one that this is not.
    pub fn other(self) -> Self {
        match self {
            Self::AllOf => Self::AnyOf,
            Self::AnyOf => Self::AllOf,
        }
    }

    pub(crate) fn named(key: &str) -> Option<Self> {
        [Self::AllOf, Self::AnyOf].into_iter().find(|operator| operator.name() == key)
    }

    /// Its key in an object.
    pub fn name(self) -> &'static str {
        match self {
            Self::AllOf => "AllOf",
            Self::AnyOf => "AnyOf",
        }
    }
}

/// A node as it is written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// The scope at this position.
    Scope(u32),
    /// A list with this many members, which follow.
    List(Operator, u32),
}

impl Token {
    /// The form in which tokens cross to and from JS: `number << 2 | kind`.
    #[inline]
    pub fn to_word(self) -> u32 {
        match self {
            Self::Scope(position) => position << 2,
            Self::List(operator, members) => members << 2 | operator as u32,
        }
    }

    /// The reverse of that.
    #[inline]
    pub fn from_word(word: u32) -> Option<Self> {
        match word & 3 {
            0 => Some(Self::Scope(word >> 2)),
            1 => Some(Self::List(Operator::AllOf, word >> 2)),
            2 => Some(Self::List(Operator::AnyOf, word >> 2)),
            _ => None,
        }
    }
}

/// The way to the node that follows these tokens: each list around it, and which of its members leads there.
pub fn steps_after(tokens: &[Token]) -> impl Iterator<Item = (Operator, u32)> {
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
    open.into_iter().map(|(operator, _, index)| (operator, index))
}

/// The same as text, such as `AllOf[2].AnyOf[0]`.
pub fn path_after(tokens: &[Token]) -> String {
    path_of(steps_after(tokens))
}

pub(crate) fn path_of(steps: impl Iterator<Item = (Operator, u32)>) -> String {
    steps.map(|(operator, index)| format!("{}[{index}]", operator.name())).collect::<Vec<_>>().join(".")
}

/// What becomes of a list that has one member left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SingleMember {
    /// It becomes that member.
    Collapse,
    /// It stays a list.
    KeepList,
}

/// The memory that an [`Expression`] needs for each token.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    operator: Option<Operator>,
    /// The node after this one and all its members.
    end: u32,
    satisfied: bool,
}

/// Tokens that are known to be one expression, with their text.
#[derive(Debug)]
pub struct Expression<'a> {
    nodes: &'a mut [Node],
    scopes: Scopes<'a>,
}

impl<'a> Expression<'a> {
    /// `None` unless the tokens are exactly one expression, with scope `n` at node `n`.
    #[inline]
    pub fn parse(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Option<Self> {
        let is_whole = link(tokens, scopes.len(), nodes) == Some(tokens.len());
        is_whole.then_some(Self { nodes, scopes })
    }

    /// For the tokens of a tree, which cannot be malformed. `scopes` may be empty if no text will be needed.
    pub(crate) fn of(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Self {
        link(tokens, u32::MAX, nodes);
        Self { nodes, scopes }
    }

    #[inline]
    pub(crate) fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// The text of each node, which is empty for a list.
    pub fn scopes(&self) -> Scopes<'a> {
        self.scopes
    }

    /// `None` where the node is a scope.
    #[inline]
    pub(crate) fn operator(&self, node: u32) -> Option<Operator> {
        self.node(node).operator
    }

    #[inline]
    pub(crate) fn members(&self, list: u32) -> impl Iterator<Item = u32> {
        let (mut next, end) = (list + 1, self.node(list).end);
        std::iter::from_fn(move || {
            (next < end).then(|| self.node(next).end).map(|after| std::mem::replace(&mut next, after))
        })
    }

    /// The first node whose scope is not printable ASCII.
    pub fn first_invalid_scope(&self) -> Option<u32> {
        (0..self.size())
            .find(|node| self.operator(*node).is_none() && !scope::is_valid(self.scopes.get(*node)))
    }

    /// Works out which nodes the held scopes satisfy.
    #[inline]
    pub fn evaluate(self, held: Index) -> Evaluation<'a> {
        let scopes = self.scopes;
        self.evaluate_by(|node| held.satisfies(scopes.get(node)))
    }

    #[inline]
    pub(crate) fn evaluate_by(self, is_held: impl Fn(u32) -> bool) -> Evaluation<'a> {
        for node in (0..self.size()).rev() {
            let is_satisfied = |member| self.node(member).satisfied;
            let satisfied = match self.operator(node) {
                None => is_held(node),
                Some(Operator::AllOf) => self.members(node).all(is_satisfied),
                Some(Operator::AnyOf) => self.members(node).any(is_satisfied),
            };
            self.nodes[node as usize].satisfied = satisfied;
        }
        Evaluation(self)
    }

    #[inline]
    fn node(&self, node: u32) -> Node {
        self.nodes[node as usize]
    }
}

/// Fills in where each node ends, and gives the end of the first. `None` if members or scopes are lacking.
#[inline]
fn link(tokens: &[Token], scopes: u32, nodes: &mut Vec<Node>) -> Option<usize> {
    nodes.clear();
    nodes.resize(tokens.len(), Node::default());
    for (at, token) in tokens.iter().enumerate().rev() {
        let mut end = at as u32 + 1;
        match *token {
            Token::Scope(position) if position as usize == at && position < scopes => {}
            Token::Scope(_) => return None,
            Token::List(operator, members) => {
                nodes[at].operator = Some(operator);
                for _ in 0..members {
                    end = nodes.get(end as usize)?.end;
                }
            }
        }
        nodes[at].end = end;
    }
    Some(nodes.first()?.end as usize)
}

/// An expression in which each node is known to be satisfied or not.
#[derive(Debug)]
pub struct Evaluation<'a>(Expression<'a>);

impl Evaluation<'_> {
    /// Whether the whole expression is.
    #[inline]
    pub fn is_satisfied(&self) -> bool {
        self.0.node(0).satisfied
    }

    /// Gives the scopes of every satisfied branch, sorted and normalized.
    pub fn satisfying(&self, positions: &mut Vec<u32>) {
        positions.clear();
        positions.extend(self.satisfied_scopes());
        set::sort_and_normalize(self.0.scopes, positions);
    }

    pub(crate) fn satisfied_scopes(&self) -> impl Iterator<Item = u32> {
        self.branches(true).filter(|node| self.0.operator(*node).is_none())
    }

    /// The expression without its satisfied branches: nothing if all of it is satisfied.
    pub fn missing(&self, single_member: SingleMember) -> impl Iterator<Item = Token> {
        self.branches(false).filter_map(move |node| {
            let Some(operator) = self.0.operator(node) else {
                return Some(Token::Scope(node));
            };
            let members = self.0.members(node).filter(|member| !self.0.node(*member).satisfied).count();
            (members != 1 || single_member == SingleMember::KeepList)
                .then_some(Token::List(operator, members as u32))
        })
    }

    /// The nodes that have this outcome, as do all the lists around them.
    fn branches(&self, satisfied: bool) -> impl Iterator<Item = u32> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while self.0.nodes.get(next as usize)?.satisfied != satisfied {
                next = self.0.node(next).end;
            }
            next += 1;
            Some(next - 1)
        })
    }
}
