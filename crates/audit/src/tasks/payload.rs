//! What a worker requires of a task's own scopes, for what its payload asks.

use std::cell::{OnceCell, RefCell};

use itertools::Itertools;

use super::fields::{reference_in, template_sign_in, with_references};
use crate::collections::Set;
use crate::json::{Json, Object};
use crate::text::{Part, Scope};

/// Scopes of which one is enough, with the least first.
pub type Choices = Vec<Scope>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct WorkerNeeds {
    pub needs: Vec<Choices>,
    /// What generic-worker requires once d2g has converted a docker-worker task, and its scopes.
    pub converted: Vec<Choices>,
}

struct Reading {
    is_rendered: bool,
    unread: RefCell<Set<String>>,
}

/// Reads a part of a payload, and notes what it cannot. A part that is absent or unreadable is empty.
struct Piece<'a> {
    value: Option<Json<'a>>,
    object: OnceCell<Option<Object<'a>>>,
    path: String,
    reading: &'a Reading,
}

impl<'a> Piece<'a> {
    fn new(value: Option<Json<'a>>, path: String, reading: &'a Reading) -> Self {
        let is_template = !reading.is_rendered && value.and_then(template_sign_in).is_some();
        reading
            .unread
            .borrow_mut()
            .extend(is_template.then(|| format!("{path} has JSON-e, which is filled in later")));
        Self { value: value.filter(|_| !is_template), object: OnceCell::new(), path, reading }
    }

