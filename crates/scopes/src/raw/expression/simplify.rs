//! Rewrites an expression into a shorter one that means the same.
//!
//! Services show and compare the result, so its shape must be the original library's. That is not a
//! normal form: a list is passed over once, and once more each time that it takes in a nested list
//! of its own operator.

use super::terms::{Term, Terms};
use super::{Expression, Operator, Token};
use crate::Limit;

/// The tokens of the shorter expression.
pub fn simplify(expression: &Expression) -> Result<Vec<Token>, Limit> {
    let (terms, node_terms) = Terms::of(expression)?;
    let mut simplifier = Simplifier { terms, outcomes: Vec::new(), nests: Vec::new() };
    let root = simplifier.run(node_terms[0])?;
    Ok(simplifier.terms.tokens(root))
}

/// The nodes of the distinct scopes, `AnyOf`s and `AllOf`s in the outermost list. If `A` and `a` are equal
/// lists, `[A, B, a]` gives `[a, B]`, since those are the objects that the original returns.
pub fn divide(expression: &Expression) -> Result<[Vec<u32>; 3], Limit> {
    let (mut terms, node_terms) = Terms::of(expression)?;
    // There are no more terms than nodes.
    let mut nodes = vec![0; node_terms.len()];
    expression.members(0).for_each(|node| nodes[node_terms[node as usize] as usize] = node);
    let members = terms.members(node_terms[0]).to_vec();
    let division = terms.divide(&members);
    Ok([division.scopes, division.any_ofs, division.all_ofs]
        .map(|group| group.iter().map(|term| nodes[*term as usize]).collect()))
}

#[derive(Clone, Copy)]
enum Simplified {
    Term(Term),
    /// A list whose flattening is put off, by its number in `Simplifier::nests`.
    Nest(Operator, usize),
}

#[derive(Clone, Copy)]
enum Outcome {
    Done(Simplified),
    /// Whatever one more pass makes of this term.
    Again(Term),
}

struct Simplifier {
    terms: Terms,
    /// By list number.
    outcomes: Vec<Option<Outcome>>,
    /// The parts of lists that only need flattening. Putting that off until the outermost one keeps
    /// a deep nest of one operator from being copied at every level.
    nests: Vec<Vec<Simplified>>,
}

