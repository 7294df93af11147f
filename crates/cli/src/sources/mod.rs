//! Where roles, clients and hooks come from: files, and a deployment for what those do not fully list.

mod hooks;

use std::cell::OnceCell;
use std::rc::Rc;
use std::time::Duration;

use audit::collections::Memo;
use audit::deployment::{
    Entries, Entry, Extent, Hooks, Kind, Listed, NO_SOURCE, Source, require_valid_clients,
};
use audit::diff::Proposal;
use audit::text::{HookName, Id};
use audit::verdict::{Caveats, Partial};
use audit::words::{quoted, source_name};
use audit::{Error, Result, refuse};

use self::hooks::HookReader;
use crate::input::{Listing, read_listing};
use crate::options::Common;
use crate::remote::{Api, OneClient};

/// What the options and the environment name.
pub struct Origins {
    files: Vec<String>,
    root_url: Option<String>,
    /// The deployment to ask if there is neither that nor a file.
    default_url: Option<String>,
    timeout: Duration,
}

impl Origins {
    pub fn of(options: &Common) -> Self {
        let mut urls = ["TASKCLUSTER_ROOT_URL", "TASKCLUSTER_PROXY_URL"].into_iter().flat_map(std::env::var);
        let default_url = urls.find(|url| !url.is_empty());
        Self {
            files: options.from.clone(),
            root_url: options.root_url.clone(),
            default_url,
            timeout: options.timeout,
        }
    }

    pub fn with_files(self, more: &[String]) -> Self {
        Self { files: [&self.files, more].concat(), ..self }
    }

    pub fn with_default_url(self, default_url: Option<String>) -> Self {
        Self { default_url, ..self }
    }

    pub fn has_files(&self) -> bool {
        !self.files.is_empty()
    }

    /// With files, only --root-url counts, and the environment is ignored.
    pub fn api(&self) -> Result<Option<Api>> {
        let url = self.root_url.as_ref().or(self.default_url.as_ref().filter(|_| !self.has_files()));
        url.map(|url| Api::new(url, self.timeout)).transpose()
    }

    /// The deployment's own address, which a task's proxy does not have.
    pub fn root_url(&self) -> Option<String> {
        let url = self.root_url.clone().or_else(|| std::env::var("TASKCLUSTER_ROOT_URL").ok());
        url.map(|url| url.trim_end_matches('/').to_owned()).filter(|url| !url.is_empty())
    }

    pub fn open_under(&self, proposed: &Listing, caveats: &mut Caveats) -> Result<Option<Sources>> {
        let api = self.api()?;
        if api.is_none() && !self.has_files() {
            return Ok(None);
        }
        let mut listing = read_listing(&self.files, caveats)?;
        listing.propose(proposed);
        for source in listing.generated_over_roles() {
            caveats.note(format!("{} replaces what it manages in the other listings", source_name(source)));
        }
        Ok(Some(Sources::new(listing, api)))
    }

    pub fn open_if_any(&self, caveats: &mut Caveats) -> Result<Option<Sources>> {
        self.open_under(&Listing::default(), caveats)
    }

    /// Hooks that come with roles act with those. tc-admin's replace what they manage, and others count unless the
    /// options name more.
    pub fn open_for_hooks(&self, hooks: &Listing, caveats: &mut Caveats) -> Result<Sources> {
        let stands_alone = hooks.lists(Kind::Roles) && !self.has_files() && self.root_url.is_none();
        let named = if stands_alone { None } else { self.open_under(hooks, caveats)? };
        let own = || hooks.touches(Kind::Roles).then(|| Sources::new(hooks.clone(), None));
        named.or_else(own).ok_or_else(|| Error::input(NO_SOURCE))
    }

    pub fn open(&self, caveats: &mut Caveats) -> Result<Sources> {
        self.open_if_any(caveats)?.ok_or_else(|| Error::input(NO_SOURCE))
    }
}

pub struct Sources {
    listing: Listing,
    api: Option<Api>,
    lists: Memo<Kind, Partial<Result<Listed>>>,
    /// A log may ask for many clients, and checking the whole list once is enough.
    validity_of_clients: OnceCell<Result<()>>,
    hooks: HookReader,
}

