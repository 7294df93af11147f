//! What the fuzz targets share: scopes that nearly match, and the plain rules on UTF-16.

use arbitrary::{Arbitrary, Result, Unstructured};
use taskcluster_scopes_core::raw::expression::{Expression, Token};
use taskcluster_scopes_core::raw::roles::Resolver;
use taskcluster_scopes_core::raw::store::list::ScopeList;

pub type Scope = Vec<u16>;

const STAR: u16 = b'*' as u16;

/// Each scope is the start of an earlier one and a little more, so that near misses are the rule.
#[derive(Debug)]
pub struct NearMisses(pub Vec<Scope>);

impl<'a> Arbitrary<'a> for NearMisses {
    fn arbitrary(data: &mut Unstructured<'a>) -> Result<Self> {
        let mut scopes: Vec<Scope> = vec![Vec::new()];
        for _ in 0..data.int_in_range(0..=80)? {
            let mut scope = data.choose(&scopes)?.clone();
            scope.truncate(scope.len().saturating_sub(data.int_in_range(0..=3)?));
            match data.int_in_range(0..=7)? {
                0 | 1 => scope.push(STAR),
                2 => scope.push(data.arbitrary()?),
                3 => scope.extend("queue:route".encode_utf16()),
                4 => {}
                other => scope.push(other + 90),
            }
            scopes.push(scope);
        }
        Ok(Self(scopes))
    }
}

/// Encodes in several batches, as the addon does.
pub fn encode(scopes: &[Scope]) -> ScopeList {
    let mut list = ScopeList::default();
    for batch in scopes.chunks(7) {
        let ends: Vec<u32> = (1..=batch.len()).map(|count| batch[..count].concat().len() as u32).collect();
        list.extend_utf16(&batch.concat(), &ends);
    }
    list
}

/// `None` past a limit, or if the search cannot be sure.
pub fn roles_granting(resolver: &Resolver, scope: &[u8]) -> Option<ScopeList> {
    let (text, mut nodes) = (ScopeList::from_iter([scope]), Vec::new());
    resolver.roles_granting(&Expression::parse(&[Token::Scope(0)], text.scopes(), &mut nodes)?).ok()
}

pub fn matches(held: &[u16], required: &[u16]) -> bool {
    held == required || held.strip_suffix(&[STAR]).is_some_and(|stem| required.starts_with(stem))
}

pub fn holds(held: &[Scope], required: &[u16]) -> bool {
    held.iter().any(|held| matches(held, required))
}

pub fn sorted(mut scopes: Vec<Scope>) -> Vec<Scope> {
    scopes.sort_by_key(|scope| {
        scope.strip_suffix(&[STAR]).map_or((scope.clone(), 1), |stem| (stem.to_vec(), 0))
    });
    scopes
}

pub fn normalized(scopes: Vec<Scope>) -> Vec<Scope> {
    let mut scopes = sorted(scopes);
    scopes.dedup_by(|next, kept| matches(kept, next));
    scopes
}

/// The items in their order, without repeats.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

pub fn pick(scopes: &[Scope], positions: &[u32]) -> Vec<Scope> {
    positions.iter().map(|position| scopes[*position as usize].clone()).collect()
}
