//! Properties of the raw code, on scopes from a small alphabet so that they often nearly match.

mod plain;

use plain::{any_scope, any_set, holds};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use taskcluster_scopes_core::raw::expression::{Expression, Operator, SingleMember, Token, simplify};
use taskcluster_scopes_core::raw::store::index::Index;
use taskcluster_scopes_core::raw::store::list::{ScopeList, Scopes, to_utf16};
use taskcluster_scopes_core::raw::{scope, set};

fn any_units() -> impl Strategy<Value = Vec<u16>> {
    vec(select(&[0, 0x2a, 0x61, 0x7f, 0x80, 0x12a, 0x7ff, 0x800, 0xd800, 0xdc00, 0xffff]), 0..4)
}

/// Each node in prefix order: a list's operator and length, or a scope's text.
type Flat = Vec<FlatNode>;
type FlatNode = (Option<(Operator, u32)>, String);

fn any_expression() -> impl Strategy<Value = Flat> {
    any_scope().prop_map(|scope| vec![(None, scope)]).prop_recursive(5, 40, 4, |member| {
        (select(&[Operator::AllOf, Operator::AnyOf]), vec(member, 0..4)).prop_map(|(operator, members)| {
            [vec![(Some((operator, members.len() as u32)), String::new())], members.concat()].concat()
        })
    })
}

fn evaluate_plainly(held: &[String], flat: &Flat, tokens: &mut impl Iterator<Item = Token>) -> Option<bool> {
    Some(match tokens.next()? {
        Token::Scope(node) => holds(held, &flat[node as usize].1),
        Token::List(operator, length) => {
            let members: Vec<bool> =
                (0..length).map(|_| evaluate_plainly(held, flat, tokens)).collect::<Option<_>>()?;
            if operator == Operator::AllOf { !members.contains(&false) } else { members.contains(&true) }
        }
    })
}

fn tokens_and_text(flat: &Flat) -> (Vec<Token>, ScopeList) {
    let token = |(node, (list, _)): (u32, &FlatNode)| {
        list.map_or(Token::Scope(node), |(operator, length)| Token::List(operator, length))
    };
    ((0..).zip(flat).map(token).collect(), flat.iter().map(|(_, text)| text).collect())
}

fn texts(scopes: Scopes, positions: &[u32]) -> Vec<String> {
    positions.iter().map(|at| String::from_utf8_lossy(scopes.get(*at)).into_owned()).collect()
}

