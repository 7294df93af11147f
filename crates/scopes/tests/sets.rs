//! Sets and expressions, against the plain rule.

mod plain;

use plain::{any_scope, any_set, holds};
use proptest::collection::vec;
use proptest::prelude::*;
use taskcluster_scopes_core::{Error, ErrorKind, Expression, Limit, RoleResolver, ScopeSet, scope};

/// A space sorts before `*`, as the NUL that it replaces does, and is valid.
fn valid(scope: String) -> String {
    scope.replace('\0', " ")
}

fn any_valid_set() -> impl Strategy<Value = Vec<String>> {
    any_set().prop_map(|scopes| scopes.into_iter().map(valid).collect())
}

fn any_expression() -> impl Strategy<Value = Expression> {
    any_scope().prop_map(valid).prop_map(Expression::Scope).prop_recursive(4, 30, 4, |member| {
        let members = vec(member, 0..4);
        prop_oneof![members.clone().prop_map(Expression::AllOf), members.prop_map(Expression::AnyOf)]
    })
}

fn satisfies_plainly(held: &[String], required: &Expression) -> bool {
    match required {
        Expression::Scope(scope) => holds(held, scope),
        Expression::AllOf(members) => members.iter().all(|member| satisfies_plainly(held, member)),
        Expression::AnyOf(members) => members.iter().any(|member| satisfies_plainly(held, member)),
    }
}

/// A scope that only what covers this one satisfies.
fn witness(scope: &str) -> String {
    scope.strip_suffix('*').map_or(scope.to_owned(), |stem| format!("{stem}~"))
}

fn limit_of<T>(result: Result<T, Error>) -> Option<Limit> {
    match result.err()?.kind() {
        ErrorKind::Over(limit) => Some(*limit),
        _ => None,
    }
}

fn nested(levels: usize) -> String {
    format!("{}\"a\"{}", r#"{"AllOf":["#.repeat(levels), "]}".repeat(levels))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_set_grants_what_its_scopes_do(held in any_valid_set(), required in vec(any_scope(), 20)) {
        let set = ScopeSet::new(&held)?;
        prop_assert!(set.iter().is_sorted_by(|a, b| scope::compare(a, b).is_lt() && !scope::satisfies(a, b)));
        for scope in required.iter().chain(&held) {
            prop_assert_eq!(set.grants(scope), holds(&held, scope), "{}", scope);
        }
    }

    #[test]
    fn union_intersection_and_difference(a in any_valid_set(), b in any_valid_set()) {
        let (first, second) = (ScopeSet::new(&a)?, ScopeSet::new(&b)?);
        prop_assert_eq!(first.union(&second)?, ScopeSet::new(a.iter().chain(&b))?);
        let in_both = |scope: &&String| holds(&a, &witness(scope)) && holds(&b, &witness(scope));
        prop_assert_eq!(first.intersection(&second)?, ScopeSet::new(a.iter().chain(&b).filter(in_both))?);
        let beyond: Vec<_> = first.iter().filter(|scope| !holds(&b, &witness(scope))).collect();
        prop_assert_eq!(second.is_superset(&first), beyond.is_empty());
        prop_assert_eq!(first.difference(&second).collect::<Vec<_>>(), beyond);
    }

    #[test]
    fn the_three_checks_agree(required in any_expression(), held in any_valid_set(), more in any_valid_set()) {
        let (set, expected) = (ScopeSet::new(&held)?, satisfies_plainly(&held, &required));
        prop_assert_eq!(set.satisfies(&required)?, expected);
        prop_assert_eq!(set.satisfying(&required)?.map(|used| used.satisfies(&required)), expected.then_some(Ok(true)));
        let missing = set.missing(&required)?;
        prop_assert_eq!(missing.is_none(), expected);
        let is_rest_held = missing.is_none_or(|missing| satisfies_plainly(&more, &missing));
        prop_assert_eq!(is_rest_held, satisfies_plainly(&[held, more].concat(), &required));
    }

    #[test]
    fn an_expression_survives_json_and_simplifying(required in any_expression(), held in any_valid_set()) {
        let json = serde_json::to_string(&required)?;
        prop_assert_eq!(&Expression::from_json(&json)?, &required);
        prop_assert_eq!(&serde_json::from_str::<Expression>(&json)?, &required);
        let held: Vec<_> = held.into_iter().filter(|scope| !scope.ends_with("**")).collect();
        prop_assert_eq!(satisfies_plainly(&held, &required.simplify()?), satisfies_plainly(&held, &required));
    }
}

#[test]
fn a_double_star_satisfies_the_single_one_and_does_not_cover_it() -> Result<(), Error> {
    let (double, single) = (ScopeSet::new(["a**"])?, ScopeSet::new(["a*"])?);
    assert!(double.grants("a*") && !double.grants("ab") && !double.is_superset(&single));
    Ok(())
}

#[test]
fn malformed_expressions_are_refused() {
    let both = r#"{"AllOf": [], "AnyOf": []}"#;
    for json in
        [both, "{}", r#"{"anyOf": []}"#, r#"{"AllOf": "a"}"#, r#"{"AllOf": [null]}"#, "[]", r#""a" 1"#]
    {
        assert_eq!(Expression::from_json(json).unwrap_err().kind(), &ErrorKind::Json, "{json}");
        assert!(serde_json::from_str::<Expression>(json).is_err(), "{json}");
    }
    let error =
        Expression::from_json(r#"{"AllOf": ["a", {"AnyOf": ["é"]}]}"#).unwrap().validate().unwrap_err();
    assert_eq!((error.kind(), error.path()), (&ErrorKind::InvalidScope("é".into()), "AllOf[1].AnyOf[0]"));
}

#[test]
fn the_limits_hold() -> Result<(), Error> {
    let (set, deepest) = (ScopeSet::new(["a"])?, Expression::from_json(&nested(1000))?);
    assert!(set.satisfies(&deepest)?);
    assert_eq!(serde_json::to_string(&deepest.clone()).ok(), Some(nested(1000)));
    assert_eq!(limit_of(Expression::from_json(&nested(100_000))), Some(Limit::Depth));
    assert_eq!(limit_of(set.satisfies(&Expression::AnyOf(vec![deepest]))), Some(Limit::Depth));
    assert_eq!(limit_of(set.missing(&Expression::AnyOf(vec!["".into(); 1_000_000]))), Some(Limit::Nodes));
    assert_eq!(limit_of(ScopeSet::new(std::iter::repeat("a"))), Some(Limit::Scopes));
    let long = "a".repeat(1 << 20);
    assert_eq!(limit_of(RoleResolver::default().expand(std::iter::repeat(&long))), Some(Limit::Characters));
    Ok(())
}

#[test]
fn the_types_can_be_shared_between_threads() -> Result<(), Error> {
    let shared = (RoleResolver::default(), ScopeSet::new(["a*"])?, Expression::from("ab"));
    let (resolver, set, required) = &shared;
    let answer =
        std::thread::scope(|threads| threads.spawn(|| resolver.expand(set)?.satisfies(required)).join());
    assert_eq!(answer.unwrap(), Ok(true));
    Ok(())
}
