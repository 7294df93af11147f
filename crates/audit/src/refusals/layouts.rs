//! Each way in which a message states a fact about a refusal. A new layout is a new row, and nothing else.
//!
//! A row has a heading, which is a regular expression. In it a space stands for any gap, since lines get wrapped, joined
//! and quoted; `CODE` for an id or a scope, in backticks or not; and `'` for any apostrophe. `read` gets the heading's
//! groups and the text up to the next heading. Two rows in a text are one message if the second `follows` the first, or
//! the first `leads_to` the second.

use scopes::Expression;
use serde::Serialize;

use super::blocks::{
    Block, HELD, MISSING, REQUIRED, Read, cut_short, is_scope_like, read_alternatives, read_array,
    read_conjunction, read_expression, read_list, read_requirements, trimmed, whole_scope,
};
use crate::regex;

/// Who checked the scopes, or whose they were, where that changes the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Origin {
    Anonymous,
    Worker,
    Artifact,
    Action,
    AuthorizedScopes,
    Certificate,
    Expression,
}

impl Origin {
    /// Who was refused, if the message names no client.
    pub(crate) fn subject(self) -> Option<&'static str> {
        match self {
            Self::Anonymous => Some("A request without credentials"),
            Self::Worker => Some("A task"),
            Self::Artifact => Some("The GitHub service"),
            Self::Action => Some("An action"),
            Self::AuthorizedScopes | Self::Certificate | Self::Expression => None,
        }
    }

    /// What the reader should know.
    pub(crate) fn note(self) -> Option<&'static str> {
        Some(match self {
            Self::Anonymous => return None,
            Self::Worker => "Its worker refused to run it.",
            Self::Artifact => {
                "The GitHub service needs it to read the artifact. A public artifact needs no scope."
            }
            Self::Action => "The task that lacks it is the decision task.",
            Self::AuthorizedScopes => {
                "The request asked to be narrowed to scopes that its credentials lack. Grant them, or take them out of \
                 authorizedScopes."
            }
            Self::Certificate => {
                "That client issued temporary credentials, and needs these scopes itself to do so."
            }
            Self::Expression => {
                "The text has no refusal, so its JSON expression is taken to be what is missing."
            }
        })
    }

    /// Whether the scopes that fell short are a task's.
    pub(crate) fn is_task(self) -> bool {
        matches!(self, Self::Worker | Self::Action)
    }

    /// Whether the message lists every scope that counted, so that anonymous is not added.
    pub(crate) fn lists_held(self) -> bool {
        matches!(self, Self::Worker | Self::AuthorizedScopes)
    }
}

#[derive(Debug, Default)]
pub struct Facts {
    pub client_id: Option<String>,
    pub task: Option<String>,
    pub held: Option<Vec<String>>,
    pub missing: Option<Block>,
    pub required: Option<Block>,
    /// Where the list of held scopes ends, if what follows it matters.
    pub end_of_held: usize,
}

impl Facts {
    pub fn add(&mut self, later: Self) {
        self.client_id = later.client_id.or(self.client_id.take());
        self.task = later.task.or(self.task.take());
        self.held = later.held.or(self.held.take());
        self.missing = later.missing.or(self.missing.take());
        self.required = later.required.or(self.required.take());
    }

    fn missing(block: Block) -> Read<Self> {
        Ok(Self { missing: Some(block), ..Self::default() })
    }

    fn required(block: Block) -> Read<Self> {
        Ok(Self { required: Some(block), ..Self::default() })
    }

    fn held((scopes, end_of_held): (Vec<String>, usize)) -> Read<Self> {
        Ok(Self { held: Some(scopes), end_of_held, ..Self::default() })
    }

    fn of_client(self, id: &str) -> Read<Self> {
        Ok(Self { client_id: Some(id.to_owned()), ..self })
    }
}

/// The rows that others refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Client,
    Missing,
    Required,
    NoCredentials,
    GitHubScopes,
    WorkerNeeds,
    TaskScopes,
    WorkerEnd,
    CredentialScopes,
    AuthorizedScopes,
    Other,
}

/// A heading in a text.
pub struct Found<'a> {
    /// Those that took part in the match.
    pub groups: [&'a str; 2],
    pub body: &'a str,
    /// The row of the heading that ends the body.
    pub next: Option<Row>,
}

pub struct Layout {
    pub row: Row,
    /// The tests check that the row reads it, and that no other row does.
    #[cfg_attr(not(test), expect(dead_code))]
    pub sample: &'static str,
    pub heading: &'static str,
    pub read: fn(&Found) -> Read<Facts>,
    pub follows: &'static [Row],
    /// For an opening, which may come before another kind of error too.
    pub leads_to: &'static [Row],
    /// How many characters may come before the next heading of its message.
    pub within: usize,
    pub origin: Option<Origin>,
    /// Whose own client acts with the scopes of this row, as a part of that client's id.
    pub service: Option<&'static str>,
    /// Whether its message may go on to quote another client's refusal.
    pub quotes_others: bool,
}

