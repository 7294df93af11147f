use audit::deployment::Kind::{self, Clients, Hooks, Roles};
use audit::json::Json;
use audit::text::Id;
use serde_json::{Value, json};

use super::Managed;

fn read(entries: Value) -> audit::Result<Managed> {
    Managed::read(Json::parse(&entries.to_string()).ok(), "test")
}

fn has(entries: Value, kind: Kind, id: &str) -> bool {
    read(entries).unwrap().has(kind, Id::known(id)).unwrap()
}

#[test]
fn patterns_match_as_in_python() {
    for (pattern, yes, no) in [
        ("Role=a|Role=b", "b-and-more", "xRole=b"),
        (r"Role=a\-\ b\Z", "a- b", "a- bc"),
        ("(?!Role=x)Role=(?P<twice>.)(?P=twice)$", "aa", "xx"),
        ("(?i)role=[]a]{,2}$", "]A", "aaa"),
        ("(?x) Role = a \\ b  # and a comment", "a b", "ab"),
        ("Role=(?#note)a(?<!b)c", "ac", "bc"),
        (r"\ARole=\<a\>", "<a>", "a"),
    ] {
        assert_eq!([yes, no].map(|id| has(json!([pattern]), Roles, id)), [true, false], "{pattern}");
    }
    let entries = json!([{"include": "Role=a", "excludes": ["Role=ab", "c"]}, "Role=abc"]);
    assert_eq!(["ac", "ab", "abc"].map(|id| has(entries.clone(), Roles, id)), [true, false, true]);
    assert!(
        read(json!(["Role=("])).is_err_and(|error| error.message.contains("cannot read the managed pattern"))
    );
}

#[test]
fn a_pattern_matches_whatever_its_start_looks_like() {
    let ids = ["a", "a.c", "x", "a1", "qs", "n", r"\\z", "q", "b", "ab"];
    for pattern in [
        "Role=ab?",
        r"Role=a\.b*c",
        "Role=a{0}x",
        r"^Role=a\d",
        "Role=q(r|s)",
        "Role=m|Role=n",
        r"Role=\\+z",
        "Role=a$|Role=q",
        "Role=(a|q|)(b|s|)(c|)(d|)$",
        "Role=a.*$",
        "(?:Hook|Role)=(?i:A)$",
    ] {
        let plain = regex::Regex::new(&format!("^(?:{pattern})")).unwrap();
        let expected = ids.map(|id| plain.is_match(&format!("Role={id}")));
        assert_eq!(
            (ids.map(|id| has(json!([pattern]), Roles, id)), expected.contains(&true)),
            (expected, true),
            "{pattern}"
        );
    }
}

#[test]
fn it_is_known_of_a_pattern_whether_it_may_manage_clients_and_whether_it_manages_all_roles() {
    for (entry, may_manage_clients, manages_all_roles) in [
        (json!("Role=a"), false, false),
        (json!("Role=.*"), false, true),
        (json!(r"^Role\="), false, true),
        (json!("Role=(?!a|b).*"), false, false),
        (json!("(?:Role|Hook)=a|Secret=[|]"), false, false),
        (json!("Role=a|Client=b"), true, false),
        (json!(r"Role=\(|Client=\)"), true, false),
        (json!("(Role|Client)=a"), true, false),
        (json!("(?i)client="), true, false),
        (json!(".*"), true, true),
        (json!({"include": ".*", "excludes": ["Client=.*"]}), false, true),
        (json!({"include": ".*", "excludes": ["Role=a"]}), true, false),
    ] {
        let managed = read(json!([entry])).unwrap();
        assert_eq!(
            (managed.may_have_some(Clients), managed.manages_all(Roles)),
            (may_manage_clients, manages_all_roles),
            "{entry}"
        );
    }
}

#[test]
fn no_exception_can_hide_in_the_unknown_part_of_a_hook() {
    let entries =
        [json!("Hook=a/"), json!("Hook=a/(?!b)"), json!({"include": "Hook=a/", "excludes": ["Hook=a/b"]})];
    let managed = entries.map(|entry| read(json!([entry])).unwrap().has(Hooks, Id::known("a/").then_any()));
    assert_eq!(managed, [Ok(true), Ok(false), Ok(false)]);
}
