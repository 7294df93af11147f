//! Roles, clients and hooks, gathered from JSON of every shape that they come in.

use std::fs;
use std::path::PathBuf;
use std::rc::Rc;

use audit::collections::{Map, Set};
use audit::deployment::{Entries, Entry, Extent, Hook, Kind, Marks};
use audit::json::Json;
use audit::text::{self, HookName, Part, Text};
use audit::verdict::Caveats;
use audit::words::{quoted, source_name};
use audit::{Error, Result, refuse};
use itertools::Itertools;

use super::hooks::hook_of;
use super::items::{Item, Items, Value, entry_of, take_list};
use super::managed::Managed;

type Table<K, T> = Map<Text<K>, Rc<T>>;

#[derive(Clone, Default)]
pub struct Listing {
    /// A kind is absent if nothing lists it, not even as empty.
    entries: Map<Kind, Entries>,
    hooks: Option<Map<HookName, Rc<Hook>>>,
    generated: Vec<Rc<Generated>>,
    /// For each history repository, its folder of hooks if it has one. Those are read on demand.
    pub hook_folders: Vec<Option<PathBuf>>,
    /// What is wrong with each hook whose id could not be read.
    pub unread_hooks: Vec<Rc<str>>,
    pub(super) files: Vec<PathBuf>,
    /// The groups of hooks that came as the API's reply, which has one.
    hook_groups: Set<Part>,
    /// The kinds that came as a list or a history repository, which is taken to be all of them.
    whole_kinds: Set<Kind>,
    /// The API's replies, and whether each says that another follows.
    pages: Vec<(Kind, Rc<str>, bool)>,
}

/// Where some JSON is from.
pub struct Origin {
    /// A path or a URL.
    pub source: Rc<str>,
    pub is_in_history: bool,
    /// Whether it is a file of one hook, whose template then need not be kept.
    pub can_be_reread: bool,
}

impl Origin {
    pub fn of(source: &str) -> Self {
        Self { source: source.into(), is_in_history: false, can_be_reread: false }
    }
}

/// One of tc-admin's outputs.
struct Generated {
    resources: Listing,
    managed: Managed,
    source: Rc<str>,
}

fn list_same_scopes(a: &Entry, b: &Entry) -> bool {
    let is_same = a.scopes == b.scopes || a.scopes.iter().counts() == b.scopes.iter().counts();
    is_same && a.invalid == b.invalid
}

/// An entry once tc-admin has applied it. A client that it changes no longer expires, but stays disabled if it was.
fn applied(given: &Rc<Entry>, old: Option<&Rc<Entry>>) -> Rc<Entry> {
    let is_changed = |old: &Entry| {
        !list_same_scopes(old, given)
            || old.description.zip(given.description).is_some_and(|(was, is)| was != is)
    };
    let marks = old.map(|old| Marks { is_expired: old.marks.is_expired && !is_changed(old), ..old.marks });
    let fault = given.fault.clone().or_else(|| old?.fault.clone());
    Rc::new(Entry { marks: marks.unwrap_or_default(), fault, is_from_tc_admin: true, ..Entry::clone(given) })
}

/// The group of some hooks, if they all have the same one.
fn only_group_of(hooks: &Items) -> Option<Part> {
    let groups =
        hooks.iter().map(|hook| hook.fields.hook_group_id.and_then(Json::string).unwrap_or_default());
    groups.dedup().exactly_one().ok().map(|group| Part::known(&group))
}

impl Listing {
    /// Takes in one value of a file. False if it has none of the shapes.
    pub fn add(
        &mut self,
        value: Value,
        origin @ Origin { source, .. }: &Origin,
        caveats: &mut Caveats,
    ) -> Result<bool> {
        let items = match value {
            Value::Object(item) => return self.add_object(*item, origin, origin.is_in_history, caveats),
            Value::Array(items) => items,
        };
        if items.is_empty() {
            self.take_as_whole(Kind::Roles);
        }
        let known: Vec<bool> =
            items.into_iter().map(|item| self.add_object(item, origin, true, caveats)).try_collect()?;
        match known.iter().position(|is_known| !is_known) {
            Some(index) if known.contains(&true) => {
                refuse!("{}: item {index} has neither a roleId, a clientId nor a hookId", source_name(source))
            }
            unknown => Ok(unknown.is_none()),
        }
    }

    /// `is_one_of_all` is true inside an array or a history repository.
    fn add_object(
        &mut self,
        mut item: Item,
        origin @ Origin { source, .. }: &Origin,
        is_one_of_all: bool,
        caveats: &mut Caveats,
    ) -> Result<bool> {
        if let Some(kind) = Kind::ALL.into_iter().find(|kind| item.fields.id_of(*kind).is_some()) {
            self.whole_kinds.extend(is_one_of_all.then_some(kind));
            return self.add_items(kind, [item], origin).map(|()| true);
        }
        let mut lists = Vec::new();
        for kind in Kind::ALL {
            lists.extend(take_list(&mut item, kind.plural(), source)?.map(|items| (kind, items)));
        }
        if lists.is_empty() {
            let Some(resources) = take_list(&mut item, "resources", source)? else { return Ok(false) };
            return self.add_generated(resources, item.fields.managed, origin, caveats).map(|()| true);
        }
        let group = if let [(Kind::Hooks, hooks)] = &lists[..] { only_group_of(hooks) } else { None };
        self.hook_groups.extend(group);
        for (kind, items) in lists {
            self.add_items(kind, items, origin)?;
            if group.is_none() {
                self.pages.push((kind, Rc::clone(source), item.fields.token().is_some()));
                self.whole_kinds.insert(kind);
            }
        }
        Ok(true)
    }

