use itertools::Itertools;

use super::{Held, Matcher, Scope};

/// Every text of up to two of `a`, `b` and `(`, with and without a star.
fn small_scopes() -> Vec<Scope> {
    let texts =
        (0..=2).flat_map(|length| std::iter::repeat_n("ab(".chars(), length).multi_cartesian_product());
    let texts = texts.map(String::from_iter).chain([String::new()]).unique();
    texts.flat_map(|text| [Scope::known(&text), Scope::known(&text).then("*")]).collect()
}

#[test]
fn overlaps_matches_and_differences_are_those_that_a_comparison_with_each_finds() {
    let all = small_scopes();
    for scopes in all.iter().copied().combinations(3) {
        let (held, matcher) = (Held::of(&scopes), Matcher::from_iter(scopes.iter().copied()));
        for &one in &all {
            assert_eq!(
                held.overlapping(one),
                held.iter().copied().filter(|own| own.overlaps(one)).collect_vec()
            );
            let matching = scopes.iter().copied().filter(|own| own.satisfies(one));
            assert_eq!(matcher.matching(one).sorted().collect_vec(), matching.sorted().collect_vec());
            let other = Held::of(&[one, scopes[1]]);
            assert!(held.not_listed_in(&other).eq(held.iter().copied().filter(|own| !other.contains(own))));
        }
    }
}

#[test]
fn only_a_wildcard_from_before_it_covers_an_unknown_part() {
    let unknown = Scope::known("key:a").then_any().then("/b");
    let granting = ["*", "key:*", "key:a*", "key:a/*", "key:a<..>/b", "key:a\0/b"]
        .map(|held| Scope::known(held).satisfies(unknown));
    assert_eq!((granting, &*unknown.shown()), ([true, true, true, false, false, false], "key:a<..>/b"));
}
