//! The resolver, against what Taskcluster's auth service makes of the same roles.

use serde_json::{Value, from_value, json};
use taskcluster_scopes_core::{Error, ErrorKind, Limit, Numbered, Role, RoleResolver, ScopeSet, role, scope};

const VECTORS: [&str; 3] = [
    include_str!("../../../__test__/fixtures/vectors/role-expansion.json"),
    include_str!("../../../__test__/fixtures/vectors/role-edges.json"),
    include_str!("../../../__test__/fixtures/vectors/role-stars.json"),
];

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Each entry, with its roles.
fn vectors() -> serde_json::Result<Vec<(Value, Vec<Role>)>> {
    let files: Vec<Vec<Value>> = VECTORS.into_iter().map(serde_json::from_str).collect::<Result<_, _>>()?;
    files.concat().into_iter().map(|entry| Ok((entry.clone(), from_value(entry["roles"].clone())?))).collect()
}

fn code_of(error: &Error) -> &'static str {
    match error.kind() {
        ErrorKind::InvalidScope(_) => "InvalidScopeError",
        ErrorKind::Cycle(_) => "DependencyCycleError",
        _ => "another error",
    }
}

#[test]
fn expansions_and_refusals_are_the_auth_services() -> Outcome {
    let vectors = vectors()?;
    assert_eq!(vectors.len(), 560);
    for (entry, roles) in vectors {
        for resolver in [RoleResolver::new(&roles), RoleResolver::from_json(serde_json::to_vec(&roles)?)] {
            assert_eq!(resolver.as_ref().err().map(code_of), entry["error"].as_str(), "{entry}");
            for case in entry["cases"].as_array().into_iter().flatten() {
                let expanded =
                    resolver.clone()?.expand(from_value::<Vec<String>>(case["scopes"].clone())?)?;
                assert_eq!(json!(expanded), case["expanded"], "{entry}");
            }
        }
    }
    Ok(())
}

