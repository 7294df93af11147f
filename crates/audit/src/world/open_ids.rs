//! The ids that anyone at all can act as: without credentials, by signing in, by opening a pull request, or by creating
//! a GitHub organisation. They choose its name, so it can be any that no role or policy spells out. Whether a
//! repository's policy allows a pull request is left to `policies`.

use itertools::Itertools;

use super::IdSearch;
use crate::Result;
use crate::collections::{Memo, Set};
use crate::text::{Event, GITHUB, Id, LOGIN, Part, Repository, RoleKind};

const STRATEGIES: [&str; 2] = ["github", "mozilla-auth0"];
/// Each is followed by the name of an organisation.
const OF_ORGANISATION: [&str; 3] = ["github-org-admin:", "github-team:", "repo:github.com/"];

pub struct OpenIds {
    /// Enough to stand for every stranger, sorted.
    pub all: Vec<Id>,
    /// Those of them that depend on someone else's policy.
    pub pull_requests: Vec<Id>,
}

/// A person's client id, `<strategy>/<account>`, such as `github/1|octo`. It may be only the start of one.
struct Identity<'a> {
    strategy: &'a str,
    name: &'a str,
    /// On GitHub the number alone is the account, whatever name follows it.
    has_github_number: bool,
    /// With another `/` it is a client that someone made, and no account.
    goes_on: bool,
}

impl<'a> Identity<'a> {
    fn of(text: &'a str) -> Self {
        let (strategy, account) = text.split_once('/').unwrap_or((text, ""));
        let is_number =
            |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        let numbered =
            account.split_once('|').filter(|(number, _)| strategy == "github" && is_number(number));
        let name = numbered.map_or(account, |(_, name)| name);
        Self { strategy, name, has_github_number: numbered.is_some(), goes_on: account.contains('/') }
    }
}

/// Whether a client id is that of a person who has signed in.
pub fn is_signed_in_user(client_id: &str) -> bool {
    let Identity { strategy, name, has_github_number, goes_on } = Identity::of(client_id);
    STRATEGIES.contains(&strategy)
        && !goes_on
        && !name.is_empty()
        && (strategy != "github" || has_github_number)
}

/// Anyone can sign in with Taskcluster's strategies, and with any other that has a role. So `own:<..>` in
/// `login-identity:*` gives `own:project/app` to no one.
fn sign_in_starts(role_ids: &[Id]) -> Set<String> {
    let with_roles = role_ids.iter().filter(|id| id.is_sign_in()).map(|id| {
        let stem = id.stem().head();
        stem.split_inclusive('/').next().unwrap_or(stem).to_owned()
    });
    STRATEGIES
        .iter()
        .map(|name| format!("{LOGIN}{name}/"))
        .chain(with_roles)
        .filter(|start| start != LOGIN)
        .collect()
}

/// What follows the kind in an id that belongs to an organisation.
fn from_organisation_on(id: Id) -> Option<Part> {
    match id.kind() {
        RoleKind::OrganisationAdmin(rest) | RoleKind::Team(rest) => Some(rest),
        _ => id.strip_prefix("repo:github.com/"),
    }
}

/// In lower case, if the id has an organisation's name up to its end.
fn organisation_in(id: Id) -> Option<String> {
    let rest = from_organisation_on(id)?;
    match rest.supposing("\n").split_once(['/', ':']) {
        Some((name, _)) => Some(name.to_lowercase()),
        None => rest.as_known().filter(|_| !rest.is_starred()).map(str::to_lowercase),
    }
}

/// Whether the owner of some organisation can have this id. No organisation has a `/` or a `:` in its name.
fn can_be_owned(id: Id) -> bool {
    let is_name = |name: Part| !name.is_empty() && !name.contains("/") && !name.contains(":");
    let is_under_name = |rest: Part, is_wanted: fn(Part) -> bool| match rest.split_once('/') {
        Some((name, rest)) if id.is_known() => is_name(name) && is_wanted(rest),
        Some((name, _)) => !name.contains(":"),
        None => !id.is_known() && !rest.contains(":"),
    };
    match id.kind() {
        RoleKind::OrganisationAdmin(name) => is_name(name),
        RoleKind::Team(rest) => is_under_name(rest, |team| !team.is_empty()),
        RoleKind::Repository(repository) => repository.name.strip_prefix(GITHUB).is_some_and(|rest| {
            !id.is_known()
                || (repository.is_github_event()
                    && is_under_name(rest, |name| !name.is_empty() && !name.contains("/")))
        }),
        _ => false,
    }
}

