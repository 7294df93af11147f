//! For each command: opens what the options name, asks `audit`, and has the answer printed.

mod check;
mod diff;
mod why;

use std::io::Write;

use audit::deployment::{Source, Subject, Wanted};
use audit::text::Id;
use audit::verdict::Caveats;
use audit::words::command_line;
use audit::world::Trust;
use audit::{Error, ErrorKind, Result};

use crate::input::read_policies;
use crate::options::{self, Command};
use crate::output::{self, Exit, Format, terminal};
use crate::sources::{Origins, Sources};

pub fn run(command: &Command, caveats: &mut Caveats) -> Result<Exit> {
    match command {
        Command::Why(options) => why::run(options, caveats),
        Command::Check(options) => check::run(options, caveats),
        Command::Expand(options) => expand(options, caveats),
        Command::Who(options) => who(options, caveats),
        Command::Diff(options) => diff::run(options, caveats),
        Command::Lint(options) => lint(options, caveats),
        Command::Completions { shell } => Ok(completions(*shell)),
    }
}

fn usage_error(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

fn read_trust(options: &options::Trust) -> Result<Trust> {
    let policies = options.policies.as_deref().map(read_policies).transpose()?.unwrap_or_default();
    Ok(Trust { policies, untrusted: options.untrusted.iter().map(|id| Id::known(id)).collect() })
}

/// The sources are `None` if the options name none, and the error is why they could not be opened.
fn open_subject<'a>(
    sources: &'a Result<Option<Sources>>,
    wanted: Wanted,
    trust: &'a Trust,
    caveats: &mut Caveats,
) -> Result<Subject<'a>> {
    let sources = sources.as_ref().map_err(Error::clone)?;
    Subject::open(sources.as_ref().map(|sources| sources as &dyn Source), wanted, trust, caveats)
}

fn expand(options: &options::Expand, caveats: &mut Caveats) -> Result<Exit> {
    if let Some(operand) = &options.operand {
        let meant = command_line(["--client", &terminal::escaped(operand)]);
        return Err(usage_error(format!("expand takes its holder as an option. Did you mean {meant}?")));
    }
    let (names, trust) = (options.holder.names().ok_or_else(audit::check::no_holder)?, Trust::default());
    let sources = Origins::of(&options.common).open_if_any(caveats);
    let subject = open_subject(&sources, Wanted::Named(&names), &trust, caveats)?;
    let answer = audit::check::expand(&subject, &options.holder.anonymous.scopes(), caveats)?;
    Ok(Format::of(&options.common, true).show_list(&answer, &answer.data, caveats, |page| {
        answer.data.iter().for_each(|scope| page.line(output::Style::Plain, scope));
    }))
}

fn who(options: &options::Who, caveats: &mut Caveats) -> Result<Exit> {
    let settings = audit::who::Settings {
        trust: &read_trust(&options.trust)?,
        anonymous: &options.anonymous.scopes(),
        is_roles_only: options.roles_only,
        wants_all: options.all,
    };
    let question = audit::who::Question::parse(&options.required, options.any, caveats)?;
    let sources = Origins::of(&options.common).open(caveats)?;
    let answer = audit::who::answer(question, &sources, &settings, caveats)?;
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, output::who::print))
}

fn lint(options: &options::Lint, caveats: &mut Caveats) -> Result<Exit> {
    let origins = Origins::of(&options.common).with_files(&options.paths);
    let (is_strict, is_roles_only, has_files) = (options.strict, options.roles_only, origins.has_files());
    let settings = audit::lint::Settings { is_strict, is_roles_only, has_files };
    let answer = audit::lint::answer(&origins.open(caveats)?, &settings, caveats)?;
    let print = |page: &mut _| output::lint::print(page, &answer.data);
    Ok(Format::of(&options.common, true).show_list(&answer, &answer.data.findings, caveats, print))
}

fn completions(shell: clap_complete::Shell) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut options::parser(), options::NAME, &mut script);
    // For bash it spells a name with a hyphen in two ways, and then completes no option.
    let script =
        String::from_utf8_lossy(&script).replace("taskcluster__subcmd__scopes", "taskcluster__scopes");
    terminal::write(|out| out.write_all(script.as_bytes()), Exit::Yes)
}