    fn add_generated(
        &mut self,
        all: Items,
        managed: Option<Json>,
        origin @ Origin { source, .. }: &Origin,
        caveats: &mut Caveats,
    ) -> Result<()> {
        let (mut resources, name) = (Self::default(), source_name(source));
        Kind::ALL.into_iter().try_for_each(|kind| resources.add_items(kind, [], origin))?;
        for item in all {
            let Some(stated) = item.fields.kind.and_then(Json::string) else {
                refuse!("{name}: resource {} has no kind", item.index);
            };
            for kind in Kind::ALL.into_iter().filter(|kind| kind.resource() != stated) {
                if let Some(id) = item.fields.id_of(kind) {
                    let (id, stated, meant) =
                        (id.string().unwrap_or_default(), quoted(&stated), quoted(kind.resource()));
                    let sentence =
                        format!("ignoring {} in {name}, whose kind is {stated} and not {meant}", quoted(id));
                    caveats.leave_out(kind.topic(), sentence);
                }
            }
            if let Some(kind) = Kind::ALL.into_iter().find(|kind| kind.resource() == stated) {
                resources.add_items(kind, [item], origin)?;
            }
        }
        self.unread_hooks.append(&mut resources.unread_hooks);
        self.generated.push(Rc::new(Generated {
            resources,
            managed: Managed::read(managed, &name)?,
            source: Rc::clone(source),
        }));
        Ok(())
    }