impl Sources {
    fn new(listing: Listing, api: Option<Api>) -> Self {
        let (lists, validity_of_clients, hooks) = Default::default();
        Self { listing, api, lists, validity_of_clients, hooks }
    }

    pub fn of_file(path: &str, caveats: &mut Caveats) -> Result<Self> {
        Ok(Self::new(read_listing(&[path.to_owned()], caveats)?, None))
    }

    pub fn has_read(&self, file: &str) -> bool {
        self.listing.has_read(file)
    }

    fn api_for(&self, kind: Kind, caveats: &mut Caveats) -> Option<&Api> {
        let api = self.api.as_ref()?;
        if self.listing.extent_of(kind) == Extent::Whole {
            caveats.note(format!(
                "the files are taken to have all the {kind}, so none come from {}",
                api.root_url()
            ));
            return None;
        }
        Some(api)
    }

    fn load(&self, kind: Kind, caveats: &mut Caveats) -> Result<Listed> {
        let (fetched, extent, failure) = match self.api_for(kind, caveats).map(|api| api.list(kind)) {
            None => (None, self.listing.extent_of(kind), None),
            Some(Ok(entries)) => (Some(entries), Extent::Whole, None),
            Some(Err(error)) if kind == Kind::Roles => return Err(error),
            Some(Err(error)) => (None, Extent::Part, Some(error.message)),
        };
        Ok(Listed {
            entries: self.listing.entries_over(kind, fetched, caveats)?.map(Rc::new),
            extent,
            failure,
        })
    }

    fn find_client(&self, id: Id, caveats: &mut Caveats) -> Result<Option<Rc<Entry>>> {
        let reply = self.api_for(Kind::Clients, caveats).map(|api| api.client(id)).transpose()?;
        if let Some(OneClient::Found(client)) = reply {
            let clients =
                self.listing.entries_over(Kind::Clients, Some(client), caveats)?.unwrap_or_default();
            return require_valid_clients(&clients).map(|()| clients.get(&id).cloned());
        }
        let Listed { entries, failure, .. } = caveats.take(self.list(Kind::Clients))?;
        if let (Some(OneClient::Withheld(status)), Some(_), Some(api)) = (reply, failure, &self.api) {
            refuse!("{} did not give the client {} (status {status})", api.root_url(), quoted(id.shown()));
        }
        let clients = entries.unwrap_or_default();
        self.validity_of_clients.get_or_init(|| require_valid_clients(&clients)).clone()?;
        Ok(clients.get(&id).cloned())
    }
}

impl Source for Sources {
    fn list(&self, kind: Kind) -> Partial<Result<Listed>> {
        self.lists.get(kind, || Partial::gather(|caveats| self.load(kind, caveats)))
    }

    fn clients_in_files(&self) -> Partial<Result<Option<Entries>>> {
        Partial::gather(|caveats| self.listing.entries_over(Kind::Clients, None, caveats))
    }

    fn client(&self, id: Id) -> Partial<Result<Option<Rc<Entry>>>> {
        Partial::gather(|caveats| self.find_client(id, caveats))
    }

    fn hooks(&self, wanted: &[HookName]) -> Partial<Result<Hooks<'_>>> {
        Partial::gather(|caveats| self.hooks.read(wanted, &self.listing, self.api.as_ref(), caveats))
    }
}

impl Proposal for Sources {
    /// It stands alone if it is a complete listing, or if the old side is single files too.
    fn applied_to(&self, kind: Kind, old: &Listed) -> Partial<Result<Option<Entries>>> {
        let is_whole = self.listing.extent_of(kind) == Extent::Whole;
        let replaces_old = self.listing.lists(kind) && (is_whole || old.extent == Extent::Singles);
        let base = old.entries.as_deref().filter(|_| !replaces_old).cloned();
        Partial::gather(|caveats| self.listing.entries_over(kind, base, caveats))
    }

    fn touches(&self, kind: Kind) -> bool {
        self.listing.touches(kind)
    }

    fn lacks_hooks_folder(&self) -> bool {
        self.listing.hook_folders.contains(&None)
    }
}
