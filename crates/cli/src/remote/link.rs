//! Takes apart the link to a task.

use audit::{Result, refuse, regex};
use itertools::Itertools;
use url::Url;

const SHOWN_LINKS: usize = 3;

pub struct Link {
    pub root_url: String,
    pub(super) task_id: String,
    pub(super) run_id: Option<u32>,
    /// As in a URL.
    pub(super) artifact: Option<String>,
}

/// The artifact in what follows a task and its run: `/logs/live/public/a.log`, `/logs/public%2Fa.log` or
/// `/artifacts/public/a.log`. After a run any other rest is one too, as GitHub's check runs link to it.
fn artifact_in(rest: &str, has_run: bool) -> Option<&str> {
    let rest = rest.strip_suffix('/').unwrap_or(rest);
    let name = match regex!("(?i-u)^/(?:logs/live/|(?:logs|artifacts)(?:/|$))").find(rest) {
        // The page of a live log has the log's own URL there.
        Some(start) => {
            Some(&rest[start.end()..]).filter(|name| !regex!("(?i-u)^https?(?::|%3A)").is_match(name))
        }
        None => rest.strip_prefix('/').filter(|_| has_run),
    };
    name.filter(|name| !name.is_empty())
}

impl Link {
    /// A task's page or API URL is the root's path, the id, the run and the rest: `/tc` `/tasks/ID` `/runs/0` `/logs/a.log`.
    fn of(url: &Url) -> Option<Self> {
        let path =
            regex!(r"^(.*?)/(?:tasks|api/queue/v1/task)/([A-Za-z0-9_-]{22})(?:/runs/([0-9]{1,9}))?(/.*)?$");
        let parts = path.captures(url.path())?;
        let run_id = parts.get(3).and_then(|run| run.as_str().parse().ok());
        Some(Self {
            root_url: url.origin().ascii_serialization() + &parts[1],
            task_id: parts[2].to_owned(),
            run_id,
            artifact: parts
                .get(4)
                .and_then(|rest| artifact_in(rest.as_str(), run_id.is_some()))
                .map(str::to_owned),
        })
    }

    /// `None` unless it starts with `https://` or `http://`, as no file's name does.
    pub fn parse(operand: &str) -> Result<Option<Self>> {
        if !["http://", "https://"].iter().any(|start| operand.to_lowercase().starts_with(start)) {
            return Ok(None);
        }
        let url = Url::parse(operand).ok();
        if url.as_ref().is_some_and(|url| url.authority().contains('@')) {
            refuse!("the link holds credentials, and none are ever sent. Take them out.");
        }
        match url.as_ref().and_then(Self::of) {
            Some(link) => Ok(Some(link)),
            None if url
                .is_some_and(|url| regex!("/(?:tasks/groups|task-group)(?:/|$)").is_match(url.path())) =>
            {
                refuse!(
                    "that is a task group's link. Open the task that failed, which is often the decision task, and give its link."
                )
            }
            None => refuse!(
                "that is not a task's link, which looks like https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg"
            ),
        }
    }
}

/// The first few links to tasks in a text. They are only ever printed: whoever wrote the text chose their hosts.
pub fn task_links_in(text: &str) -> Vec<String> {
    const LONGEST: usize = 500;
    let addresses = regex!(r"(?-u)https?://[\w.:/%#?&=~+-]+").find_iter(text).filter_map(|found| {
        // Neither a query nor the full stop of a sentence is part of it.
        found.as_str().strip_suffix('.').unwrap_or(found.as_str()).split(['#', '?']).next()
    });
    let may_be_task =
        |address: &&str| address.len() <= LONGEST && address.contains("/task") && !address.contains('&');
    let tasks = addresses
        .filter(may_be_task)
        .filter(|address| Url::parse(address).ok().and_then(|url| Link::of(&url)).is_some());
    tasks.unique().take(SHOWN_LINKS).map(str::to_owned).collect()
}
