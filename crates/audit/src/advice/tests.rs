use itertools::Itertools;
use scopes::Expression;

use super::{Closest, closest_scope, lasting_scope, least_scopes};
use crate::text::{Scope, required};

const TASK_ID: &str = "Ab3dEf6hQ1jKlMn0pQrStg";
const REVISION: &str = "3f2a9c41d07b3f2a9c41d07b3f2a9c41d07b3f2a";

fn lasting(scope: &str) -> &'static str {
    lasting_scope(Scope::known(scope)).head()
}

fn closest(held: &[&str], needed: &str) -> Option<Closest> {
    closest_scope(&held.iter().map(|scope| Scope::known(scope)).collect(), Scope::known(needed))
}

#[test]
fn a_lasting_grant_is_cut_before_the_first_revision_hash_date_or_task_id() {
    for (stem, rest) in [
        ("queue:route:tc-treeherder.v2.app.", &*format!("{REVISION}.0")),
        ("queue:route:index.app.revision.", "3f2a9c4.build"),
        ("hooks:trigger-hook:project-app/in-tree-action-1-generic/", "0123456789"),
        ("queue:route:index.app.cache.level-3.image.pushdate.", "2026.01.05.20260105100000"),
        ("queue:route:index.app.nightly.", &format!("20260105100000.{REVISION}")),
        ("index:insert-task:app.revision.", REVISION),
        ("queue:cancel-task-group:app-ci/", TASK_ID),
    ] {
        assert_eq!(lasting(&[stem, rest].concat()), format!("{stem}*"));
    }
}

#[test]
fn only_routes_index_paths_action_hooks_and_task_ids_are_cut_and_never_to_a_whole_action() {
    for scope in [
        "secrets:get:app/2026-01-05/key",
        "assume:repo:github.com/org/app:branch:2026-01-05-fix",
        &format!("docker-worker:cache:app-level-1-checkouts-v3-{}", &REVISION[..20]),
        &format!("queue:get-artifact:private/{TASK_ID}/key"),
        &format!("queue:create-task:low:app/{}", &REVISION[..20]),
        "hooks:trigger-hook:project-app/2026-01-05-release",
        &format!("queue:route:notify.email.{REVISION}@example.com.on-any"),
        &format!("queue:route:index.{REVISION}.a"),
        &format!("queue:route:index.project.{REVISION}.a"),
        &format!("index:insert-task:project.{REVISION}.a"),
        &format!("queue:rerun-task:-/{TASK_ID}/{TASK_ID}"),
        &format!("queue:claim-task:{TASK_ID}/0"),
        &format!("queue:route:{REVISION}.a"),
        &format!("auth:aws-s3:read-write:{REVISION}/a"),
        "queue:create-task:low:proj-app/win2012r2-64-2004",
        "secrets:get:project/app/ed25519",
        "assume:login-identity:github/1234567890|octo",
        "auth:aws-role:692406183521/deploy",
        "queue:route:index.app.v2.facade.decade",
    ] {
        assert_eq!(lasting(scope), scope);
    }
}

#[test]
fn instead_is_only_a_lower_priority_on_the_same_queue_or_the_role_of_its_own_repository() {
    let [own, other, fork] =
        &["org", "other", "fork"].map(|owner| format!("assume:repo:github.com/{owner}/app:pr-action:x"));
    let low = ["queue:create-task:lowest:*", "queue:create-task:low:web/*"];
    for (held, needed, instead) in [
        (&[own.as_str()][..], fork.as_str(), Some(own.as_str())),
        (&[own, other], fork, None),
        (&["assume:repo:github.com/org/app:branch:main"], "assume:repo:github.com/org/app:branch:next", None),
        (&low, "queue:create-task:high:web/linux", Some("queue:create-task:low:web/linux")),
        (&["queue:create-task:high:web/linux"], "queue:create-task:high:web/windows", None),
        (&["secrets:get:app/desktop.key"], "secrets:get:app/phone.key", None),
        (&["queue:route:index.app.level-1.*"], "queue:route:index.app.level-3.a.b", None),
        (&["queue:scheduler-id:a"], "queue:scheduler-id:b", None),
    ] {
        assert_eq!(closest(held, needed).unwrap().instead.as_deref(), instead, "{needed}");
    }
}

#[test]
fn the_closest_scope_is_for_the_same_action_and_agrees_for_longest() {
    let pools = [
        "queue:create-task:high:p/win10-old",
        "queue:create-task:low:p/win11-a1",
        "queue:create-task:project:p/win11-a2x",
    ];
    let [old, near, needed, other] = &["p/win10-old", "p/win11-a1", "p/win11-a2", "p/a"]
        .map(|pool| format!("generic-worker:run-task-as-current-user:{pool}"));
    for (held, needed, expected) in [
        (&pools[..], "queue:create-task:high:p/win11-a2", Some(pools[1])),
        (&[old, near], needed, Some(near)),
        (&["generic-worker:loopback-audio:p/a"], other, None),
        (
            &["docker-worker:capability:device:kvm:p/a"],
            "docker-worker:capability:device:loopbackAudio:p/a",
            None,
        ),
        (&["docker-worker:capability:privileged"], "docker-worker:capability:disableSeccomp", None),
        (&["secrets:set:a/b"], "secrets:get:a/b", None),
    ] {
        assert_eq!(closest(held, needed).map(|found| found.scope.as_str()), expected, "{needed}");
    }
    let Closest { has, needs, .. } =
        closest(&["secrets:get:app/ci/*"], "secrets:get:app/release/key").unwrap();
    assert_eq!([has, needs], ["…/ci/…", "…/release/…"]);
}

#[test]
fn the_least_to_grant_is_the_first_choice_of_each_route_in_any_order() {
    const LONG: &str = "a-project-with-a-name-that-is-longer-than-any-task-and-its-group";
    let between = |before: &str, words: &[&str], after: &str| {
        words.iter().map(|word| Expression::Scope(format!("{before}{word}{after}"))).collect_vec()
    };
    let mut routes = vec![
        between("queue:create-task:", &["very-low", "low", "medium", "very-high", "highest"], ":a/b"),
        between("queue:other:", &["low", "high", "highest"], ""),
        between("queue:change-task-priority", &[":t", &format!("-in-queue:{LONG}")], ""),
    ];
    for store in ["aws-s3", "azure-table", "azure-container", "other"] {
        routes.push(between(&format!("auth:{store}:"), &["read-only", "read-write"], ":a/b"));
    }
    for verb in ["schedule", "rerun", "cancel"] {
        let legacy =
            between("", &[&format!("queue:{verb}-task"), &format!("assume:scheduler-id:{LONG}/g")], "");
        // A holder that has one of the legacy pair is missing only the other.
        for rest in [Expression::AllOf(legacy.clone())].into_iter().chain(legacy) {
            routes.push(
                [
                    between(&format!("queue:{verb}-task"), &[":s/g/t", &format!("-in-project:{LONG}")], ""),
                    vec![rest],
                ]
                .concat(),
            );
        }
    }
    for choices in routes {
        let first = required(&choices[0]).scopes().copied().collect_vec();
        for order in choices.iter().cloned().permutations(choices.len()) {
            assert_eq!(least_scopes(&required(&Expression::AnyOf(order))).unwrap(), first);
        }
    }
}
