//! What a role's id says about who gets it. Nothing else takes an id apart.

use super::{HookName, Id, Part};

/// A hook's task is created with this role, followed by the hook's name.
pub const HOOK_ROLE: &str = "hook-id:";
pub const LOGIN: &str = "login-identity:";
/// The start of a repository's name.
pub const GITHUB: &str = "github.com/";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoleKind {
    Anonymous,
    /// With `<strategy>/<account>`.
    SignIn(Part),
    /// With the organisation.
    OrganisationAdmin(Part),
    /// With `<organisation>/<team>`.
    Team(Part),
    /// A group of people in another directory.
    Group,
    Repository(Repository),
    Hook(HookName),
    Other,
}

/// `repo:<name>:<event>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repository {
    /// Such as `github.com/org/app`.
    pub name: Part,
    /// `None` if the id ends within the name.
    pub event: Option<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    PullRequest,
    UntrustedPullRequest,
    /// Such as `branch:main` or `action:generic`.
    Named {
        kind: Part,
        name: Part,
    },
    Other(Part),
}

impl Id {
    pub fn kind(self) -> RoleKind {
        let Some((start, rest)) = self.marked().split_once(':') else {
            return if self.marked() == "anonymous" { RoleKind::Anonymous } else { RoleKind::Other };
        };
        match start {
            "login-identity" => RoleKind::SignIn(Part::of(rest)),
            "github-org-admin" => RoleKind::OrganisationAdmin(Part::of(rest)),
            "github-team" => RoleKind::Team(Part::of(rest)),
            "mozilla-group" | "mozillians-group" => RoleKind::Group,
            "hook-id" => RoleKind::Hook(HookName::of(rest)),
            "repo" => RoleKind::Repository(match rest.split_once(':') {
                Some((name, event)) => {
                    Repository { name: Part::of(name), event: Some(Event::of(Part::of(event))) }
                }
                None => Repository { name: Part::of(rest), event: None },
            }),
            _ => RoleKind::Other,
        }
    }

    pub fn repository(self) -> Option<Repository> {
        if let RoleKind::Repository(repository) = self.kind() { Some(repository) } else { None }
    }

    pub fn hook(self) -> Option<HookName> {
        self.strip_prefix(HOOK_ROLE)
    }

    pub fn is_sign_in(self) -> bool {
        self.starts_with(LOGIN)
    }
}

impl HookName {
    pub fn role(self) -> Id {
        self.after(HOOK_ROLE)
    }

    pub fn group(self) -> Part {
        self.split_once('/').map_or(self.into_kind(), |(group, _)| group)
    }
}

impl Repository {
    /// The id for another event of it.
    pub fn id_for(self, event: Event) -> Id {
        self.name.after::<super::OfId>("repo:").then(":").join(event.text())
    }

    /// Whether the GitHub service assumes such an id.
    pub fn is_github_event(self) -> bool {
        let is_named = self.name.strip_prefix(GITHUB).is_some_and(|rest: Part| !rest.is_empty());
        is_named && self.event.is_some_and(Event::is_from_github)
    }
}

impl Event {
    pub const PULL_REQUESTS: [Self; 2] = [Self::PullRequest, Self::UntrustedPullRequest];

    pub fn of(text: Part) -> Self {
        match (text.marked(), text.split_once(':')) {
            ("pull-request", _) => Self::PullRequest,
            ("pull-request-untrusted", _) => Self::UntrustedPullRequest,
            (_, Some((kind, name))) => Self::Named { kind, name },
            (_, None) => Self::Other(text),
        }
    }

    pub fn text(self) -> Part {
        match self {
            Self::PullRequest => Part::of("pull-request"),
            Self::UntrustedPullRequest => Part::of("pull-request-untrusted"),
            Self::Named { kind, name } => kind.then(":").join(name),
            Self::Other(text) => text,
        }
    }

    pub fn is_from_github(self) -> bool {
        match self {
            Self::PullRequest | Self::UntrustedPullRequest => true,
            Self::Named { kind, name } => {
                matches!(kind.marked(), "branch" | "tag" | "release") && !name.is_empty()
            }
            Self::Other(_) => false,
        }
    }
}