const USUAL: Layout = Layout {
    row: Row::Other,
    sample: "",
    heading: "",
    read: |_| Ok(Facts::default()),
    follows: &[],
    leads_to: &[],
    within: 1000,
    origin: None,
    service: None,
    quotes_others: false,
};

/// A worker's list has no brackets, so only the heading after it shows that it is whole.
fn until_task_scopes<'a>(found: &Found<'a>) -> Read<&'a str> {
    if found.next == Some(Row::TaskScopes) { Ok(found.body) } else { Err(cut_short(REQUIRED)) }
}

fn read_task_scopes(found: &Found) -> Read<Facts> {
    if found.next == Some(Row::WorkerEnd) {
        return Facts::held((read_conjunction(found.body, HELD)?, 0));
    }
    // The list is one line, so it is whole if that line ends.
    let (line, _) = found.body.trim_start().split_once('\n').ok_or(cut_short(HELD))?;
    let held = read_conjunction(line, HELD)?;
    if held.iter().all(|scope| is_scope_like(scope)) { Facts::held((held, 0)) } else { Err(cut_short(HELD)) }
}

/// `a:b, c:d.  The temporary credentials were not generated correctly.`
fn read_certificate_scopes(found: &Found) -> Read<Facts> {
    let end = regex!(r"(?-u)\.[\s>]+The[\s>]+temporary").find(found.body).ok_or(cut_short(REQUIRED))?;
    let scopes = regex!(",[ \n]")
        .split(&found.body[..end.start()])
        .map(|scope| Ok(whole_scope(trimmed(scope), REQUIRED)?.into()));
    Facts::required(Block::whole(Expression::AllOf(scopes.collect::<Read<_>>()?)))?.of_client(found.groups[0])
}

fn read_named_scope(found: &Found) -> Read<Facts> {
    Facts::missing(Block::whole(whole_scope(found.groups[0], MISSING)?))
}