/// The longer of a start and a kind of id, if it starts with the other.
fn longer_of(start: Id, kind: &str) -> Option<Id> {
    if start.starts_with(kind) {
        Some(start)
    } else {
        kind.starts_with(start.head()).then(|| Id::known(kind))
    }
}

/// Where a start ends within the repository, one id stands for every repository that has no narrower policy.
fn pull_requests_starting(start: Id, keys: &[&str]) -> Vec<Id> {
    let Some(repository) = start.repository() else { return Vec::new() };
    let begun = repository.name.head();
    let names = if repository.event.is_some() {
        vec![repository.name]
    } else {
        let narrower = keys.iter().filter_map(|key| key.split_at_checked(begun.len()));
        let rests = narrower.filter(|(same, _)| same.eq_ignore_ascii_case(begun)).map(|(_, rest)| rest);
        let names = std::iter::once("*").chain(rests).map(|rest| repository.name.then(rest));
        names.map(|name| if name.is_starred() { name.stem().then_any() } else { name }).collect()
    };
    // Mercurial has no pull requests, and `github.com/a/b/c` is no repository.
    let has_pull_requests = |name: &Part| {
        !(name.starts_with("hg.") || (name.starts_with(GITHUB) && name.head().matches('/').count() > 2))
    };
    let events = names.into_iter().filter(has_pull_requests).cartesian_product(Event::PULL_REQUESTS);
    let ids = events.map(|(name, event)| Repository { name, event: None }.id_for(event));
    ids.filter(|id| id.starts_with(start.head())).collect()
}

/// The ids of strangers that have this start, with any text for the rest of a repository, account or organisation.
/// `is_own` says whether a stranger can have the organisation in an id.
pub fn open_ids_starting(start: Id, keys: &[&str], is_own: impl Fn(Id) -> bool) -> Vec<Id> {
    let can_start_account = |login: &Id| {
        let identity = Identity::of(&login.head()[LOGIN.len()..]);
        !identity.has_github_number && !identity.goes_on
    };
    let anonymous = "anonymous".starts_with(start.head()).then(Id::anonymous);
    let login = longer_of(start, LOGIN).filter(can_start_account).map(Id::then_any);
    let own = OF_ORGANISATION.into_iter().filter_map(|kind| longer_of(start, kind)).map(Id::then_any);
    let pull_requests =
        longer_of(start, "repo:").into_iter().flat_map(|start| pull_requests_starting(start, keys));
    let ids = anonymous.into_iter().chain(login).chain(own.filter(|id| is_own(*id)));
    ids.chain(pull_requests.filter(|id| !is_own(*id))).collect()
}

/// `keys` are those of the policies, and `in_use` are more ids that spell out an organisation.
pub fn find(search: &IdSearch, role_ids: &[Id], keys: &[&str], in_use: &[Id]) -> Result<OpenIds> {
    let of_keys = keys.iter().map(|key| Id::known(&format!("repo:{key}")));
    let spelled: Set<String> =
        role_ids.iter().chain(in_use).copied().chain(of_keys).filter_map(organisation_in).collect();
    let is_own = |id| can_be_owned(id) && organisation_in(id).is_none_or(|name| !spelled.contains(&name));
    let memo = Memo::default();
    let starting = |start| memo.get(start, || open_ids_starting(start, keys, is_own));
    let found = search.run(|start| !starting(start).is_empty())?;
    let whole = found.whole.into_iter().filter(|id| is_own(*id) || starting(*id).contains(id));
    let sign_in_starts = sign_in_starts(role_ids);
    let all: Vec<Id> = (found.starts.into_iter().flat_map(starting).chain(whole))
        .filter(|id| !id.is_sign_in() || sign_in_starts.iter().any(|start| id.can_be_under(start)))
        .sorted()
        .dedup()
        .collect();
    let pull_requests = all.iter().copied().filter(|id| id.repository().is_some() && !is_own(*id)).collect();
    Ok(OpenIds { all, pull_requests })
}
