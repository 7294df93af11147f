//! The encoding, the hash index and the keyed sort, against plain scans of the UTF-16.
#![no_main]

use libfuzzer_sys::fuzz_target;
use taskcluster_lib_scopes_fuzz::{NearMisses, distinct, encode, holds, normalized, pick, sorted};
use taskcluster_scopes_core::raw::store::index::Index;
use taskcluster_scopes_core::raw::store::list::to_utf16;
use taskcluster_scopes_core::raw::{scope, set};

fuzz_target!(|input: (u8, NearMisses)| {
    let (split, NearMisses(all)) = input;
    let split = usize::from(split) % all.len();
    let (first, second) = all.split_at(split);
    let list = encode(&all);
    let (scopes, mut memory) = (list.scopes(), Vec::new());

    let index = Index::hashing(scopes.slice(0..split as u32), &mut memory);
    for (bytes, units) in scopes.iter().zip(&all) {
        assert_eq!(to_utf16(bytes), *units);
        assert_eq!(scope::is_valid(bytes), units.iter().all(|unit| (0x20..0x7f).contains(unit)));
        assert_eq!(index.satisfies(bytes), holds(first, units));
        assert_eq!(index.position(bytes), first.iter().position(|held| held == units).map(|at| at as u32));
    }

    let mut answer = Vec::new();
    set::intersect(scopes, split as u32, &mut memory, &mut answer);
    let common = all.iter().filter(|scope| holds(first, scope) && holds(second, scope));
    assert_eq!(pick(&all, &answer), distinct(common.cloned()));

    set::sort_and_unite(scopes, split as u32, &mut answer);
    assert_eq!(
        pick(&all, &answer),
        [sorted(first.to_vec()), sorted(second.to_vec()), normalized(all.clone())].concat()
    );
});
