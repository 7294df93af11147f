//! Reading refusals out of text, in every form that `forms` can give it.

mod forms;

use std::path::PathBuf;

use scopes::Expression;
use serde_json::{Value, json};

use self::forms::*;
use super::layouts::{LAYOUTS, Row};
use super::statements::statements_in;
use super::{Origin, Reading, Stated, find_refusals};
use crate::advice::least_scopes;
use crate::text::{Held, Scope, Shown, required};

fn read(text: &str) -> Reading {
    find_refusals(text, true)
}

fn stated_in(text: &str) -> Vec<Stated> {
    read(text).refusals.into_iter().map(|refusal| refusal.stated).collect()
}

fn grant_for(stated: &Stated) -> Vec<Shown> {
    let held: Held = stated.held.iter().flatten().map(|scope| Scope::known(scope)).collect();
    let missing =
        stated.missing.as_ref().map(required).or_else(|| held.missing(&required(stated.required.as_ref()?)));
    Shown::all(&missing.and_then(|missing| least_scopes(&missing)).unwrap())
}

#[track_caller]
fn assert_finds(text: &str, expected: &Value) {
    assert_eq!((json!(stated_in(text)), read(text).damage), (json!([expected]), vec![]), "{text}");
}

#[track_caller]
fn assert_finds_none(text: &str) {
    assert_eq!(stated_in(text), [], "{text}");
}

/// Tries each kind of damage inside each other one.
fn assert_survives_damage(text: &str, expected: &Value) {
    for inner in DAMAGE {
        DAMAGE.iter().for_each(|outer| assert_finds(&outer(&inner(text)), expected));
    }
}

/// However the text ends, the advice is that of the whole, or there is none.
fn assert_never_guesses(text: &str, whole: &Stated) {
    let step = if std::env::var_os("TEST_FULL").is_some() { 1 } else { 11 };
    for (length, _) in text.char_indices().step_by(step) {
        for found in stated_in(&text[..length]) {
            assert_eq!(grant_for(&found), grant_for(whole), "{}", &text[..length]);
            assert!(found.client_id.is_none() || found.client_id == whole.client_id);
        }
    }
}

fn try_samples(folder: &str) {
    let folder = PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "../../__test__/fixtures/samples", folder]);
    let file = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let expected: Value = serde_json::from_str(&file("expected.json")).unwrap();
    for (name, says) in expected.as_object().unwrap() {
        let text = file(name);
        let forms = DAMAGE.iter().chain(&RESHAPED).map(|change| change(&text));
        if says.is_null() {
            forms.for_each(|form| assert_finds_none(&form));
            continue;
        }
        let [found] = &stated_in(&text)[..] else { unreachable!("{name} has one refusal") };
        let by_grant = json!({"clientId": found.client_id, "held": found.held, "grant": grant_for(found)});
        assert_eq!(&if says["grant"].is_null() { json!(found) } else { by_grant }, says, "{name}");
        assert_survives_damage(&text, &json!(found));
        for form in forms.chain(IN_BACKTICKS.map(|wrap| wrap(&text))) {
            assert_finds(&form, &json!(found));
            // Each cut is read from the start, so the longest sample is cut in one form only.
            if form.len() < 1500 || form == text {
                assert_never_guesses(&form, found);
            }
        }
    }
}

#[test]
fn every_sample_of_a_refusal_however_damaged_or_cut() {
    try_samples("refusals");
}

#[test]
fn every_sample_of_a_paste_however_damaged_or_cut() {
    try_samples("pastes");
}

#[test]
fn each_row_of_the_table_reads_its_own_sample_and_no_other() {
    let task_scopes = LAYOUTS.iter().find(|layout| layout.row == Row::TaskScopes).unwrap();
    for layout in LAYOUTS {
        // A worker's list ends only at the next heading.
        let next = (layout.origin == Some(Origin::Worker)).then_some(task_scopes);
        let text = [layout.sample, next.map_or("", |next| next.sample)].concat();
        let found: Vec<_> = statements_in(&text).collect();
        let read_as = (found[0].layout.heading, found[0].problem.is_some(), found.len());
        assert_eq!(read_as, (layout.heading, false, 1 + usize::from(next.is_some())));
    }
}

