//! `check`, for one request, for tasks, for a `.taskcluster.yml` or for hooks.

use std::path::Path;

use audit::check::{
    Creator, check_events, check_hook, check_hooks, check_names, check_request, check_tasks, no_holder,
    parse_request,
};
use audit::deployment::{Holder, Subject, Wanted};
use audit::json::Json;
use audit::tasks::{Shape, TaskFile, requirements_of};
use audit::templates::{Config, Events, Firing, GitHub, Webhook, event_named, repository_named};
use audit::verdict::Caveats;
use audit::words::source_name;
use audit::{Error, Result, refuse};
use itertools::Itertools;

use super::{open_subject, read_trust, usage_error};
use crate::input::{self, Listing, formats, json};
use crate::options::Check;
use crate::output::{self, Exit, Format};
use crate::render::Sandbox;
use crate::sources::Origins;

pub fn run(options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    options.holder.names().inspect(|names| check_names(names, caveats));
    match (&options.task, &options.required[..]) {
        (None, [_, ..]) if options.given_for_tasks().is_empty() => request(options, caveats),
        (Some(path), []) => file(path, options, caveats),
        _ => Err(usage_error("give either the required scopes, or --task and its options.")),
    }
}

fn request(options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    let (trust, required) = (read_trust(&options.trust)?, parse_request(&options.required, caveats)?);
    let names = options.holder.names().ok_or_else(no_holder)?;
    let sources = Origins::of(&options.common).open_if_any(caveats);
    let subject = open_subject(&sources, Wanted::Named(&names), &trust, caveats)?;
    let answer = check_request(&required, &subject, &options.holder.anonymous.scopes(), caveats)?;
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, output::check::print_request))
}

/// An option that is passed over would seem to have been checked.
fn allow_only(allowed: &[&str], kind: &str, options: &Check) -> Result<()> {
    match options.given_for_tasks().into_iter().find(|option| !allowed.contains(option)) {
        Some(option) => Err(usage_error(format!("{option} is not for {kind}."))),
        None => Ok(()),
    }
}

fn file(path: &str, options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    if Path::new(path).is_dir() {
        return hooks(&input::read_hook_folder(path, caveats)?, path, false, options, caveats);
    }
    let (bytes, source) = (input::read(path)?, source_name(path));
    let text = input::text_of(&bytes);
    let text = input::json_in(&text, path, options.repo.is_some())?;
    match Shape::of(&json::values(&text, &source)?, &source)? {
        Shape::Tasks(file) => tasks(file, options, caveats),
        Shape::Config(file) => events(&Config::read(file, &source)?, options, caveats),
        shape @ (Shape::OneHook | Shape::Hooks) => {
            let listing = input::read_hook_text(&text, path, caveats)?;
            hooks(&listing, path, matches!(shape, Shape::OneHook), options, caveats)
        }
    }
}

/// Asks about the holder that the options name, or else the one that the file implies. That is still useful if the
/// roles cannot be had.
fn ask_about<T>(
    implied: Option<Holder>,
    hooks: &Listing,
    options: &Check,
    caveats: &mut Caveats,
    ask: impl FnOnce(&Creator, &mut Caveats) -> Result<T>,
) -> Result<T> {
    let (trust, names) = (read_trust(&options.trust)?, options.holder.names());
    let wanted = names.as_ref().map(Wanted::Named).or(implied.map(Wanted::Implied)).unwrap_or(Wanted::NoOne);
    let origins = match wanted {
        // The roles are read only if the options ask for that.
        Wanted::NoOne => Origins::of(&options.common).with_default_url(None),
        _ => Origins::of(&options.common),
    };
    let sources = origins.open_under(hooks, caveats);
    let subject = open_subject(&sources, wanted, &trust, caveats)
        .unwrap_or_else(|error| Subject::after_failure(error, &trust, caveats));
    ask(&Creator { subject: &subject, anonymous: &options.holder.anonymous.scopes() }, caveats)
}