#[test]
fn exactly_printable_ascii_is_valid_in_every_place() {
    for unit in 0..=u16::MAX {
        for place in 0..11 {
            let mut units = [u16::from(b'~'); 11];
            units[place] = unit;
            assert_eq!(scope::is_valid(&units), (0x20..0x7f).contains(&unit));
            assert_eq!(scope::is_valid(&units.map(|unit| unit as u8)), (0x20..0x7f).contains(&(unit as u8)));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn encoding_changes_no_answer(a in any_units(), b in any_units()) {
        let mut list = ScopeList::default();
        list.extend_utf16(&[&a[..], &b].concat(), &[a.len() as u32, (a.len() + b.len()) as u32]);
        let (a_bytes, b_bytes) = (list.scopes().get(0), list.scopes().get(1));
        prop_assert_eq!(scope::satisfies(a_bytes, b_bytes), scope::satisfies(&a, &b));
        prop_assert_eq!(scope::compare(a_bytes, b_bytes), scope::compare(&a, &b));
        prop_assert_eq!(scope::is_valid(a_bytes), scope::is_valid(&a));
        prop_assert_eq!(to_utf16(a_bytes), a);
    }

    #[test]
    fn sorting_is_by_text_without_the_star_and_then_star_first(mut scopes in any_set()) {
        let list: ScopeList = scopes.iter().collect();
        let mut positions = Vec::new();
        set::sort_and_unite(list.scopes(), list.scopes().len(), &mut positions);
        positions.truncate(scopes.len());
        scopes.sort_by_key(|scope| scope.strip_suffix('*').map_or((scope.clone(), 1), |stem| (stem.to_owned(), 0)));
        prop_assert_eq!(texts(list.scopes(), &positions), scopes);
    }

    #[test]
    fn hashing_finds_what_scanning_finds(held in any_set(), required in any_scope()) {
        let list: ScopeList = held.iter().collect();
        let mut memory = Vec::new();
        for index in [Index::scanning(list.scopes()), Index::hashing(list.scopes(), &mut memory)] {
            prop_assert_eq!(index.satisfies(required.as_bytes()), holds(&held, &required));
            let first = held.iter().position(|held| *held == required).map(|at| at as u32);
            prop_assert_eq!(index.position(required.as_bytes()), first);
        }
    }

    #[test]
    fn a_union_grants_what_either_set_does(first in any_set(), second in any_set(), required in any_scope()) {
        let list: ScopeList = first.iter().chain(&second).collect();
        let mut answer = Vec::new();
        set::sort_and_unite(list.scopes(), first.len() as u32, &mut answer);
        let union = texts(list.scopes(), &answer[first.len() + second.len()..]);
        prop_assert_eq!(holds(&union, &required), holds(&first, &required) || holds(&second, &required));
        prop_assert!(union.is_sorted_by(|a, b| scope::compare(a.as_bytes(), b.as_bytes()).is_lt()));
    }

    #[test]
    fn both_sets_satisfy_their_intersection(first in any_set(), second in any_set()) {
        let list: ScopeList = first.iter().chain(&second).collect();
        let mut answer = Vec::new();
        set::intersect(list.scopes(), first.len() as u32, &mut Default::default(), &mut answer);
        let common = texts(list.scopes(), &answer);
        for scope in first.iter().chain(&second) {
            let expected = usize::from(holds(&first, scope) && holds(&second, scope));
            prop_assert_eq!(common.iter().filter(|other| *other == scope).count(), expected);
        }
    }

    #[test]
    fn what_is_missing_is_what_more_scopes_must_satisfy(
        flat in any_expression(), held in vec(any_scope(), 0..4), more in vec(any_scope(), 0..6),
    ) {
        let ((tokens, text), mut nodes) = (tokens_and_text(&flat), Vec::new());
        let held_list: ScopeList = held.iter().collect();
        let evaluation = Expression::parse(&tokens, text.scopes(), &mut nodes).unwrap().evaluate(Index::scanning(held_list.scopes()));
        prop_assert_eq!(Some(evaluation.is_satisfied()), evaluate_plainly(&held, &flat, &mut tokens.iter().copied()));
        let remainder = evaluate_plainly(&more, &flat, &mut evaluation.missing(SingleMember::Collapse));
        prop_assert_eq!(remainder.is_none(), evaluation.is_satisfied());
        prop_assert_eq!(Some(remainder.unwrap_or(true)), evaluate_plainly(&[held, more].concat(), &flat, &mut tokens.iter().copied()));
    }

    #[test]
    fn simplifying_never_lengthens_or_tightens(flat in any_expression(), held in vec(any_scope(), 0..6)) {
        let ((tokens, text), mut nodes) = (tokens_and_text(&flat), Vec::new());
        let simplified = simplify::simplify(&Expression::parse(&tokens, text.scopes(), &mut nodes).unwrap()).unwrap();
        prop_assert!(simplified.len() <= tokens.len());
        let before = evaluate_plainly(&held, &flat, &mut tokens.into_iter());
        let after = evaluate_plainly(&held, &flat, &mut simplified.into_iter());
        // `a**` satisfies `a*` but not the `ab` that an AllOf drops beside it.
        let has_double_star = held.iter().any(|scope| scope.ends_with("**"));
        prop_assert!(after == before || (has_double_star && after == Some(true)));
    }
}
