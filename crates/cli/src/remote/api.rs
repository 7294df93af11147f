//! What the command asks of a deployment's services.

use std::rc::Rc;
use std::time::Duration;

use audit::collections::{Map, Set};
use audit::deployment::{Entries, Hook, Kind};
use audit::json::Json;
use audit::text::{HookName, Id, Part, Scope};
use audit::verdict::Caveats;
use audit::why::Queue;
use audit::{Error, ErrorKind, Result, refuse};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use scopes::scope;
use url::Url;

use super::request::{Failure, Reply, Web, is_timeout, is_web};
use crate::input::formats::opens_json;
use crate::input::{
    Listing, Origin, Value, read_within_limit, scannable, take_list, text_of, unpacked_start,
};

/// Far more than a deployment has. Without a limit, one that kept sending tokens would be asked for ever.
const MOST_PAGES: usize = 1000;
const REQUESTS_AT_ONCE: usize = 8;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

pub struct Api {
    root_url: String,
    pub(super) web: Web,
}

pub enum OneClient {
    /// It has just that one.
    Found(Entries),
    Absent,
    Withheld(String),
}

/// A service's answer.
pub(super) struct Document {
    pub status: u16,
    through_proxy: String,
    text: String,
}

impl Document {
    /// A reply that ends too soon is tried again.
    fn read(Reply { status, through_proxy, body, .. }: Reply) -> Result<Self, Failure> {
        let (mut bytes, name) = (Vec::new(), || "a reply".to_owned());
        let outcome = read_within_limit(body, &mut bytes, name)?;
        if outcome.as_ref().is_err_and(is_timeout) {
            return Err(Failure::TimedOut);
        }
        let (bytes, damage) = unpacked_start(bytes, name)?;
        let text = scannable(text_of(&bytes)).into_owned();
        let is_unclosed =
            || status == 200 && opens_json(&text) && Json::parse(&text).is_err_and(|error| error.is_eof());
        if outcome.is_err() || damage.is_some() || is_unclosed() {
            return Err(Failure::Passing("the reply was cut short".to_owned()));
        }
        Ok(Self { status, through_proxy, text })
    }

    /// Its status, and the proxy that it came through.
    pub fn described(&self) -> String {
        format!("{}{}", self.status, self.through_proxy)
    }

    /// Only the service's own word counts. A proxy may answer 404 for anything.
    pub fn is_not_found(&self) -> bool {
        let code = || Json::parse(&self.text).ok()?.get("code")?.string();
        self.status == 404 && code().as_deref() == Some("ResourceNotFound")
    }

    pub fn json(&self) -> Option<Json<'_>> {
        Json::parse(&self.text).ok().filter(|_| self.status == 200)
    }

    fn item(&self) -> crate::input::Item<'_> {
        let values =
            Value::all_in(&self.text, "").ok().filter(|values| self.status == 200 && values.len() == 1);
        values.into_iter().flatten().next().map(Value::into_item).unwrap_or_default()
    }
}