#[test]
fn searches_and_explanations_agree_with_expansions() -> Outcome {
    for (entry, mut roles) in vectors()? {
        let Ok(resolver) = RoleResolver::new(&roles) else { continue };
        roles.sort_by(|a, b| a.role_id.cmp(&b.role_id));
        let pattern = |role: &Role| [format!("assume:{}", role.role_id)];
        let expansions: Vec<ScopeSet> =
            roles.iter().map(|role| resolver.expand(pattern(role))).collect::<Result<_, _>>()?;
        let ids_where = |test: &dyn Fn(&ScopeSet) -> bool| -> Vec<&str> {
            let passing = roles.iter().zip(&expansions).filter(|(_, expanded)| test(expanded));
            passing.map(|(role, _)| role.role_id.as_str()).collect()
        };
        for wanted in roles.iter().flat_map(|role| &role.scopes) {
            let granting = resolver.roles_granting(&wanted.as_str().into())?;
            assert_eq!(granting, ids_where(&|held| held.grants(wanted)), "{wanted} in {entry}");
            let prefix = wanted.strip_suffix('*').unwrap_or(wanted);
            let reaches =
                |held: &ScopeSet| held.grants(prefix) || held.iter().any(|one| one.starts_with(prefix));
            assert_eq!(resolver.roles_granting_any(wanted)?, ids_where(&reaches), "{wanted} in {entry}");
            for role in &roles {
                let way = resolver.explain(pattern(role), wanted)?;
                let last =
                    way.map(|way| way.steps.last().map_or(way.held.clone(), |step| step.granted.clone()));
                let expected = granting.contains(&role.role_id).then_some(true);
                assert_eq!(last.map(|last| scope::satisfies(&last, wanted)), expected, "{wanted} in {entry}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_trace_has_the_expansion_and_each_origin_triggers_its_role() -> Outcome {
    for (entry, roles) in vectors()? {
        let Ok(resolver) = RoleResolver::new(&roles) else { continue };
        let (known, ids) = (Vec::from_iter(resolver.known_scopes()), Vec::from_iter(resolver.role_ids()));
        let text_of = |scope: Numbered| match scope {
            Numbered::Known(number) => known[number].to_owned(),
            Numbered::Other(text) => text.to_owned(),
        };
        for held in ids.iter().map(|id| [format!("assume:{id}")]) {
            let (trace, expanded) = (resolver.trace(&held)?, &resolver.expand(&held)?);
            let scopes: Vec<String> = trace.iter().map(|(scope, _)| text_of(scope)).collect();
            assert!(expanded.numbered().map(text_of).eq(expanded), "{entry}");
            assert_eq!(&ScopeSet::new(&scopes)?, expanded, "{entry}");
            for origin in trace.iter().filter_map(|(_, origin)| origin) {
                assert!(
                    resolver.triggered_by(&scopes[origin.trigger as usize]).contains(&(origin.role as usize)),
                    "{entry}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn roles_are_accepted_once_their_bad_templates_and_the_scopes_blamed_for_cycles_are_gone() -> Outcome {
    for (entry, mut roles) in vectors()? {
        let mut removed = 0;
        for Role { role_id, scopes } in &mut roles {
            let bad: Vec<String> = role::bad_templates(role_id, scopes.iter().map(String::as_str))
                .into_iter()
                .map(Into::into)
                .collect();
            removed += scopes.extract_if(.., |scope| bad.contains(scope)).count();
        }
        let cycles =
            role::cycles(roles.iter().map(|role| (&*role.role_id, role.scopes.iter().map(String::as_str))))?;
        for Role { role_id, scopes } in &mut roles {
            let is_blamed = |scope: &mut String| {
                cycles.iter().any(|one| one.role_ids[0] == *role_id && one.scope == *scope)
            };
            removed += scopes.extract_if(.., is_blamed).count();
        }
        assert_eq!(
            (RoleResolver::new(&roles).err(), removed > 0),
            (None, entry["error"].is_string()),
            "{entry}"
        );
    }
    Ok(())
}

#[test]
fn a_search_that_cannot_be_sure_names_the_role() -> Outcome {
    let roles = [Role::new("q:*", ["secrets:get:<..>"]), Role::new("sly", ["assume:q:$'*"])];
    let resolver = RoleResolver::new(&roles)?;
    assert!(!resolver.expand(["assume:sly"])?.grants("secrets:get:key"));
    for search in
        [resolver.roles_granting(&"secrets:get:key".into()), resolver.roles_granting_any("secrets:")]
    {
        assert_eq!(search.unwrap_err().kind(), &ErrorKind::ReplacementPattern("sly".into()));
    }
    Ok(())
}

#[test]
fn an_error_says_what_is_wrong_and_where() {
    let refusal = |json: &str| RoleResolver::from_json(json).unwrap_err().to_string();
    assert_eq!(
        refusal(r#"[{"roleId": "a", "scopes": ["assume:a"]}]"#),
        r#"invalid roles: dependency cycle "assume:a" -> "assume:a""#
    );
    assert_eq!(
        refusal(r#"{"roleId": "a", "scopes": ["b", "😀"]}"#),
        r#"invalid roles at scopes[1]: "😀" is not printable ASCII, in role "a""#
    );
    assert_eq!(refusal("[,]"), "invalid JSON: expected value at line 1 column 2");
    let twice = RoleResolver::new(&[Role::new("a", ["b"]), Role::new("a", ["b"])]).unwrap_err();
    assert_eq!((twice.kind(), twice.path()), (&ErrorKind::DuplicateRole, "[1].roleId"));
    assert!(from_value::<Role>(json!({"roleId": "a", "scope": []})).is_err());
}

#[test]
fn the_limits_hold() -> Outcome {
    let endless = RoleResolver::new(std::iter::repeat(&Role::new("a", ["b"]))).unwrap_err();
    assert_eq!(endless.kind(), &ErrorKind::Over(Limit::RoleStrings));
    let doubling = |at: u32| {
        Role::new(
            format!("r{at}:*"),
            ["a", "b"].map(|more| format!("assume:r{}:<..>{}", at + 1, more.repeat(1000))),
        )
    };
    let error =
        RoleResolver::new(&Vec::from_iter((0..40).map(doubling)))?.expand(["assume:r0:"]).unwrap_err();
    assert_eq!(error.kind(), &ErrorKind::Over(Limit::ExpansionCharacters));
    Ok(())
}