#[test]
fn each_layout_is_read_with_its_lines_joined_without_fences_and_under_any_prefix() {
    for missing in [several_scopes(), json!("a:b")] {
        let says = json!({"clientId": "c", "held": ["assume:h"], "missing": missing, "required": missing});
        let text = as_hook("h", &refusal("c", &missing));
        let unfenced = text.replace("```\n", "");
        for form in [&text, &on_one_line(&text), &unfenced, &on_one_line(&unfenced)] {
            assert_survives_damage(form, &says);
            assert_never_guesses(form, &stated_in(&text)[0]);
        }
        assert_finds(&on_one_line(&quoted(&text)), &says);
        assert_finds(&on_one_line(&logged(&text)), &says);
        assert_finds(&each_line(&text, |line, at| format!("web_1 | 10:{at} ERROR - {line}")), &says);
        assert_finds(&printed_by_node(&text), &says);
    }
}

#[test]
fn held_scopes_are_read_from_one_escaped_line_and_an_unknown_prefix_is_no_scope() {
    let opening = "Taskcluster-GitHub attempted to create a task for this event with the following scopes:";
    let text = [opening, &block(&json!(["a:1"])), &refusal("c", &json!("a:b"))].concat();
    let says = json!({"clientId": "c", "held": ["a:1"], "missing": "a:b", "required": "a:b"});
    assert_finds(&json!(on_one_line(&text)).to_string(), &says);
    let text =
        "This request requires Taskcluster credentials that satisfy the following scope expression:\n\na:b\n";
    assert_finds_none(&each_line(text, |line, _| format!("host:1 | {line}")));
}

#[test]
fn a_workers_alternatives_and_its_word_for_no_scopes() {
    let text = "Feature \"mounts\" requires scopes:\n\n(a:1 and a:2), or\nb:1\n\nbut task only has scopes:\n\n<no scopes>\n\n\
                You probably should add some scopes to it\n";
    let required = json!({"AnyOf": [{"AllOf": ["a:1", "a:2"]}, "b:1"]});
    assert_finds(text, &json!({"clientId": null, "held": [], "missing": null, "required": required}));
}

#[test]
fn a_title_that_quotes_the_refusal_is_no_refusal() {
    let text = format!("Client ID c does not have sufficient scopes\n{}", refusal("c", &json!("a:b")));
    assert_eq!(read(&text).damage, [""; 0]);
}

#[test]
fn what_is_required_is_used_only_if_it_is_whole_near_and_accounts_for_what_is_missing() {
    let says = |required| json!({"clientId": "c", "held": null, "missing": "a:b", "required": required});
    let start = first_half("c", &json!("a:b"));
    for rest in [
        "",
        &second_half(&json!({"AllOf": ["a:b", "c:d"]}))[..110],
        &second_half(&json!("c:d")),
        &second_half(&json!({"AnyOf": ["a:b", "c:d"]})),
        &second_half(&json!({"AllOf": ["a:*"]})),
        &("a line of the log\n".repeat(100) + &second_half(&json!("a:b"))),
    ] {
        assert_finds(&[&start, rest].concat(), &says(Value::Null));
    }
    let required = json!({"AllOf": ["a:*", {"AnyOf": ["c:d", "e:f"]}, {"AllOf": ["a:b"]}]});
    assert_finds(&(start + &second_half(&required)), &says(required));
}

#[test]
fn a_block_without_its_heading_needs_both_its_ends() {
    let (missing, text) = (several_scopes(), refusal("c", &several_scopes()));
    let start = text.find('{').unwrap();
    assert_finds(
        &text[start..],
        &json!({"clientId": null, "held": null, "missing": missing, "required": missing}),
    );
    (start + 1..text.rfind("expression:").unwrap()).for_each(|cut| assert_finds_none(&text[cut..]));
    assert_finds_none(&format!("rets:b\n```\n{}", second_half(&json!("secrets:b"))));
    let two = stated_in(
        &[first_half("c", &json!("a:b")), block(&json!("c:d")), second_half(&json!("c:d"))].concat(),
    );
    let two: Vec<_> = two.into_iter().map(|one| (one.client_id, one.missing)).collect();
    assert_eq!(json!(two), json!([["c", "a:b"], [null, "c:d"]]));
}

#[test]
fn a_scope_that_may_be_part_of_one_is_never_read() {
    for rest in [
        "\na:b",
        "\n```\na:b\n",
        " a:b any idea?\n",
        "\n```\na:b…\n```\n",
        "\n{\"AllOf\": [\"a:...\"]}\n",
        &format!("\na:b\n{}", second_half(&json!("a:bc"))),
    ] {
        let found = read(&[HEADING, rest].concat());
        assert_eq!((found.refusals, found.damage.len()), (vec![], 1), "{rest}");
    }
}

