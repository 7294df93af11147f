//! Hooks are large, so nothing is read until it is asked for, and a deployment is asked only for the wanted groups.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use audit::Result;
use audit::collections::{Map, distinct};
use audit::deployment::{Hook, HookGap, Hooks};
use audit::text::{HookName, Part};
use audit::verdict::Caveats;

use crate::input::{Listing, with_hook_folders};
use crate::remote::Api;

#[derive(Default)]
pub struct HookReader {
    /// The listing, and the hooks of its history repositories.
    files: OnceCell<Listing>,
    fetched: RefCell<Map<HookName, Rc<Hook>>>,
    /// For each group that was asked for, why it could not be fetched.
    failures: RefCell<Map<Part, Option<Rc<str>>>>,
    groups: OnceCell<Result<Vec<Part>>>,
}

impl HookReader {
    fn fetch(&self, api: &Api, mut groups: Vec<Part>) {
        groups.retain(|group| !self.failures.borrow().contains_key(group));
        let (known, patterns): (Vec<Part>, Vec<Part>) =
            groups.into_iter().partition(|group| group.is_known());
        for (group, hooks) in known.iter().zip(api.hooks(&known)) {
            let failure = hooks.map(|hooks| self.fetched.borrow_mut().extend(hooks)).err();
            self.failures.borrow_mut().insert(*group, failure.map(|error| error.message.into()));
        }
        for pattern in patterns {
            let failure = match self.groups.get_or_init(|| api.hook_groups()) {
                Err(error) => Some(error.message.as_str().into()),
                Ok(all) => {
                    let under: Vec<Part> =
                        all.iter().copied().filter(|one| one.starts_with(pattern.head())).collect();
                    self.fetch(api, under.clone());
                    under.iter().find_map(|group| self.failure_of(*group))
                }
            };
            self.failures.borrow_mut().insert(pattern, failure);
        }
    }

    fn failure_of(&self, group: Part) -> Option<Rc<str>> {
        self.failures.borrow().get(&group).cloned().flatten()
    }

    pub fn read<'a>(
        &'a self,
        wanted: &[HookName],
        listing: &Listing,
        api: Option<&'a Api>,
        caveats: &mut Caveats,
    ) -> Result<Hooks<'a>> {
        let files = self.files.get_or_init(|| with_hook_folders(listing, false));
        if let Some(api) = api {
            let untold = wanted.iter().filter(|hook| !files.tells_of_hook(**hook));
            self.fetch(api, distinct(untold.map(|hook| hook.group())));
        }
        let entries =
            files.hooks_over(api.map(|_| self.fetched.borrow().clone()), caveats)?.unwrap_or_default();
        // A hook that seems absent may be one that was not read.
        let why_absent = move |hook: HookName| match (files.unread_hooks.first(), api) {
            (Some(problem), _) => Some(HookGap::Unreadable(Rc::clone(problem))),
            _ if files.tells_of_hook(hook) => None,
            (None, Some(_)) => self.failure_of(hook.group()).map(HookGap::Unreadable),
            (None, None) => Some(HookGap::NotGiven),
        };
        Ok(Hooks { entries, why_absent: Box::new(why_absent) })
    }
}
