//! The command line. The comment on each option is its help.

mod help;
mod parse;

use std::time::Duration;

use audit::deployment::Names;
use audit::diff::FailOn;
use audit::text::{Id, Scope};
use clap::{Args, Parser, builder::TypedValueParser};

pub use self::parse::{parse, parser};

pub const NAME: &str = "taskcluster-scopes";

#[derive(Parser)]
#[command(name = NAME, bin_name = NAME, version, about = None, long_about = None, after_help = help::GENERAL)]
pub enum Command {
    /// Why was I refused, and what should be granted?
    #[command(override_usage = "taskcluster-scopes why [FILE | LINK]", after_help = help::WHY)]
    Why(Why),
    /// Will this request, task, push or hook be allowed?
    #[command(override_usage = help::CHECK_USAGE, after_help = help::CHECK)]
    Check(Check),
    /// Which scopes does this client or role have?
    #[command(override_usage = help::EXPAND_USAGE, after_help = help::EXPAND)]
    Expand(Expand),
    /// Which roles and clients have this?
    #[command(override_usage = help::WHO_USAGE, after_help = help::WHO)]
    Who(Who),
    /// What does this change to roles and clients grant?
    #[command(override_usage = "taskcluster-scopes diff [OLD] NEW", after_help = help::DIFF)]
    Diff(Diff),
    /// What is wrong with these roles and clients?
    #[command(override_usage = "taskcluster-scopes lint [PATH...]", after_help = help::LINT)]
    Lint(Lint),
    /// Print a script with which a shell completes these commands
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Why {
    #[arg(value_name = "FILE | LINK", default_value = "-", hide = true, value_hint = PATH)]
    pub input: String,
    #[command(flatten)]
    pub holder: Holder,
    #[command(flatten)]
    pub trust: Trust,
    /// Print long lists in full
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Check {
    #[arg(hide = true)]
    pub required: Vec<String>,
    #[command(flatten)]
    pub holder: Holder,
    /// Check what creating these tasks requires
    #[arg(long, value_name = "FILE", value_hint = PATH)]
    pub task: Option<String>,
    /// The repository that the .taskcluster.yml is for
    #[arg(long, value_name = "OWNER/NAME")]
    pub repo: Option<String>,
    /// Check only this event, such as branch:main
    #[arg(long)]
    pub event: Vec<String>,
    /// A real payload for one event, or for a hook
    #[arg(long, value_name = "FILE", value_hint = PATH)]
    pub payload: Option<String>,
    /// The scheduler id that taskgraph will set
    #[arg(long, value_name = "ID")]
    pub scheduler_id: Option<String>,
    #[command(flatten)]
    pub trust: Trust,
    /// Print long lists in full
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Expand {
    /// Only to say what is wrong with it.
    #[arg(hide = true)]
    pub operand: Option<String>,
    #[command(flatten)]
    pub holder: Holder,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Who {
    #[arg(hide = true)]
    pub required: String,
    /// Find whoever has any scope under the prefix
    #[arg(long)]
    pub any: bool,
    #[command(flatten)]
    pub anonymous: Anonymous,
    #[command(flatten)]
    pub trust: Trust,
    /// Leave out clients, and hooks that are not given
    #[arg(long)]
    pub roles_only: bool,
    /// Print long lists in full
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Diff {
    /// The old side if there is a second, and otherwise the new one.
    #[arg(value_name = "NEW", hide = true, value_hint = PATH)]
    pub first: String,
    #[arg(hide = true, value_hint = PATH)]
    pub second: Option<String>,
    /// Exit 1 on: change, gain, strangers or never
    #[arg(long, value_name = "WHAT", value_parser = gates(), hide_possible_values = true)]
    pub fail_on: Option<FailOn>,
    /// Gains of strangers that do not fail
    #[arg(long, value_name = "FILE", value_hint = PATH)]
    pub accepted: Option<String>,
    /// Add their other gains to that file, and exit 0
    #[arg(long)]
    pub update_accepted: bool,
    /// Remove from that file what they have already
    #[arg(long)]
    pub prune_accepted: bool,
    #[command(flatten)]
    pub trust: Trust,
    /// The policies before the change
    #[arg(long, value_name = "FILE", value_hint = PATH)]
    pub old_policies: Option<String>,
    /// Look only at scopes that start with this
    #[arg(long, value_name = "PREFIX")]
    pub only_scopes: Vec<String>,
    /// Look only at ids that start with this
    #[arg(long, value_name = "PREFIX")]
    pub only_holders: Vec<String>,
    /// Leave out clients, and hooks that are not given
    #[arg(long)]
    pub roles_only: bool,
    /// Print long lists in full
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Lint {
    #[arg(hide = true, value_hint = PATH)]
    pub paths: Vec<String>,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Leave out clients
    #[arg(long)]
    pub roles_only: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Holder {
    /// Check this client
    #[arg(long, value_name = "ID")]
    client: Vec<String>,
    /// Check this role
    #[arg(long, value_name = "ID")]
    role: Vec<String>,
    /// Check someone who has this scope
    #[arg(long)]
    scope: Vec<String>,
    #[command(flatten)]
    pub anonymous: Anonymous,
}

#[derive(Args)]
pub struct Anonymous {
    /// Leave out assume:anonymous, which callers have
    #[arg(long)]
    no_anonymous: bool,
}

#[derive(Args)]
pub struct Trust {
    /// Each repository's pull request policy, in JSON
    #[arg(long, value_name = "FILE", value_hint = PATH)]
    pub policies: Option<String>,
    /// Count whoever has this role as a stranger
    #[arg(long, value_name = "ROLE")]
    pub untrusted: Vec<String>,
}

#[derive(Args)]
pub struct Common {
    /// Read a listing from a file, a folder or -
    #[arg(long, value_name = "PATH", value_hint = PATH)]
    pub from: Vec<String>,
    /// Fetch roles, clients and hooks from here
    #[arg(long, value_name = "URL")]
    pub root_url: Option<String>,
    /// How long a request may take; by default 20
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "20", hide_default_value = true)]
    pub timeout: Duration,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print no colour
    #[arg(long)]
    pub no_color: bool,
}

const PATH: clap::ValueHint = clap::ValueHint::AnyPath;

fn gates() -> impl TypedValueParser<Value = FailOn> {
    let named = |word: String| FailOn::ALL.into_iter().find(|gate| gate.word() == word).ok_or("no such gate");
    clap::builder::PossibleValuesParser::new(FailOn::ALL.map(FailOn::word)).try_map(named)
}

fn seconds(typed: &str) -> Result<Duration, &'static str> {
    let seconds = typed.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds < 1e6);
    seconds.map(Duration::from_secs_f64).ok_or("--timeout takes a number of seconds")
}

impl Check {
    /// The options that go with --task, as far as they are given.
    pub fn given_for_tasks(&self) -> Vec<&'static str> {
        let options = [
            ("--repo", self.repo.is_some()),
            ("--event", !self.event.is_empty()),
            ("--payload", self.payload.is_some()),
            ("--scheduler-id", self.scheduler_id.is_some()),
        ];
        options.into_iter().filter_map(|(name, is_given)| is_given.then_some(name)).collect()
    }
}

impl Holder {
    /// `None` if the options name no one.
    pub fn names(&self) -> Option<Names> {
        let names =
            Names { clients: self.client.clone(), roles: self.role.clone(), scopes: self.scope.clone() };
        (names.clients.len() + names.roles.len() + names.scopes.len() > 0).then_some(names)
    }
}

impl Anonymous {
    /// What the services add to every caller.
    pub fn scopes(&self) -> Vec<Scope> {
        if self.no_anonymous { Vec::new() } else { vec![Id::anonymous().scope()] }
    }
}

impl Command {
    /// For the commands whose options can fail to go together.
    pub fn usage(&self) -> String {
        let name = match self {
            Self::Check(_) => "check",
            Self::Expand(_) => "expand",
            _ => "diff",
        };
        parser().find_subcommand_mut(name).map(|one| one.render_usage().to_string()).unwrap_or_default()
    }
}