impl Simplifier {
    fn run(&mut self, root: Term) -> Result<Term, Limit> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            match self.outcome(term) {
                Some(Outcome::Done(_)) => {
                    pending.pop();
                }
                Some(Outcome::Again(next)) => match self.outcome(next) {
                    Some(done @ Outcome::Done(_)) => self.record(term, done),
                    _ => pending.push(next),
                },
                None => {
                    let waiting = pending.len();
                    let is_open = |member: &&Term| !matches!(self.outcome(**member), Some(Outcome::Done(_)));
                    pending.extend(self.terms.members(term).iter().filter(is_open));
                    if pending.len() == waiting {
                        let outcome = self.pass(term)?;
                        self.record(term, outcome);
                    }
                }
            }
        }
        self.write_out(self.simplified(root))
    }

    fn outcome(&self, term: Term) -> Option<Outcome> {
        if self.terms.is_settled(term) {
            return Some(Outcome::Done(Simplified::Term(term)));
        }
        *self.outcomes.get(self.terms.list_number(term)?)?
    }

    fn record(&mut self, term: Term, outcome: Outcome) {
        if let Some(list) = self.terms.list_number(term) {
            self.outcomes.resize(self.outcomes.len().max(list + 1), None);
            self.outcomes[list] = Some(outcome);
        }
    }

    fn simplified(&self, term: Term) -> Simplified {
        match self.outcome(term) {
            Some(Outcome::Done(simplified)) => simplified,
            _ => Simplified::Term(term),
        }
    }

    /// One pass over a list whose members are all simplified.
    fn pass(&mut self, list: Term) -> Result<Outcome, Limit> {
        let members = self.terms.members(list).to_vec();
        match self.terms.operator(list) {
            Some(Operator::AllOf) => self.pass_all_of(&members),
            _ => self.pass_any_of(&members),
        }
    }

    /// An `AllOf` is divided after its members are simplified.
    fn pass_all_of(&mut self, members: &[Term]) -> Result<Outcome, Limit> {
        let parts = self.parts(Operator::AllOf, members)?;
        let (nested, mut parts): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| self.operator(*part) == Some(Operator::AllOf));
        parts.extend(nested);
        if self.only_needs_flattening(Operator::AllOf, &parts) {
            return Ok(self.put_off(Operator::AllOf, parts));
        }
        let members = self.write_all_out(&parts)?;
        let mut division = self.terms.divide(&members);
        self.terms.normalize(&mut division.scopes);
        let mut members = division.scopes;
        members.extend(division.any_ofs);
        members.extend(division.all_ofs.iter().flat_map(|nested| self.terms.members(*nested)));
        self.conclude(Operator::AllOf, &members, !division.all_ofs.is_empty())
    }

    /// An `AnyOf` is divided before its members are simplified, and its scopes are not normalized.
    fn pass_any_of(&mut self, members: &[Term]) -> Result<Outcome, Limit> {
        let division = self.terms.divide(members);
        let nested = self.parts(Operator::AnyOf, &division.any_ofs)?;
        let others = self.parts(Operator::AnyOf, &division.all_ofs)?;
        if others.iter().all(|other| self.operator(*other) != Some(Operator::AnyOf)) {
            let scopes = division.scopes.iter().map(|scope| Simplified::Term(*scope));
            let parts: Vec<_> = scopes.chain(nested.iter().chain(&others).copied()).collect();
            if self.only_needs_flattening(Operator::AnyOf, &parts) {
                return Ok(self.put_off(Operator::AnyOf, parts));
            }
        }
        let mut members = division.scopes;
        for term in self.write_all_out(&nested)? {
            match self.terms.operator(term) {
                Some(Operator::AnyOf) => members.extend(self.terms.members(term)),
                _ => members.push(term),
            }
        }
        members.extend(self.write_all_out(&others)?);
        self.conclude(Operator::AnyOf, &members, !nested.is_empty())
    }

    fn conclude(
        &mut self,
        operator: Operator,
        members: &[Term],
        took_in_a_list: bool,
    ) -> Result<Outcome, Limit> {
        Ok(match members {
            [only] => Outcome::Done(Simplified::Term(*only)),
            _ if took_in_a_list => Outcome::Again(self.terms.list(operator, members)?),
            _ => Outcome::Done(Simplified::Term(self.terms.list(operator, members)?)),
        })
    }

    /// The members, simplified. Only nests of this operator may stay unwritten.
    fn parts(&mut self, operator: Operator, members: &[Term]) -> Result<Vec<Simplified>, Limit> {
        let part = |member: &Term| match self.simplified(*member) {
            nest @ Simplified::Nest(other, _) if other != operator => {
                self.write_out(nest).map(Simplified::Term)
            }
            part => Ok(part),
        };
        members.iter().map(part).collect()
    }

    fn operator(&self, part: Simplified) -> Option<Operator> {
        match part {
            Simplified::Term(term) => self.terms.operator(term),
            Simplified::Nest(operator, _) => Some(operator),
        }
    }

    /// Whether flattening is all that is left to do for a list. Its parts must be settled, and it must keep
    /// several members: `AllOf[X, X]` becomes `X`, which its parent sorts among the `AnyOf`s if `X` is one.
    fn only_needs_flattening(&self, operator: Operator, parts: &[Simplified]) -> bool {
        let is_settled = |part: &Simplified| match *part {
            Simplified::Term(term) => self.terms.is_settled(term),
            Simplified::Nest(..) => true,
        };
        let adds_several = |part: &Simplified| match *part {
            Simplified::Term(term) => {
                self.terms.operator(term) == Some(operator) && self.terms.members(term).len() > 1
            }
            Simplified::Nest(..) => true,
        };
        parts.iter().all(is_settled) && parts.iter().any(adds_several)
    }

    fn put_off(&mut self, operator: Operator, parts: Vec<Simplified>) -> Outcome {
        self.nests.push(parts);
        Outcome::Done(Simplified::Nest(operator, self.nests.len() - 1))
    }

    fn write_all_out(&mut self, parts: &[Simplified]) -> Result<Vec<Term>, Limit> {
        parts.iter().map(|part| self.write_out(*part)).collect()
    }

    fn write_out(&mut self, simplified: Simplified) -> Result<Term, Limit> {
        let operator = match simplified {
            Simplified::Term(term) => return Ok(term),
            Simplified::Nest(operator, _) => operator,
        };
        let mut members = Vec::new();
        let mut pending = vec![simplified];
        while let Some(part) = pending.pop() {
            match part {
                Simplified::Nest(_, nest) => pending.extend(self.nests[nest].iter().rev()),
                Simplified::Term(term) if self.terms.operator(term) == Some(operator) => {
                    members.extend(self.terms.members(term));
                }
                Simplified::Term(term) => members.push(term),
            }
        }
        self.terms.spend(members.len())?;
        let mut division = self.terms.divide(&members);
        if operator == Operator::AllOf {
            self.terms.normalize(&mut division.scopes);
        }
        match [division.scopes, division.any_ofs, division.all_ofs].concat().as_slice() {
            [only] => Ok(*only),
            members => self.terms.list(operator, members),
        }
    }
}
