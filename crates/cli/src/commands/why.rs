//! `why`.

use audit::deployment::{Subject, Wanted};
use audit::refusals::{Refusal, find_refusals};
use audit::verdict::Caveats;
use audit::why::{Item, Queue, about_log, about_paste, diagnose, refusals_of};
use audit::words::source_name;
use audit::{Error, Result};
use serde::Serialize;

use super::{open_subject, read_trust};
use crate::input;
use crate::options::Why;
use crate::output::{self, Exit, Format};
use crate::remote::{Api, Link, fetch_log, task_links_in};
use crate::sources::Origins;

#[derive(Serialize)]
struct JsonItem<'a> {
    #[serde(flatten)]
    item: &'a Item,
    log: Option<&'a str>,
    unchecked: &'a [String],
}

fn refusals_in_file(file: &str, caveats: &mut Caveats) -> Result<Vec<Refusal>> {
    let bytes = input::read(file)?;
    let text = input::text_of(&bytes);
    let reading = find_refusals(&text, true);
    if reading.refusals.is_empty() {
        return Err(Error::input(about_paste(&source_name(file), &text, &task_links_in(&text), &reading)));
    }
    Ok(refusals_of(reading, caveats))
}

/// Also says which log that is.
fn refusals_in_log(api: &Api, link: &Link, caveats: &mut Caveats) -> Result<(Vec<Refusal>, String)> {
    let log = caveats.take(fetch_log(api, link)?);
    let reading = find_refusals(&input::text_of(&log.bytes), false);
    if reading.refusals.is_empty() {
        return Err(Error::input(about_log(&log.name, &reading)));
    }
    Ok((refusals_of(reading, caveats), log.name))
}

pub fn run(options: &Why, caveats: &mut Caveats) -> Result<Exit> {
    let (trust, names) = (read_trust(&options.trust)?, options.holder.names());
    let mut origins = Origins::of(&options.common);
    let (refusals, log, queue) = match Link::parse(&options.input)? {
        // A root URL that is no URL is reported with the roles.
        None => (refusals_in_file(&options.input, caveats)?, None, origins.api().ok().flatten()),
        Some(link) => {
            let api = Api::new(&link.root_url, options.common.timeout)?;
            let (refusals, log) = refusals_in_log(&api, &link, caveats)?;
            origins = origins.with_default_url(Some(link.root_url));
            (refusals, Some(log), Some(api))
        }
    };
    let sources = origins.open_if_any(caveats);
    let subject =
        open_subject(&sources, names.as_ref().map_or(Wanted::NoOne, Wanted::Named), &trust, caveats)
            .unwrap_or_else(|error| Subject::after_failure(error, &trust, caveats));
    let queue = queue.as_ref().map(|api| api as &dyn Queue);
    let answer = diagnose(refusals, &subject, queue, &options.holder.anonymous.scopes(), caveats)?;
    if options.common.json {
        // Whoever runs it should see these too.
        answer.data.iter().flat_map(|item| &item.diagnosis.notes).for_each(|sentence| caveats.note(sentence));
    }
    let (log, unchecked) = (log.as_deref(), answer.unchecked());
    let json: Vec<_> = answer.data.iter().map(|item| JsonItem { item, log, unchecked }).collect();
    let print = |page: &mut _| output::why::print(page, &answer.data, log);
    Ok(Format::of(&options.common, options.all).show_list(&answer, &json, caveats, print))
}
