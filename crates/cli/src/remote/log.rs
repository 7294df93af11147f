//! Fetches a task's log, or another of its artifacts.

use std::cmp::Reverse;
use std::io;

use audit::collections::distinct;
use audit::json::Json;
use audit::verdict::{Partial, Topic};
use audit::words::command_line;
use audit::{Error, Result, refuse, regex};
use itertools::Itertools;
use percent_encoding::percent_decode_str;

use super::api::encoded;
use super::request::{Reply, is_timeout};
use super::{Api, Link};
use crate::input::{read_within_limit, unpacked, unpacked_start};
use crate::output::progress;

const LIVE_LOG: &str = "public/logs/live.log";
const BACKING_LOG: &str = "public/logs/live_backing.log";
/// A task can be rerun 50 times, and each place to look is a request.
const MOST_RUNS: usize = 3;

pub struct Log {
    /// It says which run and artifact this is.
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
struct Place<'a> {
    task_id: &'a str,
    /// Without one it is the newest.
    run_id: Option<u32>,
    /// As in a URL.
    artifact: String,
}

enum Download {
    /// As much as came, and what stopped it.
    Body(Vec<u8>, Option<io::Error>),
    /// With the status in words.
    Private(String),
    NotInStorage(String),
    NotFound(String),
}

impl Place<'_> {
    fn name(&self) -> String {
        let what =
            if self.artifact == LIVE_LOG { "the log".to_owned() } else { self.artifact.replace("%2F", "/") };
        let run = self.run_id.map(|run| format!("run {run} of ")).unwrap_or_default();
        format!("{what} of {run}task {}", self.task_id)
    }

    fn read(&self, Reply { status, is_redirected, through_proxy, body }: Reply) -> Result<Download> {
        let words = format!("status {status}{through_proxy}");
        match status {
            200 => {}
            _ if is_redirected => return Ok(Download::NotInStorage(words)),
            401 | 403 => return Ok(Download::Private(words)),
            _ => return Ok(Download::NotFound(words)),
        }
        let (mut bytes, name) = (Vec::new(), || self.name());
        let stop = read_within_limit(progress::counting(body), &mut bytes, name)?.err();
        // A file in gzip may be sent in gzip. If all of it came, all of it has to be there.
        for _ in 0..2 {
            bytes = if stop.is_some() { unpacked_start(bytes, name)?.0 } else { unpacked(bytes, name)? };
        }
        Ok(Download::Body(bytes, stop))
    }

    fn download(&self, api: &Api) -> Result<Download> {
        let run = self.run_id.map(|run| format!("/runs/{run}")).unwrap_or_default();
        let url = api.url_of(&format!("queue/v1/task/{}{run}/artifacts/{}", self.task_id, self.artifact))?;
        api.web.get("the log", &url, |reply| Ok(self.read(reply)?))
    }

    fn command_to_save(&self) -> String {
        // A line break stays encoded, since it would start another line of a message.
        let artifact = percent_decode_str(&self.artifact).decode_utf8_lossy().replace('\n', "%0A");
        let run = self.run_id.map(|run| run.to_string());
        let names = [Some(self.task_id), run.as_deref(), Some(&artifact)].into_iter().flatten();
        let end_of_options = names.clone().any(|name| name.starts_with('-')).then_some("--");
        command_line(
            ["taskcluster", "download", "artifact"]
                .into_iter()
                .chain(end_of_options)
                .chain(names)
                .chain(["task.log"]),
        )
    }
}

/// The names that a task's logs have, as in a URL.
fn log_names_in(payload: Option<Json>) -> Vec<String> {
    let named = |key: &str| payload?.get("logs")?.get(key)?.string();
    // Beside an image, `log` names the live log, and the backing log is named after it.
    let live = payload.and_then(|payload| payload.get("log")?.string());
    let backing =
        live.as_ref().map(|live| regex!(r"(\.[^./]*)?$").replace(live, "_backing$1").into_owned().into());
    let names = [
        live,
        backing,
        named("live").or(Some(LIVE_LOG.into())),
        named("backing").or(Some(BACKING_LOG.into())),
    ];
    let safe = names.into_iter().flatten().filter(|name| !name.split('/').contains(&".."));
    distinct(safe.map(|name| name.split('/').map(encoded).join("/")))
}

/// The newest runs that have started.
fn runs_of(api: &Api, task_id: &str) -> Result<Vec<Option<u32>>> {
    let reply = api.task(task_id, "/status")?;
    let Some(runs) = reply.json().and_then(|json| json.get("status")?.get("runs")?.items()) else {
        return Ok(vec![None]);
    };
    let started =
        runs.into_iter().filter(|run| run.get("state").and_then(Json::string).as_deref() != Some("pending"));
    let ids = started.filter_map(|run| run.get("runId")?.as_written().parse().ok());
    Ok(ids.sorted_by_key(|id: &u32| Reverse(*id)).take(MOST_RUNS).map(Some).collect())
}

/// The first download that has a body, or else the one whose failure says most. A log may have another name, or be in an
/// earlier run than one that has not started.
fn find_log<'a>(
    api: &Api,
    Link { task_id, run_id, artifact, .. }: &'a Link,
) -> Result<(Place<'a>, Download)> {
    let is_final = |download: &Download| matches!(download, Download::Body(..) | Download::Private(_));
    let place =
        Place { task_id, run_id: *run_id, artifact: artifact.as_deref().unwrap_or(LIVE_LOG).to_owned() };
    let first = place.download(api)?;
    if is_final(&first) {
        return Ok((place, first));
    }
    let task = api.task(task_id, "")?;
    if task.is_not_found() {
        refuse!(
            "task {task_id} has expired, or was never on {}. If you have the message, paste it instead.",
            api.root_url()
        );
    }
    let (names, asked) =
        (log_names_in(task.json().and_then(|task| task.get("payload"))), place.artifact.replace("%2F", "/"));
    if asked == LIVE_LOG || names.contains(&asked) {
        let runs = if run_id.is_some() { vec![*run_id] } else { runs_of(api, task_id)? };
        for (run_id, artifact) in runs.into_iter().cartesian_product(names) {
            let other = Place { task_id, run_id, artifact };
            if let Some(download) = Some(other.download(api)?).filter(is_final) {
                return Ok((other, download));
            }
        }
    }
    Ok((place, first))
}

pub fn fetch_log(api: &Api, link: &Link) -> Result<Partial<Log>> {
    let (place, download) = find_log(api, link)?;
    let name = place.name();
    let problem = match download {
        Download::Body(bytes, stop) => {
            let still_running = format!(
                "the log had not ended after {} s, so the task may still be running. Only what had come was read; --timeout \
                 waits longer.",
                api.web.timeout.as_secs_f64()
            );
            return Ok(Partial::gather(|caveats| {
                match stop {
                    Some(error) if is_timeout(&error) => caveats.leave_out(Topic::Refusals, still_running),
                    Some(_) => caveats.leave_out(
                        Topic::Refusals,
                        "the download broke off, so only the start of the log was read.",
                    ),
                    None => {}
                }
                Log { name, bytes }
            }));
        }
        Download::Private(status) => format!(
            "{name} is private ({status}), and no credentials are sent. Sign in, save it, and give the file:\n  {}",
            place.command_to_save()
        ),
        Download::NotInStorage(status) => {
            format!("the storage that holds {name} answered with {status}; it may have expired")
        }
        Download::NotFound(status) => {
            format!(
                "cannot find {name} ({status}). The run may not have started, or its artifacts have expired."
            )
        }
    };
    Err(Error::input(problem))
}
