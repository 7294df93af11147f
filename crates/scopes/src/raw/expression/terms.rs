//! Numbers subexpressions so that equal ones get one number, and comparing two costs nothing.

use std::ops::Range;

use bytemuck::cast_slice;
use hashbrown::HashTable;

use super::{Expression, Operator, Token};
use crate::Limit;
use crate::raw::store::hash::hash;
use crate::raw::store::sort::sort;
use crate::raw::{scope, set};

/// A scope or a list. Scopes have the lowest numbers, in sorted order.
pub type Term = u32;

struct List {
    operator: Operator,
    members: Range<usize>,
    hash: u64,
    /// Whether simplifying leaves it as it is.
    settled: bool,
    /// The last scan of some members in which it came up. A repeat in the same scan is dropped.
    last_scan: usize,
}

/// The distinct members of a list: scopes sorted, lists in the order of their first appearance.
#[derive(Default)]
pub struct Division {
    pub scopes: Vec<Term>,
    pub any_ofs: Vec<Term>,
    pub all_ofs: Vec<Term>,
}

#[derive(Default)]
pub struct Terms {
    /// For each scope, a node that holds it.
    scope_nodes: Vec<u32>,
    /// For each scope, the first later one that it does not satisfy.
    first_unsatisfied: Vec<Term>,
    lists: Vec<List>,
    members: Vec<Term>,
    by_content: HashTable<u32>,
    scans: usize,
    steps: usize,
}

impl Terms {
    /// Also gives the term of each node.
    pub fn of(expression: &Expression) -> Result<(Self, Vec<Term>), Limit> {
        let mut terms = Self::default();
        let mut node_terms = terms.number_scopes(expression);
        let mut members = Vec::new();
        for node in (0..expression.size()).rev() {
            if let Some(operator) = expression.operator(node) {
                members.clear();
                members.extend(expression.members(node).map(|member| node_terms[member as usize]));
                node_terms[node as usize] = terms.list(operator, &members)?;
            }
        }
        Ok((terms, node_terms))
    }

    fn number_scopes(&mut self, expression: &Expression) -> Vec<Term> {
        let scopes = expression.scopes();
        let mut nodes: Vec<u32> =
            (0..expression.size()).filter(|node| expression.operator(*node).is_none()).collect();
        sort(scopes, &mut nodes);
        let mut node_terms = vec![0; expression.size() as usize];
        for equals in nodes.chunk_by(|a, b| scope::equal(scopes.get(*a), scopes.get(*b))) {
            for node in equals {
                node_terms[*node as usize] = self.scope_nodes.len() as Term;
            }
            self.scope_nodes.push(equals[0]);
        }
        self.first_unsatisfied = set::first_unsatisfied(scopes, &self.scope_nodes);
        node_terms
    }

    /// The term for this list.
    pub fn list(&mut self, operator: Operator, members: &[Term]) -> Result<Term, Limit> {
        self.spend(members.len())?;
        let hash = hash(cast_slice(members));
        let is_same = |list: &u32| {
            let list = &self.lists[*list as usize];
            list.operator == operator && self.members[list.members.clone()] == *members
        };
        let list = match self.by_content.find(hash, is_same) {
            Some(list) => *list,
            None => {
                let list = self.lists.len() as u32;
                let settled = self.would_be_settled(operator, members);
                let range = self.members.len()..self.members.len() + members.len();
                self.members.extend(members);
                self.lists.push(List { operator, members: range, hash, settled, last_scan: 0 });
                self.by_content.insert_unique(hash, list, |list| self.lists[*list as usize].hash);
                list
            }
        };
        Ok(self.scope_nodes.len() as Term + list)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps;
        Limit::SimplifySteps.check(self.steps)
    }

    /// Where a list stands among the lists; `None` for a scope.
    pub fn list_number(&self, term: Term) -> Option<usize> {
        (term as usize).checked_sub(self.scope_nodes.len())
    }

    fn as_list(&self, term: Term) -> Option<&List> {
        self.list_number(term).map(|list| &self.lists[list])
    }

    pub fn operator(&self, term: Term) -> Option<Operator> {
        self.as_list(term).map(|list| list.operator)
    }

    pub fn members(&self, term: Term) -> &[Term] {
        self.as_list(term).map_or(&[], |list| &self.members[list.members.clone()])
    }

    pub fn is_settled(&self, term: Term) -> bool {
        self.as_list(term).is_none_or(|list| list.settled)
    }

    /// Settled is: sorted scopes with none to drop, then distinct settled lists of the other operator.
    fn would_be_settled(&mut self, operator: Operator, members: &[Term]) -> bool {
        let scope_count = members.iter().take_while(|term| self.list_number(**term).is_none()).count();
        let (scopes, lists) = members.split_at(scope_count);
        self.scans += 1;
        members.len() != 1
            && scopes.is_sorted_by(|a, b| match operator {
                Operator::AllOf => self.first_unsatisfied[*a as usize] <= *b,
                Operator::AnyOf => a < b,
            })
            && lists.iter().all(|list| {
                self.operator(*list) == Some(operator.other())
                    && self.is_settled(*list)
                    && self.is_new_in_scan(*list)
            })
    }

    fn is_new_in_scan(&mut self, term: Term) -> bool {
        self.list_number(term)
            .is_some_and(|list| std::mem::replace(&mut self.lists[list].last_scan, self.scans) != self.scans)
    }

    pub fn divide(&mut self, members: &[Term]) -> Division {
        self.scans += 1;
        let mut division = Division::default();
        for &term in members {
            match self.operator(term) {
                None => division.scopes.push(term),
                Some(_) if !self.is_new_in_scan(term) => {}
                Some(Operator::AnyOf) => division.any_ofs.push(term),
                Some(Operator::AllOf) => division.all_ofs.push(term),
            }
        }
        division.scopes.sort();
        division.scopes.dedup();
        division
    }

    /// Drops from sorted scopes those that another one satisfies.
    pub fn normalize(&self, scopes: &mut Vec<Term>) {
        scopes.dedup_by(|next, kept| *next < self.first_unsatisfied[*kept as usize]);
    }

    pub fn tokens(&self, root: Term) -> Vec<Token> {
        let mut tokens = Vec::new();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            let members = self.members(term);
            tokens.push(match self.operator(term) {
                Some(operator) => Token::List(operator, members.len() as u32),
                None => Token::Scope(self.scope_nodes[term as usize]),
            });
            pending.extend(members.iter().rev());
        }
        tokens
    }
}