    fn as_object(&self) -> Option<&Object<'a>> {
        self.object.get_or_init(|| self.value?.object()).as_ref()
    }

    fn expect<T>(&self, read: Option<T>, kind: &str) -> Option<T> {
        if read.is_none() && self.value.is_some() {
            self.reading.unread.borrow_mut().insert(format!("{} is not {kind}", self.path));
        }
        read
    }

    fn member(&self, key: &str) -> Option<Json<'a>> {
        self.expect(self.as_object(), "an object")?.get(key).copied()
    }

    fn at(&self, key: &str) -> Self {
        let member = self.member(key);
        Self::new(member, member.map(|_| format!("{}.{key}", self.path)).unwrap_or_default(), self.reading)
    }

    fn items(&self) -> Vec<Self> {
        let items = self.expect(self.value.and_then(Json::items), "a list").unwrap_or_default();
        items
            .into_iter()
            .map(|item| Self::new(Some(item), format!("{}[]", self.path), self.reading))
            .collect()
    }

    fn keys(&self) -> Vec<Part> {
        match self.value.and_then(reference_in).and_then(Json::object) {
            Some(reference) => reference.keys().map(|key| with_references(key).0).collect(),
            None => self
                .expect(self.as_object(), "an object")
                .into_iter()
                .flatten()
                .map(|(key, _)| Part::known(key))
                .collect(),
        }
    }

    /// The string, unless it is empty.
    fn text(&self) -> Option<Part> {
        let text = match self.value.and_then(reference_in).and_then(Json::string) {
            Some(reference) => with_references(&reference).0,
            None => Part::known(&self.expect(self.value.and_then(Json::string), "a string")?),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    /// For each flag of this object that is true, what it needs.
    fn for_flags(&self, flags: &[(&str, &str, Reach)], queue: Part) -> Vec<Choices> {
        let is_true = |flag| {
            let flag = self.at(flag);
            flag.expect(flag.value.and_then(Json::boolean), "true or false") == Some(true)
        };
        flags
            .iter()
            .filter(|(flag, ..)| is_true(flag))
            .map(|(_, scope, reach)| reach.choices(scope, queue))
            .collect()
    }
}

/// Where a scope has to allow something.
#[derive(Clone, Copy)]
enum Reach {
    /// On the task's pool.
    Here,
    Anywhere,
    Either,
}

impl Reach {
    fn choices(self, scope: &str, queue: Part) -> Choices {
        let (anywhere, here) = (Scope::known(scope), Scope::known(scope).then(":").join(queue));
        match self {
            Self::Here => vec![here],
            Self::Anywhere => vec![anywhere],
            Self::Either => vec![here, anywhere],
        }
    }
}

const LOOPBACK: &[(&str, &str, Reach)] = &[
    ("loopbackAudio", "generic-worker:loopback-audio", Reach::Either),
    ("loopbackVideo", "generic-worker:loopback-video", Reach::Either),
];

const FEATURES: &[(&str, &str, Reach)] = &[
    ("runAsAdministrator", "generic-worker:run-as-administrator", Reach::Here),
    ("runTaskAsCurrentUser", "generic-worker:run-task-as-current-user", Reach::Here),
];

const CAPABILITIES: &[(&str, &str, Reach)] = &[
    ("privileged", "docker-worker:capability:privileged", Reach::Either),
    ("disableSeccomp", "docker-worker:capability:disableSeccomp", Reach::Anywhere),
];

const DEVICES: &[(&str, &str, Reach)] = &[
    ("hostSharedMemory", "docker-worker:capability:device:hostSharedMemory", Reach::Either),
    ("kvm", "docker-worker:capability:device:kvm", Reach::Either),
    ("loopbackAudio", "docker-worker:capability:device:loopbackAudio", Reach::Either),
    ("loopbackVideo", "docker-worker:capability:device:loopbackVideo", Reach::Either),
];

fn generic_worker_needs(payload: &Piece, queue: Part) -> WorkerNeeds {
    let caches =
        payload.at("mounts").items().iter().filter_map(|mount| mount.at("cacheName").text()).collect_vec();
    let groups = payload.at("osGroups").items().iter().filter_map(Piece::text).collect_vec();
    let rdp = payload.at("rdpInfo").text().map(|_| queue.after("generic-worker:allow-rdp:"));
    let scopes = (caches.into_iter().map(|name| name.after("generic-worker:cache:")))
        .chain(groups.into_iter().map(|group| queue.then("/").join(group).after("generic-worker:os-group:")))
        .chain(rdp);
    let features = payload.at("features");
    let needs = [
        scopes.map(|scope| vec![scope]).collect(),
        features.for_flags(FEATURES, queue),
        features.for_flags(LOOPBACK, queue),
    ];
    WorkerNeeds { needs: needs.concat(), converted: Vec::new() }
}

fn docker_worker_needs(payload: &Piece, queue: Part) -> WorkerNeeds {
    let caches = payload.at("cache").keys().into_iter();
    let capabilities = payload.at("capabilities");
    let mut needs = caches
        .map(|name| vec![name.after("docker-worker:cache:"), name.after("generic-worker:cache:")])
        .collect_vec();
    needs.extend(capabilities.for_flags(CAPABILITIES, queue));
    let devices = capabilities.at("devices");
    needs.extend(devices.for_flags(DEVICES, queue));
    needs.extend(
        payload
            .at("features")
            .for_flags(&[("allowPtrace", "docker-worker:feature:allowPtrace", Reach::Anywhere)], queue),
    );
    WorkerNeeds { needs, converted: devices.for_flags(LOOPBACK, queue) }
}

/// What d2g makes of one of a task's scopes.
pub fn convert_scope(scope: Scope) -> Scope {
    let Some(rest): Option<Part> = scope.strip_prefix("docker-worker:") else { return scope };
    let as_loopback = LOOPBACK.iter().find_map(|(device, converted, _)| {
        let after: Part = rest.strip_prefix(&format!("capability:device:{device}"))?;
        let queue = if after.is_empty() { Part::known("*") } else { after.strip_prefix(":")? };
        Some(Scope::known(converted).then(":").join(queue))
    });
    as_loopback.unwrap_or_else(|| rest.after("generic-worker:"))
}

/// Also gives why any part of the payload could not be read.
pub fn worker_needs_of(payload: Option<Json>, is_rendered: bool, queue: Part) -> (WorkerNeeds, Set<String>) {
    let reading = Reading { is_rendered, unread: RefCell::default() };
    let payload = Piece::new(payload, "payload".to_owned(), &reading);
    let needs_of = if payload.member("image").is_some() { docker_worker_needs } else { generic_worker_needs };
    let WorkerNeeds { needs, converted } = needs_of(&payload, queue);
    (WorkerNeeds { needs: crate::collections::distinct(needs), converted }, reading.unread.take())
}
