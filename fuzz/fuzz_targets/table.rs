//! Damaged tables, as a caller of the bare addon could hand in: any answer, but no panic and no hang.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use taskcluster_lib_scopes_fuzz::{NearMisses, encode, roles_granting};
use taskcluster_scopes_core::raw::roles::{Resolver, Roles};
use taskcluster_scopes_core::raw::store::index::Index;
use taskcluster_scopes_core::raw::store::list::ScopeList;
use taskcluster_scopes_core::raw::store::table::{Reader, Writer};

const ROLES: [&str; 9] =
    ["a*", "assume:b:<..>/x", "get:<..>", "b:*", "assume:c", "put:<..>*", "c", "queue:route*", "a"];

type Edit = (u16, u8);

fn damaged(table: &Writer, edits: &[Edit]) -> Vec<u8> {
    let mut bytes = table.bytes().to_vec();
    for (at, byte) in edits {
        bytes[usize::from(*at) % table.bytes().len()] = *byte;
    }
    bytes
}

fuzz_target!(|input: (Vec<Edit>, NearMisses)| -> Corpus {
    let (edits, NearMisses(scopes)) = input;
    let list = encode(&scopes);

    let mut table = Writer::default();
    Index::hashing(list.scopes(), &mut Vec::new()).write(&mut table);
    let bytes = damaged(&table, &edits);
    let index = Reader::new(&bytes).and_then(|mut table| Index::read(&mut table));
    let all_held = index
        .map(|index| list.scopes().iter().filter(|scope| index.satisfies(scope)).count() == scopes.len());
    assert!(all_held == Some(true) || !edits.is_empty());

    let roles: ScopeList = ROLES.iter().collect();
    let bytes =
        damaged(&Resolver::compile(Roles { strings: roles.scopes(), starts: &[0, 3, 6] }).unwrap(), &edits);
    let Some(resolver) = Resolver::open(&bytes) else { return Corpus::Keep };
    let held: ScopeList = list.scopes().iter().take(4).map(|scope| [b"assume:", scope].concat()).collect();
    let within_limits = resolver.expand(held.scopes()).is_ok()
        && resolver.explain(held.scopes(), b"queue:route:x").is_ok()
        && roles_granting(&resolver, list.scopes().get(1)).is_some();
    // Damage can make a cycle, which runs up to a limit. Such inputs are too slow to build on.
    if within_limits { Corpus::Keep } else { Corpus::Reject }
});
