//! `check`, for one request or for tasks.

use audit::Result;
use audit::check::{Creator, check_names, check_request, check_tasks, no_holder, parse_request};
use audit::deployment::{Subject, Wanted};
use audit::tasks::{TaskFile, requirements_of};
use audit::verdict::Caveats;
use audit::words::source_name;

use super::{open_subject, read_trust, usage_error};
use crate::input::{self, formats, json};
use crate::options::Check;
use crate::output::{self, Exit, Format};
use crate::sources::Origins;

pub fn run(options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    options.holder.names().inspect(|names| check_names(names, caveats));
    match (&options.task, &options.required[..], &options.scheduler_id) {
        (None, [_, ..], None) => request(options, caveats),
        (Some(file), [], _) => tasks(file, options, caveats),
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

fn tasks(file: &str, options: &Check, caveats: &mut Caveats) -> Result<Exit> {
    let (trust, names, source) = (read_trust(&options.trust)?, options.holder.names(), source_name(file));
    let bytes = input::read(file)?;
    let text = formats::without_fences(input::text_of(&bytes));
    if formats::starts_as_yaml(&text) {
        audit::refuse!(
            "{source} is YAML, and only JSON is read. If it is a .taskcluster.yml, its \"tasks\" are not rendered yet. {}",
            TaskFile::RENDER_YML
        );
    }
    let TaskFile { tasks, holder } = TaskFile::of(&json::values(&text, &source)?, &source)?;
    let scheduler = options.scheduler_id.as_deref();
    let requirements = requirements_of(&tasks, scheduler, &names.clone().unwrap_or_default(), caveats)?;
    let wanted = names.as_ref().map(Wanted::Named).or(holder.map(Wanted::Implied)).unwrap_or(Wanted::NoOne);
    let origins = match wanted {
        // The roles are read only if the options ask for that.
        Wanted::NoOne => Origins::of(&options.common).with_default_url(None),
        _ => Origins::of(&options.common),
    };
    let sources = origins.open_if_any(caveats);
    let subject = open_subject(&sources, wanted, &trust, caveats)
        .unwrap_or_else(|error| Subject::after_failure(error, &trust, caveats));
    let creator = Creator { subject: &subject, anonymous: &options.holder.anonymous.scopes() };
    let answer = check_tasks(&requirements, &creator, caveats)?;
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, output::check::print_tasks))
}
