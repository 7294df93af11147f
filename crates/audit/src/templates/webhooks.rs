//! GitHub's webhook payloads: a real one, and those that are made up for each event.

use serde_json::{Value, json};

use super::made_up::Sample;
use super::names::named;
use crate::json::Json;
use crate::text::{Event, GITHUB, Part, Repository};
use crate::{Error, Result, refuse, regex};

/// What can happen to a pull request once it is opened.
pub const OTHER_ACTIONS: [&str; 13] = [
    "synchronize",
    "reopened",
    "edited",
    "closed",
    "assigned",
    "unassigned",
    "labeled",
    "unlabeled",
    "review_requested",
    "review_request_removed",
    "ready_for_review",
    "converted_to_draft",
    "auto_merge_enabled",
];

pub const OTHER_RELEASES: [&str; 6] =
    ["created", "deleted", "edited", "prereleased", "released", "unpublished"];

/// The texts that people choose or cause, where a payload has them.
pub const CHOSEN: [&str; 15] = [
    "event.before",
    "event.pull_request.author_association",
    "event.head_commit.message",
    "event.label.name",
    "event.pull_request.base.ref",
    "event.pull_request.body",
    "event.pull_request.head.ref",
    "event.pull_request.title",
    "event.pull_request.user.login",
    "event.pusher.email",
    "event.pusher.name",
    "event.release.name",
    "event.release.tag_name",
    "event.release.target_commitish",
    "event.sender.login",
];

/// What is false in a made-up payload, and may be true in a real one.
pub const FLAGS: [&str; 7] = [
    "event.repository.private",
    "event.created",
    "event.forced",
    "event.pull_request.draft",
    "event.pull_request.merged",
    "event.release.draft",
    "event.release.prerelease",
];

/// What is made up in just one way, although a file may have a rule for another.
pub const FIXED: [&str; 12] = [
    "event.commits",
    "event.deleted",
    "event.head_commit.added",
    "event.head_commit.modified",
    "event.head_commit.removed",
    "event.pull_request.additions",
    "event.pull_request.assignees",
    "event.pull_request.changed_files",
    "event.pull_request.commits",
    "event.pull_request.deletions",
    "event.pull_request.labels",
    "event.release.assets",
];

fn user(sample: Sample, path: &str) -> Value {
    let login = sample.word(&format!("{path}.login"));
    let (id, html_url) = (sample.number(&format!("{path}.id")), format!("https://{GITHUB}{login}"));
    json!({"login": login, "id": id, "html_url": html_url, "type": "User"})
}

/// The service reads only github.com, so every URL follows from the name.
fn repository(sample: Sample, path: &str, full_name: &str, default_branch: &str) -> Value {
    let (owner, name) = full_name.split_once('/').unwrap_or_default();
    json!({
        "id": sample.number(&format!("{path}.id")),
        "name": name,
        "full_name": full_name,
        "owner": {"login": owner, "name": owner},
        "private": false,
        "created_at": sample.now(), "updated_at": sample.now(), "pushed_at": sample.now(),
        "fork": path != "event.repository",
        "default_branch": default_branch,
        "url": format!("https://api.{GITHUB}repos/{full_name}"),
        "html_url": format!("https://{GITHUB}{full_name}"),
        "clone_url": format!("https://{GITHUB}{full_name}.git"),
        "git_url": format!("git://{GITHUB}{full_name}.git"),
        "ssh_url": format!("git@github.com:{full_name}.git"),
    })
}

fn push(sample: Sample, reference: String, mut repository: Value) -> Value {
    let (before, after) = (sample.revision("event.before"), sample.revision("event.after"));
    let url = repository["html_url"].as_str().unwrap_or_default().to_owned();
    repository["url"] = url.as_str().into();
    let person = |path: &str| {
        let [name, email, username] =
            ["name", "email", "username"].map(|key| sample.word(&format!("{path}.{key}")));
        json!({"name": name, "email": email, "username": username})
    };
    let commit = json!({
        "id": after,
        "tree_id": sample.revision("event.head_commit.tree_id"),
        "message": sample.word("event.head_commit.message"),
        "timestamp": sample.now(),
        "url": format!("{url}/commit/{after}"),
        "author": person("event.head_commit.author"),
        "committer": person("event.head_commit.committer"),
        "added": [], "removed": [], "modified": [],
    });
    json!({
        "ref": reference,
        "base_ref": null,
        "before": before,
        "after": after,
        "created": false, "deleted": false, "forced": false,
        "compare": format!("{url}/compare/{before}...{after}"),
        "commits": [commit],
        "head_commit": commit,
        "pusher": person("event.pusher"),
        "repository": repository,
    })
}