    pub fn add_items<'a>(
        &mut self,
        kind: Kind,
        items: impl IntoIterator<Item = Item<'a>>,
        origin @ Origin { source, .. }: &Origin,
    ) -> Result<()> {
        if kind == Kind::Hooks {
            self.hooks.get_or_insert_default();
            items.into_iter().for_each(|item| self.add_hook(&item, origin));
            return Ok(());
        }
        let entries = self.entries.entry(kind).or_default();
        for item in items {
            let entry = Rc::new(entry_of(&item, kind, source)?);
            if let Some(earlier) =
                entries.insert(entry.id, Rc::clone(&entry)).filter(|one| !list_same_scopes(one, &entry))
            {
                let (id, first, second) =
                    (quoted(entry.id.shown()), source_name(&earlier.source), source_name(source));
                refuse!(
                    "the {} {id} is listed twice with different scopes, in {first} and {second}",
                    kind.noun()
                );
            }
        }
        Ok(())
    }

    /// Most questions do not depend on a hook, so a damaged one is no error until one does.
    fn add_hook(&mut self, item: &Item, origin @ Origin { source, .. }: &Origin) {
        let mut hook = match hook_of(&item.fields, origin) {
            Ok(hook) => hook,
            Err(problem) => return self.unread_hooks.push(problem.into()),
        };
        let hooks = self.hooks.get_or_insert_default();
        let names_of = |hook: &Hook| hook.bindings.as_ref().ok().map(|all| Set::from_iter(all.clone()));
        if let Some(earlier) = hooks.get(&hook.name) {
            let (id, first, second) =
                (quoted(hook.name.shown()), source_name(&earlier.source), source_name(source));
            let conflict =
                |what| format!("{id} is listed twice with different {what}, in {first} and {second}");
            if hook.bindings.is_ok() && names_of(earlier) != names_of(&hook) {
                hook.bindings = Err(conflict("bindings").into());
            }
            if earlier.has_same_task_as(&hook) == Some(false) {
                let error = Error::input(conflict("tasks"));
                hook.read_task = Rc::new(move || Err(error.clone()));
            }
        }
        hooks.insert(hook.name, Rc::new(hook));
    }

    pub(super) fn take_as_whole(&mut self, kind: Kind) {
        self.whole_kinds.insert(kind);
        match kind {
            Kind::Hooks => drop(self.hooks.get_or_insert_default()),
            _ => drop(self.entries.entry(kind).or_default()),
        }
    }

    /// For when all the files are in.
    pub(super) fn check_pages(&self, caveats: &mut Caveats) -> Result<()> {
        for kind in Kind::ALL {
            let pages = self.pages.iter().filter(|(of, ..)| *of == kind);
            let Some((_, source, _)) = pages.clone().rfind(|(.., has_next)| *has_next) else { continue };
            if pages.clone().all(|(.., has_next)| *has_next) {
                refuse!(
                    "the last page of {kind} is missing: {} has a continuationToken, and no page is without one. Give every \
                     page, or use --root-url.",
                    source_name(source)
                );
            }
            let sentence = format!(
                "pages of {kind} do not show whether an earlier one is missing. If none is, join them in one array"
            );
            caveats.leave_out(kind.topic(), sentence);
        }
        Ok(())
    }

    pub fn has_read(&self, file: &str) -> bool {
        let Ok(real) = fs::canonicalize(file) else { return false };
        // Only a link can have another name than the file that it leads to.
        let may_be_it = |path: &&PathBuf| path.file_name() == real.file_name() || path.is_symlink();
        file != "-"
            && self
                .files
                .iter()
                .filter(may_be_it)
                .any(|path| fs::canonicalize(path).is_ok_and(|path| path == real))
    }

    /// Whether it has any roles or clients beside tc-admin's, or says that there are none.
    pub fn lists(&self, kind: Kind) -> bool {
        self.entries.contains_key(&kind)
    }

    /// The sources of tc-admin's outputs, if other roles were given too.
    pub fn generated_over_roles(&self) -> impl Iterator<Item = &str> {
        self.generated.iter().filter(|_| self.lists(Kind::Roles)).map(|one| &*one.source)
    }

    /// Lays over it what another has of hooks, and of tc-admin's outputs.
    pub fn propose(&mut self, other: &Self) {
        self.generated.extend_from_slice(&other.generated);
        for (name, hook) in other.hooks.iter().flatten().filter(|(_, hook)| hook.keeps_bindings.is_none()) {
            self.hooks.get_or_insert_default().insert(*name, Rc::clone(hook));
        }
    }

    pub fn extent_of(&self, kind: Kind) -> Extent {
        if self.whole_kinds.contains(&kind) || self.generated.iter().any(|one| one.managed.manages_all(kind))
        {
            return Extent::Whole;
        }
        if self.lists(kind) { Extent::Singles } else { Extent::Part }
    }

    fn hook(&self, name: HookName) -> Option<&Rc<Hook>> {
        self.hooks.as_ref()?.get(&name)
    }

    /// Whether it says which bindings a hook has, or that there is no such hook.
    pub fn tells_of_hook(&self, name: HookName) -> bool {
        if self.whole_kinds.contains(&Kind::Hooks) || self.hook_groups.contains(&name.group()) {
            return true;
        }
        let listings = std::iter::once(self).chain(self.generated.iter().map(|one| &one.resources));
        match listings.filter_map(|listing| listing.hook(name)).collect_vec()[..] {
            [] => self.generated.iter().any(|one| one.managed.has(Kind::Hooks, name) == Ok(true)),
            ref listed => listed.iter().any(|hook| hook.keeps_bindings.is_none()),
        }
    }

    /// Whether it lists or manages any role, or any client.
    pub fn touches(&self, kind: Kind) -> bool {
        let is_in =
            |one: &Rc<Generated>| !one.resources.entries[&kind].is_empty() || one.managed.may_have_some(kind);
        self.lists(kind) || self.generated.iter().any(is_in)
    }

    /// Its roles or its clients, laid over some others, once tc-admin's outputs have replaced what they manage.
    pub fn entries_over(
        &self,
        kind: Kind,
        base: Option<Entries>,
        caveats: &mut Caveats,
    ) -> Result<Option<Entries>> {
        self.laid_over(kind, base, |listing| listing.entries.get(&kind), applied, caveats)
    }

    pub fn hooks_over(
        &self,
        base: Option<Map<HookName, Rc<Hook>>>,
        caveats: &mut Caveats,
    ) -> Result<Option<Map<HookName, Rc<Hook>>>> {
        self.laid_over(
            Kind::Hooks,
            base,
            |listing| listing.hooks.as_ref(),
            |given, old| given.updating(old.map(Rc::as_ref)),
            caveats,
        )
    }

    fn laid_over<K: text::Kind, T>(
        &self,
        kind: Kind,
        mut table: Option<Table<K, T>>,
        table_of: impl Fn(&Self) -> Option<&Table<K, T>>,
        applied: fn(&Rc<T>, Option<&Rc<T>>) -> Rc<T>,
        caveats: &mut Caveats,
    ) -> Result<Option<Table<K, T>>> {
        if let Some(own) = table_of(self) {
            table.get_or_insert_default().extend(own.iter().map(|(id, one)| (*id, Rc::clone(one))));
        }
        for Generated { resources, managed, source } in self.generated.iter().map(Rc::as_ref) {
            let mut after = Table::default();
            for (id, old) in table.iter().flatten() {
                after.extend((!managed.has(kind, *id)?).then(|| (*id, Rc::clone(old))));
            }
            for (id, given) in table_of(resources).into_iter().flatten() {
                if table.is_none() || managed.has(kind, *id)? {
                    after.insert(*id, applied(given, table.as_ref().and_then(|before| before.get(id))));
                } else {
                    let (noun, id, name) = (kind.noun(), quoted(id.shown()), source_name(source));
                    caveats.leave_out(
                        kind.topic(),
                        format!("ignoring the {noun} {id}, which {name} lists but does not manage"),
                    );
                }
            }
            table = Some(after);
        }
        Ok(table)
    }
}
