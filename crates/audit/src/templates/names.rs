//! Repositories and events, as people type them.

use scopes::scope;

use crate::text::{Event, GITHUB, Part, Repository};
use crate::words::quoted;
use crate::{Result, refuse, regex};

/// Takes `example/app`, with or without `github.com/` before it, or a URL to clone or browse it.
pub fn repository_named(typed: &str) -> Result<Repository> {
    let form = regex!(
        r"(?x-u) ^ (?: (?:[a-z+]+://)? (?:git@|www\.)? github\.com [:/] )? ( [\w-]+ / [\w.-]+? ) (?:\.git)? /? $"
    );
    let Some(found) = form.captures(typed) else {
        refuse!("--repo takes a repository on GitHub, as OWNER/NAME or as its URL");
    };
    Ok(Repository { name: Part::known(&found[1]).after(GITHUB), event: None })
}

pub fn named(kind: &str, name: &str) -> Event {
    Event::Named { kind: Part::known(kind), name: Part::known(name) }
}

/// A branch or a tag may have one `*`, which stands for any text for which there is no role or rule.
pub fn event_named(typed: &str) -> Result<Event> {
    let (event, most_stars) = (Event::of(Part::known(typed)), usize::from(!typed.starts_with("release")));
    let is_plain =
        typed.matches('*').count() <= most_stars && !typed.contains(' ') && !typed.contains(":refs/");
    if !event.is_from_github() || !scope::is_valid(typed) || !is_plain {
        refuse!(
            "{} is no event. --event takes branch:NAME, tag:NAME, pull-request, pull-request-untrusted or release:ACTION",
            quoted(typed)
        );
    }
    Ok(event)
}