pub const LAYOUTS: &[Layout] = &[
    // Any service.
    Layout {
        row: Row::Client,
        sample: "Client ID web/bot does not have sufficient scopes and",
        heading: "Client ID CODE does not have sufficient scopes and",
        read: |found| Facts::default().of_client(found.groups[0]),
        within: 100,
        ..USUAL
    },
    Layout {
        row: Row::Missing,
        sample: "is missing the following scopes:\n\n```\nsecrets:get:a\n```",
        heading: "missing the following scopes:",
        read: |found| Facts::missing(read_expression(found.body, MISSING)?),
        follows: &[Row::Client],
        ..USUAL
    },
    Layout {
        row: Row::Required,
        sample: "This request requires the client to satisfy the following scope expression:\n\n```\nsecrets:get:a\n```",
        heading: "This request requires the client to satisfy the following scope expression:",
        read: |found| Facts::required(read_expression(found.body, REQUIRED)?),
        follows: &[Row::Missing],
        ..USUAL
    },
    Layout {
        row: Row::NoCredentials,
        sample: "This request requires Taskcluster credentials that satisfy the following scope expression:\n\n```\na:b\n```",
        heading: "This request requires Taskcluster credentials that satisfy the following scope expression:",
        read: |found| Facts::required(read_expression(found.body, REQUIRED)?),
        origin: Some(Origin::Anonymous),
        ..USUAL
    },
    // The GitHub service's comments.
    Layout {
        row: Row::GitHubScopes,
        sample: "attempted to create a task for this event with the following scopes:\n\n```\n[\"assume:repo:a\"]\n```",
        heading: "attempted to (?:create a task|trigger a hook) for this event with the following scopes:",
        read: |found| Facts::held(read_array(found.body, HELD)?),
        leads_to: &[Row::Client],
        service: Some("github"),
        ..USUAL
    },
    Layout {
        sample: "attempted to cancel previously created task groups with following scopes:\n\n```\na:1, b:2\n```",
        heading: "attempted to cancel previously created task groups with following scopes:",
        read: |found| Facts::held(read_list(found.body, HELD, Some(", "), found.next == Some(Row::Client))?),
        leads_to: &[Row::Client],
        service: Some("github"),
        ..USUAL
    },
    Layout {
        sample: "The expansion of these scopes is missing `github:trigger-hook:a/b`, which is required",
        heading: "The expansion of these scopes is missing CODE, which",
        read: read_named_scope,
        follows: &[Row::GitHubScopes],
        ..USUAL
    },
    Layout {
        sample: "grant the GitHub service the `queue:get-artifact:private/a.md` scope.",
        heading: r"grant the GitHub service the (?:`([^`\n]+)`|(queue:[^\s>]+) scope\.)",
        read: read_named_scope,
        origin: Some(Origin::Artifact),
        ..USUAL
    },
    // The hooks service.
    Layout {
        sample: "The role `hook-id:a/b` does not have sufficient scopes to create the task:",
        heading: "The role CODE does not have sufficient scopes to create the task:",
        read: |found| Facts::held((vec![format!("assume:{}", found.groups[0])], 0)),
        leads_to: &[Row::Client],
        service: Some("hook"),
        ..USUAL
    },
    Layout {
        sample: "The hooks service was unable to create a task for hook a/b,\n  for which you are listed as owner.",
        heading: "was unable to create a task for hook CODE, for which you are listed as owner",
        read: |found| Facts::held((vec![format!("assume:hook-id:{}", found.groups[0])], 0)),
        leads_to: &[Row::Client],
        service: Some("hook"),
        quotes_others: true,
        ..USUAL
    },
    // taskgraph.
    Layout {
        sample: "ERROR: Could not create 'build-linux':",
        heading: r"ERROR: Could not create '([^\x27\\\n]{1,300})':",
        read: |found| Ok(Facts { task: Some(found.groups[0].to_owned()), ..Facts::default() }),
        leads_to: &[Row::Client, Row::NoCredentials],
        within: 100,
        ..USUAL
    },
    // Workers.
    Layout {
        row: Row::WorkerNeeds,
        sample: "Feature \"mounts\" requires scopes:\n\n(a:1 and a:2), or\nb:1\n\n",
        heading: r"Feature [^\s>]+(?: [^\s>]+){0,4}? requires scopes:",
        read: |found| Facts::required(Block::whole(read_alternatives(until_task_scopes(found)?, REQUIRED)?)),
        within: usize::MAX,
        origin: Some(Origin::Worker),
        ..USUAL
    },
    Layout {
        row: Row::WorkerNeeds,
        sample: "d2g task requires scopes:\n\n(a:1, or\na:2)\nAND\n(b:1)\n\n",
        heading: "d2g task requires scopes:",
        read: |found| {
            // It lists only the requirements that are not met.
            let unmet = Block::whole(read_requirements(until_task_scopes(found)?, REQUIRED)?);
            Ok(Facts { missing: Some(unmet.clone()), ..Facts::required(unmet)? })
        },
        within: usize::MAX,
        origin: Some(Origin::Worker),
        ..USUAL
    },
    Layout {
        row: Row::TaskScopes,
        sample: "but task only has scopes:\n\nc:1 and c:2\n\n",
        heading: "but task only has scopes:",
        read: read_task_scopes,
        follows: &[Row::WorkerNeeds],
        within: usize::MAX,
        ..USUAL
    },
    Layout {
        row: Row::WorkerEnd,
        sample: "You probably should add some scopes to your task definition",
        heading: "You probably should add some scopes",
        follows: &[Row::TaskScopes],
        ..USUAL
    },
    // The auth service, on restricted and temporary credentials.
    Layout {
        row: Row::CredentialScopes,
        sample: "Supplied credentials do not satisfy authorizedScopes; credentials have scopes:\n\n```\na:1\na:2\n```",
        heading: "credentials have scopes:",
        read: |found| {
            Facts::held(read_list(found.body, HELD, None, found.next == Some(Row::AuthorizedScopes))?)
        },
        ..USUAL
    },
    Layout {
        row: Row::AuthorizedScopes,
        sample: "authorizedScopes are:\n\n```\na:1\nb:1\n```",
        heading: "authorizedScopes are:",
        read: |found| {
            let (scopes, _) = read_list(found.body, REQUIRED, None, false)?;
            Facts::required(Block::whole(Expression::AllOf(
                scopes.into_iter().map(Expression::Scope).collect(),
            )))
        },
        follows: &[Row::CredentialScopes],
        origin: Some(Origin::AuthorizedScopes),
        ..USUAL
    },
    Layout {
        sample: "ext.certificate issuer `web/bot` doesn't satisfy all certificate scopes a:1, b:1.  The temporary credentials",
        heading: r"ext\.certificate issuer CODE doesn't satisfy all certificate scopes",
        read: read_certificate_scopes,
        origin: Some(Origin::Certificate),
        ..USUAL
    },
    Layout {
        sample: "ext.certificate issuer `web/bot` doesn't have `auth:create-client:web/temp` for supplied clientId.",
        heading: r"ext\.certificate issuer CODE doesn't have CODE for supplied",
        read: |found| {
            Facts::missing(Block::whole(whole_scope(found.groups[1], MISSING)?))?.of_client(found.groups[0])
        },
        origin: Some(Origin::Certificate),
        ..USUAL
    },
    // The web interface.
    Layout {
        sample: "Action is misconfigured: decision task's scopes do not satisfy in-tree:hook-action:a/b\n",
        heading: "decision task's scopes do not satisfy",
        read: |found| Facts::missing(read_expression(found.body, MISSING)?),
        origin: Some(Origin::Action),
        ..USUAL
    },
];