/// As one part of a URL's path.
pub(super) fn encoded(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

impl Api {
    pub fn new(root_url: &str, timeout: Duration) -> Result<Self> {
        let Some(root) =
            Url::parse(root_url).ok().filter(|url| is_web(url) && !url.authority().contains('@'))
        else {
            refuse!("the root URL must start with https:// or http://, and hold no credentials");
        };
        let path: String =
            root.path().split('/').filter(|part| !part.is_empty()).map(|part| format!("/{part}")).collect();
        Ok(Self { root_url: root.origin().ascii_serialization() + &path, web: Web::new(timeout) })
    }

    pub fn root_url(&self) -> &str {
        &self.root_url
    }

    pub(super) fn url_of(&self, path: &str) -> Result<Url> {
        Url::parse(&format!("{}/api/{path}", self.root_url))
            .map_err(|error| Error::input(format!("the root URL: {error}")))
    }

    pub(super) fn get(&self, route: &'static str, path: &str) -> Result<Document> {
        self.web.get(route, &self.url_of(path)?, Document::read)
    }

    /// Every page of the roles, or of the clients.
    pub fn list(&self, kind: Kind) -> Result<Entries> {
        let (path, method) = if kind == Kind::Roles {
            ("auth/v1/roles2/", "listRoles")
        } else {
            ("auth/v1/clients/", "listClients")
        };
        let address: Rc<str> = self.url_of(path)?.as_str().into();
        let unavailable = |problem: String| Err(Error::unavailable(format!("{address} {problem}")));
        // Without a limit the roles come whole; with one, they would come in pages.
        let (mut listing, mut tokens, mut query) = (Listing::default(), Set::default(), String::new());
        while tokens.len() < MOST_PAGES {
            let reply = self.get(kind.plural(), &format!("{path}{query}"))?;
            let (mut page, status) = (reply.item(), reply.described());
            if matches!(reply.status, 401 | 403) {
                return unavailable(format!(
                    "does not let everyone list {kind} (status {status}). Sign in, save a listing, and pass it with --from:\n  \
                     taskcluster api auth {method} > {kind}.json"
                ));
            }
            let Some(items) = take_list(&mut page, kind.plural(), &address)? else {
                return unavailable(format!(
                    "gave no list of {kind} (status {status}). Is that the deployment's root URL?"
                ));
            };
            listing.add_items(kind, items, &Origin::of(&address))?;
            let Some(token) = page.fields.token() else {
                return Ok(listing.entries_over(kind, None, &mut Caveats::default())?.unwrap_or_default());
            };
            query = format!("?continuationToken={}", encoded(&token));
            if !tokens.insert(token.into_owned()) {
                return unavailable("gave the same continuationToken twice".to_owned());
            }
        }
        unavailable(format!("still had more {kind} after {MOST_PAGES} pages, which is the limit"))
    }

    pub fn client(&self, id: Id) -> Result<OneClient> {
        let path = format!("auth/v1/clients/{}", encoded(&id.shown()));
        let reply = self.get("a client", &path)?;
        let item = reply.item();
        if item.fields.id_of(Kind::Clients).and_then(Json::string).as_deref() == Some(&id.shown()) {
            let client = crate::input::entry_of(&item, Kind::Clients, &self.url_of(&path)?.as_str().into())?;
            return Ok(OneClient::Found(Entries::from_iter([(id, Rc::new(client))])));
        }
        Ok(if reply.is_not_found() { OneClient::Absent } else { OneClient::Withheld(reply.described()) })
    }

    fn no_list(&self, path: &str, key: &str, reply: &Document) -> Error {
        Error::unavailable(format!(
            "{}/api/{path} gave no list of {key} (status {})",
            self.root_url,
            reply.described()
        ))
    }

    pub fn hook_groups(&self) -> Result<Vec<Part>> {
        const PATH: &str = "hooks/v1/hooks";
        let reply = self.get("the groups of hooks", PATH)?;
        let groups = reply
            .json()
            .and_then(|json| json.get("groups")?.items())
            .ok_or_else(|| self.no_list(PATH, "groups", &reply))?;
        let names = groups.into_iter().filter_map(Json::string).filter(|name| scope::is_valid(name));
        Ok(names.map(|name| Part::known(&name)).collect())
    }

    fn hooks_in(&self, path: &str, reply: &Document) -> Result<Map<HookName, Rc<Hook>>> {
        // The service has no empty groups.
        let items =
            take_list(&mut reply.item(), "hooks", &self.root_url)?.or(reply.is_not_found().then(Vec::new));
        let mut listing = Listing::default();
        listing.add_items(
            Kind::Hooks,
            items.ok_or_else(|| self.no_list(path, "hooks", reply))?,
            &Origin::of(&self.root_url),
        )?;
        match listing.unread_hooks.first() {
            Some(problem) => Err(Error::unavailable(&**problem)),
            None => Ok(listing.hooks_over(None, &mut Caveats::default())?.unwrap_or_default()),
        }
    }

    /// The hooks of each group.
    pub fn hooks(&self, groups: &[Part]) -> Vec<Result<Map<HookName, Rc<Hook>>>> {
        let paths: Vec<String> =
            groups.iter().map(|group| format!("hooks/v1/hooks/{}", encoded(&group.shown()))).collect();
        let fetch_together = |paths: &[String]| {
            std::thread::scope(|threads| {
                let started: Vec<_> =
                    paths.iter().map(|path| threads.spawn(|| self.get("hooks", path))).collect();
                let replies = started
                    .into_iter()
                    .map(|one| one.join().unwrap_or_else(|fault| std::panic::resume_unwind(fault)));
                paths
                    .iter()
                    .zip(replies)
                    .map(|(path, reply)| self.hooks_in(path, &reply?))
                    .collect::<Vec<_>>()
            })
        };
        paths.chunks(REQUESTS_AT_ONCE).flat_map(fetch_together).collect()
    }

    /// The task's definition, or whatever else the rest of the path names.
    pub(super) fn task(&self, task_id: &str, rest: &str) -> Result<Document> {
        self.get("a task", &format!("queue/v1/task/{task_id}{rest}"))
    }
}

impl Queue for Api {
    fn scopes_of_task(&self, task_id: &str) -> Result<Vec<Scope>> {
        let reply = self.task(task_id, "")?;
        if reply.is_not_found() {
            return Err(Error::new(
                ErrorKind::Absent,
                format!("it has expired, or was never on {}", self.root_url),
            ));
        }
        let as_scope =
            |value: Json| value.string().filter(|text| scope::is_valid(text)).map(|text| Scope::known(&text));
        let scopes =
            reply.json().and_then(|task| task.get("scopes")?.items()?.into_iter().map(as_scope).collect());
        scopes.ok_or_else(|| {
            Error::input(format!("the queue did not give the task {task_id} (status {})", reply.described()))
        })
    }
}
