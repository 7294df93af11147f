//! Any bytes as a role listing. Where they make a resolver, its three questions must agree.
#![no_main]

use libfuzzer_sys::fuzz_target;
use taskcluster_lib_scopes::roles::json::Listing;
use taskcluster_lib_scopes::roles::{Expansion, Resolver, pattern};
use taskcluster_lib_scopes::scope;
use taskcluster_lib_scopes::store::list::ScopeList;
use taskcluster_lib_scopes_fuzz::roles_granting;

/// The bytes as a listing that is likely to be valid: a role a line, in short words.
fn spelled_out(bytes: &[u8]) -> Vec<u8> {
    let role = |line: &str| {
        let mut words =
            line.split(' ').map(|word| format!("{:?}", word.replace('@', "assume:").replace('$', "<..>")));
        format!(
            r#"{{"roleId":{},"scopes":[{}]}}"#,
            words.next().unwrap_or_default(),
            words.collect::<Vec<_>>().join(",")
        )
    };
    format!("[{}]", String::from_utf8_lossy(bytes).lines().take(8).map(role).collect::<Vec<_>>().join(","))
        .into_bytes()
}

fuzz_target!(|bytes: &[u8]| {
    let Ok(listing) = Listing::parse(bytes).or_else(|_| Listing::parse(&spelled_out(bytes))) else { return };
    let roles = listing.roles();
    let Ok(table) = Resolver::compile(roles) else { return };
    let resolver = Resolver::open(table.bytes()).unwrap();
    let (known, required) = (resolver.known_scopes(), roles.strings.iter().last().unwrap_or_default());
    let Some(granting) = roles_granting(&resolver, required) else { return };
    for id in (0..roles.starts.len()).map(|role| roles.id(role)) {
        let held: ScopeList = [pattern(id)].into_iter().collect();
        let expansion = resolver.expand(held.scopes()).unwrap();
        let expanded: Vec<&[u8]> = Expansion::open(expansion.bytes(), known).unwrap().scopes().collect();
        assert!(expanded.is_sorted_by(|a, b| scope::compare(a, b).is_lt() && !scope::satisfies(a, b)));
        let satisfied = expanded.iter().any(|held| scope::satisfies(held, required));
        assert_eq!(granting.scopes().iter().any(|other| other == id), satisfied);
        assert_eq!(resolver.explain(held.scopes(), required).unwrap().is_some(), satisfied);
    }
});
