//! The answer of `diff`: the changes within some limits, and whether they pass a gate.

mod accepted;
mod answer;
mod bindings;
mod broken;
mod changes;
mod edits;
mod limits;
mod losses;
mod sides;
mod spent;
mod strangers;

use itertools::Itertools;

pub use self::accepted::Accepted;
use self::accepted::{Entries, entries_accepting};
pub use self::answer::{
    BrokenHook, Compared, Counts, Diff, Edit, EditKind, Edited, Gate, HolderChange, Losses, PolicyEdit,
};
use self::answer::{count_holders, holder_changes, open_roles_gaining};
use self::broken::find_broken;
use self::changes::{Change, Of, find_changes};
use self::edits::{binding_edits_causing, edits_behind, edits_causing, find_edits, policy_edits};
pub use self::limits::Limits;
use self::limits::apply_limits;
use self::losses::qualify_losses;
pub use self::sides::{Proposal, Settings};
use self::sides::{Sides, UnseenClients};
use self::spent::{find_spent, hooks_in};
use self::strangers::compare_strangers;
use crate::Result;
use crate::collections::{Set, distinct};
use crate::deployment::{HooksMatter, Source, report_unknown_hooks};
use crate::templates::Firing;
use crate::text::Shown;
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::world::{CHAINS_CUT, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FailOn {
    Change,
    Gain,
    Strangers,
    Never,
}

impl FailOn {
    pub const ALL: [Self; 4] = [Self::Change, Self::Gain, Self::Strangers, Self::Never];

    pub fn word(self) -> &'static str {
        ["change", "gain", "strangers", "never"][self as usize]
    }

    fn is_met_by(self, change: &Change) -> bool {
        match self {
            Self::Change => true,
            Self::Gain => !change.gained.is_empty() || change.regained.is_some(),
            Self::Strangers => change.entrant.is_some() && !change.gained.is_empty(),
            Self::Never => false,
        }
    }
}

pub struct Question<'a> {
    pub limits: Limits,
    /// Without one, any change fails, whatever the limits.
    pub fail_on: Option<FailOn>,
    pub accepted: &'a [Accepted],
    /// Whether the strangers' other gains are to be accepted too.
    pub will_update: bool,
    /// Whether the accepted scopes that are spent are to be removed.
    pub will_prune: bool,
}

/// The two worlds that are compared.
struct Worlds {
    before: World,
    after: World,
}

fn without_doubts(changes: &[Change]) -> Vec<&Change> {
    changes.iter().filter(|change| change.gap().is_none()).collect()
}

/// What could change the verdict.
fn needs_of(fail_on: Option<FailOn>, settings: &Settings) -> Vec<Topic> {
    let clients = (fail_on != Some(FailOn::Strangers) && !settings.is_roles_only).then_some(Topic::Clients);
    [Topic::Roles, Topic::Hooks].into_iter().chain(fail_on.map(|_| Topic::Gate)).chain(clients).collect()
}

