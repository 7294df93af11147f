//! The roles that would grant something, in the order in which to consider them.

use itertools::Itertools;
use serde::Serialize;

use super::{Advised, HolderKind, Reaches};
use crate::Result;
use crate::collections::Set;
use crate::deployment::{Deployment, RoleList, scopes_in};
use crate::text::{Id, Outcomes, PARAMETER, Required, RoleKind, Scope, Shown};
use crate::verdict::Caveats;
use crate::world::World;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct OfferedRole {
    pub role_id: Shown,
    pub administrator: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enough: Option<Shown>,
    /// Whether taking it is a way to mend the request.
    #[serde(skip)]
    pub is_suggested: bool,
    /// How many other scopes it brings, how many of those are wildcards, and how many more it reaches through hooks.
    #[serde(skip)]
    pub brings: (usize, usize, usize),
}

pub struct RoleFinder {
    roles: RoleList,
    /// Sorted.
    ids_in_use: Vec<Id>,
}

impl RoleFinder {
    pub fn new(Deployment { roles, source, .. }: &Deployment, caveats: &mut Caveats) -> Result<Self> {
        let clients = caveats.take(source.clients_in_files())?.unwrap_or_default();
        let scopes: Set<&Scope> = scopes_in(&roles.entries).chain(scopes_in(&clients)).collect();
        let ids = roles.ids.iter().copied().chain(scopes.into_iter().filter_map(|scope| scope.assumed()));
        let plain = ids.filter(|id| !id.is_starred() && !id.contains(PARAMETER) && !id.is_sign_in());
        Ok(Self { roles: roles.clone(), ids_in_use: plain.sorted_unstable().dedup().collect() })
    }

    /// A person's groups come first, administrators last, and otherwise the role that brings least is first. A person's
    /// own role is never there, since it would bring whatever they are given later. `None` if the search cannot be sure.
    pub fn granting(
        &self,
        required: &Required,
        holder: &Advised,
        world: &World,
        reached_with: impl Fn(&[Scope]) -> Result<Reaches>,
    ) -> Result<Option<Vec<OfferedRole>>> {
        let is_person = holder.places.iter().filter_map(|place| place.role()).any(Id::is_sign_in);
        // No task or hook is mended by assuming some other role.
        let may_take_role = holder.kind == HolderKind::Client
            || is_person
            || holder.places.iter().any(|place| place.client().is_some());
        let Some(granting) = self.roles.resolver.granting(required)? else { return Ok(None) };
        let (had, mut is_new, mut offered) = (holder.expanded.known_part(), Outcomes::default(), Vec::new());
        for role_id in granting {
            let kind = role_id.kind();
            let is_for_tasks = matches!(kind, RoleKind::Repository(_) | RoleKind::Hook(_));
            if role_id.is_sign_in()
                || (is_person && is_for_tasks)
                || !self.grants_by_itself(role_id, required)?
            {
                continue;
            }
            let needs_wildcard =
                role_id.is_starred() && !world.actor(role_id.any_match())?.scopes.satisfies(required);
            let enough = if needs_wildcard { self.narrowed(role_id, required, world)? } else { None };
            let (id, administrator) =
                (enough.unwrap_or(role_id), world.is_administrator(role_id, &world.actor(role_id)?.scopes));
            let (own_scope, scopes) = (id.scope(), world.actor(id)?.scopes);
            let more = scopes
                .iter()
                .filter(|scope| **scope != own_scope && is_new.of(scope, || !had.covers(**scope)));
            let (more, wildcards) =
                more.fold((0, 0), |(all, starred), one| (all + 1, starred + usize::from(one.is_starred())));
            // An administrator can start nearly every hook, and its mark says enough.
            let reaches = if administrator { None } else { reached_with(&[own_scope])? };
            let through_hooks: Set<_> = reaches
                .iter()
                .flatten()
                .filter(|hook| !hook.is_by_message)
                .flat_map(|hook| &hook.scopes)
                .collect();
            let role = OfferedRole {
                role_id: role_id.shown(),
                administrator,
                enough: enough.map(|id| id.scope().shown()),
                // Whoever assumes a starred role as it stands gets every role under it too.
                is_suggested: may_take_role && !id.is_starred(),
                brings: (more, wildcards, through_hooks.len()),
            };
            let is_group =
                matches!(kind, RoleKind::Team(_) | RoleKind::OrganisationAdmin(_) | RoleKind::Group);
            offered.push(((!role.is_suggested, is_person && !is_group, administrator, more), role));
        }
        Ok(Some(offered.into_iter().sorted_by_key(|(rank, _)| *rank).map(|(_, role)| role).collect()))
    }

    fn own_scopes(&self, role_id: Id, id: Id) -> Vec<Scope> {
        self.roles.listed_by(role_id).iter().map(|scope| scope.filled_in(role_id, id)).collect()
    }

    /// False for a starred role that grants it only because its wildcard covers a narrower role. That one is better advice.
    fn grants_by_itself(&self, role_id: Id, required: &Required) -> Result<bool> {
        if !role_id.is_starred() {
            return Ok(true);
        }
        let scopes = [vec![role_id.any_match().scope()], self.own_scopes(role_id, role_id)].concat();
        Ok(self.roles.resolver.expand(&scopes)?.satisfies(required))
    }

    /// The narrowest id for which a starred role's own scopes are enough. It is one that is in use, since an id that is
    /// made up may stand for far more than it seems: with `auth:create-client:<..>/*`, `owner:project` owns every project.
    fn narrowed(&self, role_id: Id, required: &Required, world: &World) -> Result<Option<Id>> {
        let under = &self.ids_in_use[self.ids_in_use.partition_point(|id| *id < role_id.stem())..];
        let mut enough = Vec::new();
        for &id in under.iter().take_while(|id| role_id.satisfies(**id)) {
            if self.roles.resolver.expand(&self.own_scopes(role_id, id))?.satisfies(required) {
                let scopes = world.actor(id)?.scopes;
                enough.push((world.is_administrator(id, &scopes), scopes.len(), id));
            }
        }
        Ok(enough.into_iter().min().map(|(.., id)| id))
    }
}