fn pull_request(sample: Sample, base: Value, is_from_fork: bool) -> Value {
    let word = |key: &str| sample.word(&format!("event.pull_request.{key}"));
    let revision = |key: &str| sample.revision(&format!("event.pull_request.{key}"));
    let count = |key: &str| sample.number(&format!("event.pull_request.{key}"));
    let fork = format!("{}/{}", word("head.repo.owner.login"), word("head.repo.name"));
    let fork = repository(sample, "event.pull_request.head.repo", &fork, &word("head.repo.default_branch"));
    let end = |key: &str, repo: &Value| {
        let (branch, owner) = (word(&format!("{key}.ref")), &repo["owner"]);
        let label = format!("{}:{branch}", owner["login"].as_str().unwrap_or_default());
        json!({"label": label, "ref": branch, "sha": revision(&format!("{key}.sha")), "user": owner, "repo": repo})
    };
    let number = sample.number("event.number");
    let url = |key: &str, part: &str| format!("{}/{part}/{number}", base[key].as_str().unwrap_or_default());
    json!({
        "action": "opened",
        "number": number,
        "before": sample.revision("event.before"),
        "after": revision("head.sha"),
        "label": {"name": sample.word("event.label.name")},
        "pull_request": {
            "id": sample.number("event.pull_request.id"),
            "number": number,
            "url": url("url", "pulls"),
            "html_url": url("html_url", "pull"),
            "state": "open",
            "title": word("title"),
            "body": word("body"),
            "user": user(sample, "event.pull_request.user"),
            "created_at": sample.now(), "updated_at": sample.now(),
            "merge_commit_sha": revision("merge_commit_sha"),
            "author_association": word("author_association"),
            "commits": count("commits"), "changed_files": count("changed_files"),
            "additions": count("additions"), "deletions": count("deletions"),
            "mergeable": null,
            "labels": [], "assignees": [],
            "draft": false, "merged": false,
            "head": end("head", if is_from_fork { &fork } else { &base }),
            "base": end("base", &base),
        },
        "repository": base,
    })
}

fn release(sample: Sample, action: &str, repository: Value) -> Value {
    let word = |key: &str| sample.word(&format!("event.release.{key}"));
    let (id, tag) = (sample.number("event.release.id"), word("tag_name"));
    let url = |key: &str, rest: String| format!("{}/{rest}", repository[key].as_str().unwrap_or_default());
    json!({
        "action": action,
        "release": {
            "id": id,
            "url": url("url", format!("releases/{id}")),
            "html_url": url("html_url", format!("releases/tag/{tag}")),
            "tarball_url": url("url", format!("tarball/{tag}")),
            "zipball_url": url("url", format!("zipball/{tag}")),
            "tag_name": tag,
            "target_commitish": word("target_commitish"),
            "name": word("name"),
            "body": word("body"),
            "author": user(sample, "event.release.author"),
            "created_at": sample.now(), "published_at": sample.now(),
            "draft": false, "prerelease": false,
            "assets": [],
        },
        "repository": repository,
    })
}

/// For an event whose name may have a `*`.
pub fn made_up(sample: Sample, name: Part, event: Event, is_from_fork: bool) -> Value {
    let default_branch = match event.text().head() {
        "branch:main" => "main".to_owned(),
        "branch:master" => "master".to_owned(),
        _ => sample.word("event.repository.default_branch"),
    };
    let own = repository(sample, "event.repository", &name.head()[GITHUB.len()..], &default_branch);
    let reference =
        |start: &str, name: Part| [start, &name.head().replacen('*', &sample.parameter(), 1)].concat();
    let mut payload = match event {
        Event::Named { kind, name } => match kind.head() {
            "branch" => push(sample, reference("refs/heads/", name), own),
            "tag" => push(sample, reference("refs/tags/", name), own),
            _ => release(sample, name.head(), own),
        },
        _ => pull_request(sample, own, is_from_fork),
    };
    payload["sender"] = user(sample, "event.sender");
    payload["organization"] = payload["repository"]["owner"].clone();
    payload["installation"] = json!({"id": sample.number("event.installation.id")});
    payload
}

/// A real payload.
pub struct Webhook {
    pub(super) payload: Value,
    pub(super) event: Event,
    pub(super) is_comment: bool,
    /// If it says.
    pub repository: Option<Repository>,
}

impl Webhook {
    pub fn read(json: Json, source: &str) -> Result<Self> {
        // Taskcluster keeps its samples with their headers.
        let json = json.get("headers").and(json.get("body")).unwrap_or(json);
        let mut payload: Value = serde_json::from_str(json.as_written())
            .map_err(|error| Error::input(format!("{source}: {error}")))?;
        let text = |pointer: &str| payload.pointer(pointer).and_then(Value::as_str);
        let command =
            text("/comment/body").and_then(|body| regex!(r"(?m)^\s*/taskcluster\s+(.+)$").captures(body));
        let command = command.map(|found| found[1].trim().to_owned());
        let event = match (
            text("/ref").and_then(|all| all.strip_prefix("refs/")?.split_once('/')),
            text("/action"),
        ) {
            (Some(("tags", name)), _) => named("tag", name),
            (Some((_, name)), _) => named("branch", name),
            (_, Some(action)) if payload["release"].is_object() => named("release", action),
            _ if payload["pull_request"].is_object() || command.is_some() => Event::PullRequest,
            _ => refuse!(
                "{source} is not the webhook payload of a push, a pull request, a release, or a comment with a /taskcluster command"
            ),
        };
        let repository = text("/repository/full_name").and_then(|name| super::repository_named(name).ok());
        let is_comment = command.is_some();
        if let Some(command) = command {
            payload["taskcluster_comment"] = command.into();
        }
        Ok(Self { payload, event: super::event_named(event.text().head())?, is_comment, repository })
    }
}