pub fn compare(
    old: &dyn Source,
    proposed: &dyn Proposal,
    question: &Question,
    settings: &Settings,
    caveats: &mut Caveats,
) -> Result<Answer<Diff>> {
    let Question { limits, fail_on, will_update, will_prune, .. } = question;
    let sides = &Sides::open(old, proposed, settings, caveats)?;
    let [before, after] = World::several([sides.before.facts(), sides.after.facts()], &[], &[])?;
    let worlds = &Worlds { before, after };
    let strangers = compare_strangers(sides, worlds, &hooks_in(question.accepted), caveats)?;
    let mut found = find_changes(sides, worlds)?;
    found.extend(strangers.changes.iter().filter(|change| change.has_effect()).cloned());
    let limited = apply_limits(&found, sides, worlds, limits)?;
    let (within_limits, within_scopes) =
        limited.as_ref().map_or((&found, &found), |one| (&one.changes, &one.of_every_holder));
    let [all, changes, of_every_holder] =
        [&found, within_limits, within_scopes].map(|some| without_doubts(some));

    let gaining = changes.iter().copied().filter(|change| FailOn::Strangers.is_met_by(change)).collect_vec();
    let (accepted, unaccepted) = Entries::of(question.accepted).split(&gaining);
    let additions = if *will_update { entries_accepting(&unaccepted) } else { Vec::new() };
    let fails = match fail_on {
        None => !all.is_empty(),
        Some(FailOn::Strangers) => !unaccepted.is_empty(),
        Some(gate) => changes.iter().any(|change| gate.is_met_by(change)),
    };

    let in_doubt =
        if fail_on.is_some() { within_limits } else { &found }.iter().filter(|one| one.gap().is_some());
    let (_, unknown) = Entries::of(question.accepted.iter().chain(&additions)).split(&in_doubt.collect_vec());
    let unknown = unknown.iter().filter_map(|change| Some((change.id.hook()?, change.gap()?.clone())));
    report_unknown_hooks(unknown.collect(), HooksMatter::unless(settings.is_roles_only), caveats);
    if worlds.after.has_cut_chains() {
        caveats.leave_out(Topic::Hooks, CHAINS_CUT);
    }
    let limit_warnings = limited.as_ref().map(|limited| limited.doubts.clone()).unwrap_or_default();
    limit_warnings.iter().for_each(|sentence| caveats.leave_out(Topic::Gate, sentence));
    let may_hide_client = sides.unseen_clients == Some(UnseenClients::Refused)
        || limited.as_ref().is_some_and(|one| one.is_for_unseen_clients);
    if !fails
        && may_hide_client
        && fail_on.is_some_and(|gate| of_every_holder.iter().any(|one| gate.is_met_by(one)))
    {
        let sentence = "roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients";
        caveats.leave_out(Topic::Clients, sentence);
    }
    let needs = needs_of(*fail_on, settings);
    let is_whole = caveats.is_whole(&needs);
    let is_updated = *will_update && is_whole;
    for (option, _) in [("--update-accepted", will_update), ("--prune-accepted", will_prune)]
        .iter()
        .filter(|(_, is_given)| **is_given && !is_whole)
    {
        caveats.note(format!("{option} needs a whole comparison, so nothing was written"));
    }
    let spent = find_spent(question.accepted, &strangers, worlds)?;

    let edits = find_edits(sides);
    let firing = Firing::new(settings.renderer, None);
    let broken_hooks = find_broken(sides, worlds, &edits, limits, &firing, caveats)?;
    let causes = edits_causing(&edits, &unaccepted, &worlds.after)?;
    let shown_edits: Set<_> = match limited {
        Some(_) => {
            edits_behind(&edits, &changes, &of_every_holder, worlds).chain(causes.iter().copied()).collect()
        }
        None => edits.iter().collect(),
    };
    let stranger_gains = open_roles_gaining(gaining.iter().copied(), &changes)?;
    let entrants = unaccepted.iter().filter_map(|change| change.entrant.as_ref());
    let newcomers = entrants.map(|entrant| &entrant.newcomers).unique_by(|names| names.as_ptr());
    let clients = changes.iter().filter(|change| change.of == Of::Client);
    let is_inactive =
        |change: &&&Change| sides.after.clients.get(&change.id).is_some_and(|one| one.marks.is_inactive());
    let diff = Diff {
        roles: holder_changes(&changes, Of::Role),
        clients: holder_changes(&changes, Of::Client),
        matches: holder_changes(&changes, Of::Match),
        unlisted: holder_changes(&changes, Of::Unlisted),
        edits: shown_edits
            .into_iter()
            .map(Edit::of)
            .chain(strangers.bindings.edits.values().cloned())
            .collect(),
        strangers: distinct(stranger_gains.iter().map(|gain| gain.role_id)),
        accepted: open_roles_gaining(&accepted, &changes)?,
        unaccepted: if accepted.is_empty() {
            stranger_gains.clone()
        } else {
            open_roles_gaining(&unaccepted, &changes)?
        },
        stranger_gains,
        newcomers: distinct(newcomers.flat_map(|names| names.iter().copied())),
        causes: causes
            .into_iter()
            .map(Edit::of)
            .chain(binding_edits_causing(&unaccepted, &strangers.bindings.edits))
            .collect(),
        policy_edits: policy_edits(&unaccepted, worlds),
        about_strangers: worlds.after.describe(unaccepted.iter().map(Change::way_in)),
        inactive: clients.clone().filter(is_inactive).map(|change| change.id.shown()).collect(),
        revivals: clients
            .filter_map(|one| Some((one.id.shown(), Shown::all(one.regained.as_ref()?))))
            .collect(),
        losses: qualify_losses(&changes, &worlds.after, &strangers.bindings.after)?,
        broken_hooks,
        changed: count_holders(&all),
        limits: limited.as_ref().map(|_| limits.clone()),
        limit_warnings,
        compared: sides.compared,
        gate: fail_on.map(|fail_on| Gate { fail_on, failed: fails && !is_updated }),
        spent: spent.iter().map(Set::len).sum(),
        additions: is_updated.then_some(additions),
        removals: (*will_prune && is_whole).then_some(spent),
    };
    let finding =
        if fails && !will_update { Finding::Something(Reply::No) } else { Finding::Nothing(Reply::Yes) };
    Ok(caveats.answer(diff, finding, &needs))
}