fn tasks(file: TaskFile, options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    allow_only(&["--scheduler-id"], "tasks that are already rendered", options)?;
    let names = options.holder.names().unwrap_or_default();
    let requirements = requirements_of(&file, options.scheduler_id.as_deref(), &names, caveats)?;
    let answer = ask_about(file.holder, &Listing::default(), options, caveats, |creator, caveats| {
        check_tasks(&requirements, creator, caveats)
    })?;
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, output::check::print_tasks))
}

fn read_payload<T>(options: &Check, read: impl FnOnce(Json, &str) -> Result<T>) -> Result<Option<T>> {
    let Some(path) = &options.payload else { return Ok(None) };
    let (bytes, source) = (input::read(path)?, source_name(path));
    let text = formats::without_fences(input::text_of(&bytes));
    read(json::document(&text, &source)?, &source).map(Some)
}

fn events(config: &Config, options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    allow_only(&["--repo", "--event", "--payload"], "a .taskcluster.yml", options)?;
    let webhook = read_payload(options, Webhook::read)?;
    let typed = options.repo.as_deref().map(repository_named).transpose()?;
    let repository =
        typed.or_else(|| webhook.as_ref()?.repository).filter(|_| options.holder.names().is_none());
    let Some(repository) = repository else {
        return Err(usage_error(
            "each event of a .taskcluster.yml has its own role. Give --repo OWNER/NAME, and no other holder.",
        ));
    };
    let picked: Vec<_> = options.event.iter().map(|typed| event_named(typed)).try_collect()?;
    let (trust, origins) = (read_trust(&options.trust)?, Origins::of(&options.common));
    let sources = origins.open(caveats)?;
    let subject = Subject::open(Some(&sources), Wanted::NoOne, &trust, caveats)?;
    let answer = check_events(
        config,
        &Events { repository, picked: &picked, webhook: webhook.as_ref() },
        &GitHub { renderer: &Sandbox::default(), root_url: origins.root_url().as_deref() },
        &Creator { subject: &subject, anonymous: &options.holder.anonymous.scopes() },
        caveats,
    )?;
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, output::templates::print_events))
}

fn hooks(
    listing: &Listing,
    path: &str,
    is_one: bool,
    options: &Check,
    caveats: &mut Caveats,
) -> Result<Exit> {
    allow_only(&["--payload"], "hooks", options)?;
    let payload = read_payload(options, |json, source| {
        serde_json::from_str(json.as_written()).map_err(|error| Error::input(format!("{source}: {error}")))
    })?;
    let (sandbox, format) = (Sandbox::default(), Format::of(&options.common, options.all));
    let firing = Firing::new(&sandbox, payload.as_ref());
    let hooks = listing.hooks_over(None, caveats)?.unwrap_or_default().into_values().collect_vec();
    match (&hooks[..], listing.unread_hooks.first()) {
        ([], Some(problem)) => refuse!("{problem}"),
        ([], None) => refuse!("{} has no hooks, so there is nothing to check", source_name(path)),
        ([hook], None) if is_one => {
            let holder = Some(Holder::of_hook(hook.name));
            let answer = ask_about(holder, listing, options, caveats, |creator, caveats| {
                check_hook(hook, &firing, creator, caveats)
            })?;
            Ok(format.show(&answer, caveats, output::templates::print_hook))
        }
        _ => {
            let (trust, names) = (read_trust(&options.trust)?, options.holder.names());
            let sources = Origins::of(&options.common).open_for_hooks(listing, caveats)?;
            let wanted = names.as_ref().map_or(Wanted::NoOne, Wanted::Named);
            let subject = Subject::open(Some(&sources), wanted, &trust, caveats)?;
            let creator = Creator { subject: &subject, anonymous: &options.holder.anonymous.scopes() };
            let answer = check_hooks(&hooks, &listing.unread_hooks, &firing, &creator, caveats)?;
            Ok(format.show(&answer, caveats, output::templates::print_hooks))
        }
    }
}
