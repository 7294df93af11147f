//! Any bytes as a role listing. Where they make a resolver, its three questions must agree.
#![no_main]

use libfuzzer_sys::fuzz_target;
use taskcluster_lib_scopes_fuzz::roles_granting;
use taskcluster_scopes_core::raw::normalized::Normalized;
use taskcluster_scopes_core::raw::roles::json::Listing;
use taskcluster_scopes_core::raw::roles::{Expansion, Resolver, pattern};
use taskcluster_scopes_core::raw::scope;
use taskcluster_scopes_core::raw::store::list::ScopeList;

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
        let (numbers, others) = resolver.expand(held.scopes()).unwrap();
        let expansion = Expansion { known, numbers: &numbers, others: others.scopes() };
        let expanded: Vec<&[u8]> = (0..expansion.count()).map(|rank| expansion.at(rank)).collect();
        assert!(expanded.is_sorted_by(|a, b| scope::compare(a, b).is_lt() && !scope::satisfies(a, b)));
        let satisfied = expanded.iter().any(|held| scope::satisfies(held, required));
        assert_eq!(granting.scopes().iter().any(|other| other == id), satisfied);
        assert_eq!(resolver.explain(held.scopes(), required).unwrap().is_some(), satisfied);
    }
});