#[test]
fn a_block_with_a_remark_or_a_gap_in_it_may_be_cut_and_is_not_read() {
    let missing = |block: &str| format!("{HEADING} {block}");
    let narrowed = |list: &str| format!("credentials have scopes: {list} authorizedScopes are: ``` b:1 ```");
    for [whole, cut] in [
        ["``` secrets:get:a ```", "``` secrets:get:a and so on ```"].map(missing),
        [r#"{"AllOf": ["a:1", "a:2"]}"#, r#"{"AllOf": ["a:1", ... "a:9"]}"#].map(missing),
        [r#"``` "a:b" ```"#, r#"``` "a:b…" ```"#].map(missing),
        ["``` a:1 a:2 ```", "``` a:1 (snip) a:2 ```"].map(narrowed),
        ["\na:1\na:2\n\n", "\na:1\nand many more\n\n"].map(narrowed),
    ] {
        assert_eq!(stated_in(&whole).len(), 1, "{whole}");
        assert_finds_none(&cut);
        assert!(
            read(&cut).damage.iter().any(|damage| damage.contains("cut short") || damage.contains("cut out")),
            "{cut}"
        );
    }
}

#[test]
fn one_messages_holder_is_not_given_to_anothers_client() {
    let text = as_hook("admin", &format!("and then in another job:\n{}", refusal("web/bot", &json!("a:b"))));
    assert_eq!(Vec::from_iter(stated_in(&text).into_iter().map(|one| one.held)), [None]);
}

#[test]
fn an_escaped_copy_is_the_same_refusal_and_a_plain_repeat_is_another() {
    let text = refusal("c", &several_scopes());
    let (copy, other) = (escaped(&text), escaped(&refusal("c", &json!("a:b"))));
    let logs = [
        vec![&text, &copy],
        vec![&copy, &text],
        vec![&text, &text],
        vec![&text, &copy, &text, &copy],
        vec![&text, &other],
    ];
    assert_eq!(
        logs.map(|parts| stated_in(&parts.into_iter().cloned().collect::<String>()).len()),
        [1, 1, 2, 2, 2]
    );
}

#[test]
fn a_closing_backtick_ends_each_kind_of_block_and_one_inside_a_fence_is_part_of_the_scope() {
    for (text, grant) in [
        ("Action is misconfigured: decision task's scopes do not satisfy a:b/c", "a:b/c"),
        (&format!("{HEADING} a:b"), "a:b"),
        (&format!("{HEADING} `a:b`"), "a:b"),
        ("Feature \"a\" requires scopes: a:1, and a:2 but task only has scopes: a:2 and b:1", "a:1"),
        ("credentials have scopes: a:1 authorizedScopes are: a:1 b:1", "b:1"),
    ] {
        assert_eq!(
            Vec::from_iter(stated_in(&format!("See `{text}`.")).iter().map(grant_for)),
            [[Shown::of(grant)]],
            "{text}"
        );
    }
    assert_eq!(stated_in(&first_half("c", &json!("a:b`")))[0].missing, Some(Expression::from("a:b`")));
}

#[test]
fn taskgraphs_label_goes_with_the_message_that_follows_it_and_another_error_is_no_damage() {
    let failed = |label, text: &str| {
        format!(
            "\nERROR: Could not create '{label}':\n\n{}\n",
            each_line(text, |line, _| format!("    {line}"))
        )
    };
    let other = "Schema validation failed!\n\n---\n\n* method: createTask\n* errorCode:  InputValidationError\n* statusCode: 400";
    let [first, second, third] = ["a:1", "a:2", "a:3"].map(|scope| refusal("c", &json!(scope)));
    let log = [failed("a", &first), failed("b", other), second, failed("d", &third)].concat();
    for damage in DAMAGE {
        let found = read(&damage(&log));
        let tasks: Vec<_> = found.refusals.iter().map(|refusal| refusal.task.as_deref()).collect();
        assert_eq!((tasks, found.damage.len()), (vec![Some("a"), None, Some("d")], 0));
        assert!(found.other_errors[0].sentence.contains(r#""b" is another error, InputValidationError"#));
    }
}
