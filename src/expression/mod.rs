//! Scope expressions, and what a set of held scopes makes of one.
//!
//! An expression is flat: each list is followed by its members. Nothing recurses over it, so no
//! depth can overflow the stack. The text of node `n` is scope `n` of a list that goes with it.

pub mod simplify;
mod terms;

use crate::store::index::Index;
use crate::store::list::Scopes;
use crate::{scope, set};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    AllOf = 1,
    AnyOf = 2,
}

impl Operator {
    pub fn other(self) -> Self {
        match self {
            Self::AllOf => Self::AnyOf,
            Self::AnyOf => Self::AllOf,
        }
    }
}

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

/// What becomes of a list that has one member left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SingleMember {
    Collapse,
    KeepList,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    operator: Option<Operator>,
    /// The node after this one and all its members.
    end: u32,
    satisfied: bool,
}

#[derive(Debug)]
pub struct Expression<'a> {
    nodes: &'a mut [Node],
    scopes: Scopes<'a>,
}

impl<'a> Expression<'a> {
    /// `None` unless the tokens are exactly one expression, with scope `n` at node `n`.
    #[inline]
    pub fn parse(tokens: &[Token], scopes: Scopes<'a>, nodes: &'a mut Vec<Node>) -> Option<Self> {
        nodes.clear();
        nodes.resize(tokens.len(), Node::default());
        for (at, token) in tokens.iter().enumerate().rev() {
            let mut end = at as u32 + 1;
            match *token {
                Token::Scope(position) if position as usize == at && position < scopes.len() => {}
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
        (nodes.first()?.end as usize == tokens.len()).then_some(Self { nodes, scopes })
    }

    #[inline]
    pub fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn scopes(&self) -> Scopes<'a> {
        self.scopes
    }

    /// `None` where the node is a scope.
    #[inline]
    pub fn operator(&self, node: u32) -> Option<Operator> {
        self.node(node).operator
    }

    #[inline]
    pub fn members(&self, list: u32) -> impl Iterator<Item = u32> {
        let (mut next, end) = (list + 1, self.node(list).end);
        std::iter::from_fn(move || {
            (next < end).then(|| self.node(next).end).map(|after| std::mem::replace(&mut next, after))
        })
    }

    pub fn first_invalid_scope(&self) -> Option<u32> {
        (0..self.size())
            .find(|node| self.operator(*node).is_none() && !scope::is_valid(self.scopes.get(*node)))
    }

    #[inline]
    pub fn evaluate(self, held: Index) -> Evaluation<'a> {
        for node in (0..self.size()).rev() {
            let is_satisfied = |member| self.node(member).satisfied;
            let satisfied = match self.operator(node) {
                None => held.satisfies(self.scopes.get(node)),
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

/// An expression in which each node is known to be satisfied or not.
#[derive(Debug)]
pub struct Evaluation<'a>(Expression<'a>);

impl Evaluation<'_> {
    #[inline]
    pub fn is_satisfied(&self) -> bool {
        self.0.node(0).satisfied
    }

    /// Gives the scopes of every satisfied branch, sorted and normalized.
    pub fn satisfying(&self, positions: &mut Vec<u32>) {
        positions.clear();
        positions.extend(self.branches(true).filter(|node| self.0.operator(*node).is_none()));
        set::sort_and_normalize(self.0.scopes, positions);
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
